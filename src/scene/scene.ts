import type { Query, World } from "../geometry/types.ts";

/** A robot among obstacles, and the queries to answer there. Its poses refer to the robot's frame as it is given. */
export interface Scene extends World {
  readonly name: string;
  /** Numbered from 0. */
  readonly queries: readonly Query[];
  /** Where the scene comes from. */
  readonly source?: string;
  readonly license?: string;
}

/** A scene as it was read from a file of any format. */
export interface SceneFile {
  readonly scene: Scene;
  /** Where the scene differs from what the file's own program makes of it. */
  readonly notes: readonly string[];
}

/** All of a scene that a run can depend on, but for its name. */
export const SCENE_PARTS = ["bounds", "confine", "robot", "obstacles", "queries"] as const;
