import type { Path } from "../geometry/types.ts";
import type { Scene } from "../scene/scene.ts";
import { InputError } from "../support/input_error.ts";
import { Stage } from "./drawing/stage.ts";
import { COLOURS } from "./palette.ts";
import { standaloneSvg } from "./picture.ts";

/** What to draw on a scene. */
export interface SceneSvgOptions {
  /** The number of the query whose start and goal are shown. By default 0. */
  readonly query?: number;
  /** Drawn as the robot's sweep. */
  readonly path?: Path;
}

/** A standalone SVG of a scene, with a query's start and goal and the sweep of a path. */
export function sceneSvg(scene: Scene, { query: index = 0, path = [] }: SceneSvgOptions = {}): string {
  const query = scene.queries[index];
  if (!query) {
    throw new InputError(`Scene ${scene.name} has no query ${index}. Choose from 0 to ${scene.queries.length - 1}.`);
  }
  const stage = new Stage(scene, { query, paths: [path], width: 720, height: 720 });
  return standaloneSvg(stage.picture(path.length > 0 && stage.sweep(path, COLOURS.blue)), scene.name);
}
