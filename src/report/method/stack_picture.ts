import type { Bounds, Point, Ring } from "../../geometry/types.ts";
import type { Explanation, LayerLeg, SlabLeg } from "../../planners/mms/explanation.ts";
import { ascending, distinct } from "../../support/lists.ts";
import { extent } from "../charts/axes.ts";
import { boxAround, clipped, cornersOfBox, lineData, ringsData } from "../drawing/view.ts";
import { degreesText } from "../format.ts";
import { type Content, markup } from "../markup.ts";
import { type Picture, pixels } from "../picture.ts";
import { textAt } from "../text.ts";
import { SLAB, TAKEN } from "./colours.ts";
import { layerCells } from "./layer_picture.ts";

const WIDTH = 484;
/** The room for the angles on the left, the shear of a layer, and the most that it may measure from front to back. */
const LEFT = 64, SHEAR = 70, DEPTH = 112;

const NEGLIGIBLE_TURN = 0.01;

/** A leg, with the unwrapped angles at which it starts and ends. */
interface Step {
  readonly leg: LayerLeg | SlabLeg;
  readonly angles: readonly [number, number];
}

/**
 * The paper's Figure 1: the configuration space with θ upwards, the layers that some legs of the path lie in, the slabs
 * between them, and the path. The layers are evenly spaced, whatever their angles, and fill a height of `room` if
 * that holds them.
 */
