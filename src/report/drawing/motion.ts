import type { Path } from "../../geometry/types.ts";
import { Markup, markup } from "../markup.ts";
import { type Picture, pixels } from "../picture.ts";
import { degrees, type Stage } from "./stage.ts";

/** Pixels a second, and the least and the most seconds that a motion takes. */
const SPEED = 90, SHORTEST = 3, LONGEST = 20;

/** The share of each round for which the robot rests at each end. */
const REST = 0.06;

/** In print, and for a reader who wants no motion, the sweep stands in for the moving robot. */
export const MOTION_STYLE = new Markup(
  "@media screen and (prefers-reduced-motion: no-preference) { .trail { opacity: .7 } }" +
    "@media print, (prefers-reduced-motion: reduce) { .moving { display: none } }",
);

/** A stage with the sweep of a path, and the robot moving along it again and again. It needs no script. */
export function motionPicture(stage: Stage, path: Path, colour: string): Picture {
  return stage.picture(markup`<g class="trail">${stage.sweep(path, colour)}</g>`, movingRobot(stage, path, colour));
}

/** The robot at a steady pace along a path, if that leads anywhere. */
export function movingRobot(stage: Stage, path: Path, colour: string): Markup | undefined {
  const track = stage.sprite.track(path), distances = stage.sprite.distances(track), length = distances.at(-1)!;
  if (!(length > 0)) return undefined;
  const stations = [track[0]!, ...track, track.at(-1)!];
  const times = [0, ...distances.map((distance) => +(REST + (1 - 2 * REST) * distance / length).toFixed(5)), 1];
  const timing = markup`dur="${pixels(Math.max(SHORTEST, Math.min(LONGEST, length / SPEED)))}s"
    keyTimes="${times.join(";")}" repeatCount="indefinite"`;
  const [x, y, angle] = track[0]!;
  // A program that plays no animation leaves the robot at the start.
  return markup`<g class="moving" transform="translate(${pixels(x)},${pixels(y)})">
    <animateTransform attributeName="transform" type="translate" ${timing}
      values="${stations.map(([x, y]) => `${pixels(x)},${pixels(y)}`).join(";")}"/>
    <g transform="rotate(${degrees(angle)})"><animateTransform attributeName="transform" type="rotate" ${timing}
      values="${stations.map(([, , angle]) => degrees(angle)).join(";")}"/>
    ${stage.robot(undefined, markup`fill="${colour}" stroke="currentColor" stroke-width=".6"`)}</g></g>`;
}
