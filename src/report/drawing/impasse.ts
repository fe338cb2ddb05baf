import type { Impasse, Side } from "../../planners/mms/impasse.ts";
import { type Markup, markup } from "../markup.ts";
import { COLOURS } from "../palette.ts";
import type { Picture } from "../picture.ts";
import type { Stage } from "./stage.ts";
import { ringsData } from "./view.ts";

/** How to read the picture of an impasse. */
export const IMPASSE_CAPTION = "Blue: where one point of the robot gets to from the start, at some angle. " +
  "Orange: likewise from the goal. No pose is on both sides, and the robots in those colours stand where they come nearest.";

/** What the start and the goal each reach, and where they are stopped. */
export function impassePicture(stage: Stage, { start, goal }: Impasse): Picture {
  return stage.picture(
    [reached(stage, goal, COLOURS.orange), reached(stage, start, COLOURS.blue)],
    [stopped(stage, goal, COLOURS.orange), stopped(stage, start, COLOURS.blue)],
  );
}

/** The group fades as one, so the layers merge. The stroke keeps a thin cell in sight. */
function reached({ view }: Stage, { cells }: Side, colour: string): Markup {
  const shapes = new Set(cells.map((rings) => ringsData(rings.map((ring) => ring.map(view.toScreen)))));
  return markup`<g class="reached" opacity=".3" fill="${colour}" stroke="${colour}" stroke-width="1.5"
    fill-rule="evenodd">${[...shapes].map((data) => markup`<path d="${data}"/>`)}</g>`;
}

function stopped(stage: Stage, { stop }: Side, colour: string): Markup {
  return markup`<g class="stopped" fill="${colour}" fill-opacity=".55" stroke="${colour}" stroke-width="1.5">${
    stage.robot(stage.sprite.at(stop))
  }</g>`;
}