export function stackPicture({ world }: Explanation, legs: readonly (LayerLeg | SlabLeg)[], room: number): Picture {
  const { steps, levels } = stepsOf(legs), flat = flattening(world.bounds);
  const gap = Math.max(flat.depth + 14, Math.min(220, (room - flat.depth - 8) / Math.max(1, levels.length - 1)));
  const height = Math.round(gap * (levels.length - 1) + flat.depth + 8);
  const projection = (angle: number) => (point: Point): Point => {
    const [x, y] = flat.project(point);
    return [x, y + 4 + gap * (levels.length - 1 - storeyOf(levels, angle))];
  };
  const slabs = steps.flatMap(({ leg, angles }) => {
    if (leg.kind !== "slab") return [];
    const [[x, y], [farX, farY]] = leg.segment, shift = angles[0] - leg.route[0]![1];
    const project = ([alpha, theta]: Point): Point =>
      projection(theta + shift)([x + alpha * (farX - x), y + alpha * (farY - y)]);
    const box = boxAround(leg.route.flatMap(([, theta]): Point[] => [[0, theta], [1, theta]]));
    const pieces = [-2 * Math.PI, 0, 2 * Math.PI].flatMap((turn) =>
      leg.cells[leg.cell]!.map((ring): Ring => clipped(ring.map(([alpha, theta]) => [alpha, theta + turn]), box))
    );
    return [{
      outline: cornersOfBox(box).map(project),
      pieces: pieces.map((ring) => ring.map(project)),
      route: leg.route.map(project),
    }];
  });
  const layers = levels.map((angle): Content => {
    const here = steps.flatMap(({ leg, angles }) => leg.kind === "layer" && angles[0] === angle ? [leg] : []);
    if (here.length === 0) return undefined;
    const project = projection(angle), frame = cornersOfBox(world.bounds).map(project);
    const obstacles = world.obstacles.map(({ outer, holes }) =>
      ringsData([outer, ...holes].map((ring) => clipped(ring, world.bounds).map(project)))
    );
    return [
      markup`<g opacity=".18" fill-rule="evenodd">${obstacles.map((data) => data && markup`<path d="${data}"/>`)}</g>`,
      layerCells(here[0]!.layer, project, here.map(({ cell }) => cell)),
      markup`<path d="${ringsData([frame])}" fill="none" stroke="currentColor" stroke-opacity=".45"/>`,
      textAt(degreesText(here[0]!.layer.angle), [LEFT - 4 + SHEAR / 4, frame[0]![1] - flat.depth / 2], "end"),
    ];
  });
  const line = (points: readonly Point[]): Content => markup`<path d="${lineData(points)}"/>`;
  const routes = steps.flatMap(({ leg, angles }) =>
    leg.kind === "layer" ? [leg.path.map(([x, y]) => projection(angles[0])([x, y]))] : []
  );
  const dot = ([x, y]: Point) => markup`cx="${pixels(x)}" cy="${pixels(y)}" r="3"`;
  const body = markup`${layers}<g fill="${SLAB}">${
    slabs.map(({ outline, pieces }) =>
      markup`<path d="${ringsData([outline])}" fill-opacity=".08" stroke="${SLAB}" stroke-width="1.4"/><path d="${
        ringsData(pieces)
      }" opacity="${TAKEN}"/>`
    )
  }</g><g fill="none" stroke="currentColor" stroke-width="1.6" stroke-linejoin="round">${routes.map(line)}
    <g stroke-dasharray="4 2">${slabs.map(({ route }) => line(route))}</g>
    <circle ${dot(routes.at(-1)!.at(-1)!)} fill="currentColor"/><circle class="paper" fill="#fff" ${
    dot(routes[0]![0]!)
  }/></g>
    <path d="M8,${height - 6}V24m-4,7l4,-7l4,7" fill="none" stroke="currentColor" stroke-opacity=".6"/>${
    textAt("θ", [8, 12], "middle")
  }`;
  return { width: WIDTH, height, body };
}

/** A layer that the path comes back to has its angle again, to the bit, so that it is drawn once. */
function stepsOf(legs: readonly (LayerLeg | SlabLeg)[]): { steps: Step[]; levels: number[] } {
  let angle = legs[0]!.path[0]![2];
  const steps = legs.map((leg, i): Step => {
    const from = angle, next = legs[i + 1];
    if (leg.kind === "layer") return { leg, angles: [angle = nearest(leg.layer.angle, angle), angle] };
    angle += leg.route.at(-1)![1] - leg.route[0]![1];
    return { leg, angles: [from, next?.kind === "layer" ? nearest(next.layer.angle, angle) : angle] };
  });
  const levels = distinct(steps.filter(({ leg }) => leg.kind === "layer").map(({ angles }) => angles[0])).sort(
    ascending,
  );
  // A route in a slab may turn beyond all the layers and back, and then needs room there.
  const reached = extent(
    steps.flatMap(({ leg, angles }) =>
      leg.kind === "slab" ? leg.route.map(([, theta]) => angles[0] + theta - leg.route[0]![1]) : angles
    ),
  )!;
  if (reached[0] < levels[0]! - NEGLIGIBLE_TURN) levels.unshift(reached[0]);
  if (reached[1] > levels.at(-1)! + NEGLIGIBLE_TURN) levels.push(reached[1]);
  return { steps, levels };
}

/** The same direction as an angle, by whole turns as near as it can be to another. */
function nearest(angle: number, other: number): number {
  return angle + 2 * Math.PI * Math.round((other - angle) / (2 * Math.PI));
}

/** The height of an angle among the levels: 0 at the lowest, 1 at the next, and evenly between. */
function storeyOf(levels: readonly number[], angle: number): number {
  const above = levels.findIndex((level) => level > angle);
  if (above <= 0) return above === 0 ? 0 : levels.length - 1;
  return above - 1 + (angle - levels[above - 1]!) / (levels[above]! - levels[above - 1]!);
}

/** An oblique view of the bounds, from the front and above. */
function flattening({ min, max }: Bounds): { depth: number; project(point: Point): Point } {
  const across = WIDTH - LEFT - SHEAR - 4, aspect = (max[1] - min[1]) / (max[0] - min[0]);
  const depth = Math.max(50, Math.min(DEPTH, 0.5 * across * aspect));
  return {
    depth,
    project: ([x, y]) => {
      const back = (y - min[1]) / (max[1] - min[1]);
      return [LEFT + across * (x - min[0]) / (max[0] - min[0]) + SHEAR * back, depth * (1 - back)];
    },
  };
}
