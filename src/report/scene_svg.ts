import type { Path } from "../geometry/types.ts";
import type { Impasse } from "../planners/mms/impasse.ts";
import type { Scene } from "../scene/scene.ts";
import { InputError } from "../support/input_error.ts";
import { IMPASSE_CAPTION, impassePicture } from "./drawing/impasse.ts";
import { Stage } from "./drawing/stage.ts";
import { COLOURS } from "./palette.ts";
import { type Picture, stacked, standaloneSvg } from "./picture.ts";
import { LINE_HEIGHT, textAt, wrapped } from "./text.ts";

const LEAST_CAPTION_WIDTH = 360;

/** What to draw on a scene. */
export interface SceneSvgOptions {
  /** The number of the query whose start and goal are shown. By default 0. */
  readonly query?: number;
  /** Drawn as the robot's sweep. */
  readonly path?: Path;
  /** Of a query that has no path. */
  readonly impasse?: Impasse;
}

/** A standalone SVG of a scene, with a query's start and goal and the sweep of a path, or else what parts them. */
export function sceneSvg(scene: Scene, { query: index = 0, path = [], impasse }: SceneSvgOptions = {}): string {
  const query = scene.queries[index];
  if (!query) {
    throw new InputError(`Scene ${scene.name} has no query ${index}. Choose from 0 to ${scene.queries.length - 1}.`);
  }
  const stage = new Stage(scene, { query, paths: [path], width: 720, height: 720 });
  if (impasse) return standaloneSvg(captioned(impassePicture(stage, impasse), IMPASSE_CAPTION), scene.name);
  return standaloneSvg(stage.picture(path.length > 0 && stage.sweep(path, COLOURS.blue)), scene.name);
}

function captioned(picture: Picture, text: string): Picture {
  const width = Math.max(LEAST_CAPTION_WIDTH, picture.width), lines = wrapped(text, width - 8);
  const caption = { width, height: LINE_HEIGHT * (lines.length + 1), body: textAt(lines, [4, LINE_HEIGHT]) };
  return { ...picture, ...stacked([picture, caption]) };
}
