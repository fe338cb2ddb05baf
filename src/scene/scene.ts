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

/** All of a scene that a run can depend on, but for its name. */
export const SCENE_PARTS = ["bounds", "confine", "robot", "obstacles", "queries"] as const;
