import { placed, poseBetween } from "../../geometry/pose.ts";
import type { Bounds, Path, Pose, Query, World } from "../../geometry/types.ts";
import { type Content, idFor, type Markup, markup } from "../markup.ts";
import { ALARM } from "../palette.ts";
import { FONT_SIZE, type Picture, pixels } from "../picture.ts";
import { Sprite, type Station } from "./track.ts";
import { boxAround, clipped, cornersOfBox, lineData, ringsData, type View, viewOf } from "./view.ts";

const MARGIN = 3;
const MOST_GHOSTS = 48;

/** What a stage must have room for. */
export interface StageOptions {
  readonly query: Query;
  /** Under `confine: reference` the robot may leave the bounds on these. */
  readonly paths: readonly Path[];
  /** The most that the picture may measure, in pixels. */
  readonly width: number;
  readonly height: number;
}

/** A scene and a query, on which any number of pictures are drawn at one scale. */
export class Stage {
  readonly view: View;
  readonly sprite: Sprite;
  readonly #query: Query;
  readonly #definitions: Markup;
  readonly #id: string;

  constructor(world: World, { query, paths, width, height }: StageOptions) {
    const shown = world.confine === "body" ? world.bounds : reach(world, [[query.start], [query.goal], ...paths]);
    this.view = viewOf(shown, { width, height, margin: MARGIN });
    this.sprite = new Sprite(world.robot, this.view);
    this.#query = query;
    const scenery = sceneryOf(world, shown, this.view), outline = ringsData([this.sprite.outline]);
    this.#id = idFor(markup`${scenery}${outline}`);
    this.#definitions = markup`<g id="${this.#id}s">${scenery}</g><path id="${this.#id}" d="${outline}"/>`;
  }

  /** The scenery, with something drawn on it, and the start and goal over that. */
  picture(drawing: Content, overlay?: Content): Picture {
    const from = this.sprite.at(this.#query.start), to = this.sprite.at(this.#query.goal);
    const ends = [
      this.robot(from, markup`fill-opacity=".7"`),
      this.robot(to, markup`fill="none" stroke-dasharray="3 2"`),
    ];
    return this.bare([
      drawing,
      markup`<g stroke="currentColor" stroke-width="1.2">${ends}</g>`,
      overlay,
      this.#names(from, to),
    ]);
  }

  /** The scenery with something drawn on it, and no start or goal. */
  bare(drawing: Content): Picture {
    const { width, height } = this.view;
    // The inner element cuts off what leaves the view, whatever shape the page gives the outer one.
    const body = markup`<svg width="${width}" height="${height}" stroke-linejoin="round">
      <use href="#${this.#id}s"/>${drawing}</svg>`;
    return { width, height, body, definitions: this.#definitions };
  }

  /** The robot at a station, or at the corner of the view if it is left to a style to place. */
  robot(station: Station | undefined, attributes?: Markup): Markup {
    const transform = station &&
      markup` transform="translate(${pixels(station[0])},${pixels(station[1])})rotate(${degrees(station[2])})"`;
    return markup`<use href="#${this.#id}"${transform}${attributes && markup` ${attributes}`}/>`;
  }

  /** The robot at even steps along a path, and the line of its centre. */
  sweep(path: Path, colour: string): Markup {
    const { sprite } = this, track = sprite.track(path);
    const parts = Math.min(MOST_GHOSTS, Math.ceil(sprite.distances(track).at(-1)! / Math.max(0.7 * sprite.radius, 6)));
    const ghosts = sprite.spaced(track, Math.max(1, parts)).map((station) => this.robot(station));
    return markup`<g class="sweep" fill="${colour}" fill-opacity=".1" stroke="${colour}" stroke-opacity=".6"
      stroke-width=".7">${ghosts}</g>
      <path d="${lineData(track.map(([x, y]) => [x, y]))}" fill="none" stroke="${colour}" stroke-width="1.4"/>`;
  }

  /** The robot where it collides, in a ring that shows even when the robot is small. */
  collision(pose: Pose): Markup {
    const station = this.sprite.at(pose);
    return markup`<g class="collision" fill="${ALARM}" fill-opacity=".55" stroke="${ALARM}" stroke-width="1.5">
      ${this.robot(station)}<circle cx="${pixels(station[0])}" cy="${pixels(station[1])}"
      r="${pixels(this.sprite.radius + 5)}" fill="none" stroke-dasharray="5 3"/></g>`;
  }

  #names(start: Station, goal: Station): Content {
    const near = Math.abs(start[0] - goal[0]) < 3.5 * FONT_SIZE && Math.abs(start[1] - goal[1]) < 3 * FONT_SIZE;
    if (near) return this.#name("start, goal", start);
    return [this.#name("start", start), this.#name("goal", goal)];
  }

  /** Above the robot, or below it where there is no room. */
  #name(text: string, [x, y, angle]: Station): Markup {
    const { min, max } = boxAround(placed(this.sprite.outline, [x, y, angle])), half = 0.27 * FONT_SIZE * text.length;
    const baseline = min[1] > FONT_SIZE + 8 ? min[1] - 5 : Math.min(max[1] + FONT_SIZE + 1, this.view.height - 6);
    const centre = Math.max(half + MARGIN, Math.min(this.view.width - half - MARGIN, x));
    return markup`<text x="${pixels(centre)}" y="${pixels(baseline)}" text-anchor="middle">${text}</text>`;
  }
}

/** An angle in degrees, to a tenth. */
export function degrees(radians: number): number {
  return Math.round(radians * 1800 / Math.PI) / 10;
}

/** The box that holds the bounds and the robot all along some paths. */
function reach({ bounds, robot }: World, paths: readonly Path[]): Bounds {
  const shares = [0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875];
  const poses = paths.flatMap((path) =>
    path.flatMap((pose, i) => shares.map((share) => poseBetween(pose, path[i + 1] ?? pose, share)))
  );
  const boxes = [bounds, ...poses.map((pose) => boxAround(placed(robot, pose)))];
  return boxAround(boxes.flatMap(({ min, max }) => [min, max]));
}

function sceneryOf({ bounds, confine, obstacles }: World, shown: Bounds, view: View): Markup {
  // Obstacles end at walls. Where there are none they are cut beyond the view, so that the cut doesn't show.
  const beyond = confine === "body" ? 0 : 2 * MARGIN / view.scale, { min, max } = shown;
  const box: Bounds = { min: [min[0] - beyond, min[1] - beyond], max: [max[0] + beyond, max[1] + beyond] };
  const shapes = obstacles.map(({ outer, holes }) =>
    ringsData([outer, ...holes].map((ring) => clipped(ring, box).map(view.toScreen)))
  );
  // The group fades as one, so overlaps are no darker. The stroke keeps a wall thinner than a pixel in sight.
  return markup`<g opacity=".22" stroke="currentColor" stroke-width=".8" fill-rule="evenodd">${
    shapes.filter((data) => data !== "").map((data) => markup`<path d="${data}"/>`)
  }</g><path d="${ringsData([cornersOfBox(bounds).map(view.toScreen)])}" fill="none" stroke="currentColor"
    stroke-opacity=".6"${confine === "reference" && markup` stroke-dasharray="5 4"`}/>`;
}
