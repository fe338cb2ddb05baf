import type { Path, Point } from "../../geometry/types.ts";
import type { ExplainedLayer, LayerLeg, SlabLeg } from "../../planners/mms/explanation.ts";
import type { Stage } from "../drawing/stage.ts";
import { lineData, ringsData } from "../drawing/view.ts";
import { type Markup, markup } from "../markup.ts";
import { type Picture, pixels } from "../picture.ts";
import { LAYER, OTHER, ROBOT, SLAB, TAKEN } from "./colours.ts";

/** A layer's cells, as seen through a projection. The one that a path takes is stronger. */
export function layerCells(
  { cells }: ExplainedLayer,
  project: (point: Point) => Point,
  taken: readonly number[],
): Markup {
  return markup`<g fill="${LAYER}" fill-rule="evenodd" stroke="${LAYER}" stroke-width=".8">${
    cells.map((rings, i) =>
      markup`<path d="${ringsData(rings.map((ring) => ring.map(project)))}" fill-opacity="${
        taken.includes(i) ? TAKEN : OTHER
      }"/>`
    )
  }</g>`;
}

/** A line through points on the screen, from a hollow dot to a solid one. */
export function routeLine(points: readonly Point[]): Markup {
  const dot = ([x, y]: Point): Markup => markup`cx="${pixels(x)}" cy="${pixels(y)}" r="2.6"`;
  return markup`<g stroke="currentColor" stroke-width="1.6" stroke-linejoin="round"><path d="${
    lineData(points)
  }" fill="none"/>
    <circle ${dot(points.at(-1)!)}/><circle class="paper" fill="#fff" ${dot(points[0]!)}/></g>`;
}

/** A layer over its scene. */
export function layerPicture(stage: Stage, layer: ExplainedLayer): Picture {
  return stage.bare(layerCells(layer, stage.view.toScreen, []));
}

/** A leg in a layer, with the segment of the slab that comes next. */
export function layerLegPicture(stage: Stage, { layer, cell, path }: LayerLeg, next: SlabLeg | undefined): Picture {
  return stage.bare([
    layerCells(layer, stage.view.toScreen, [cell]),
    robotAt(stage, path.slice(-1)),
    next && segmentLine(stage, next),
    routeLine(path.map(([x, y]) => stage.view.toScreen([x, y]))),
  ]);
}

/** A slab's segment in its scene, with the robot's motion along it. */
export function segmentPicture(stage: Stage, leg: SlabLeg): Picture {
  const ends = leg.segment.map(stage.view.toScreen);
  return stage.bare([
    stage.sweep(leg.path, ROBOT),
    robotAt(stage, [leg.path[0]!, leg.path.at(-1)!]),
    segmentLine(stage, leg),
    markup`<circle cx="${pixels(ends[0]![0])}" cy="${pixels(ends[0]![1])}" r="4" fill="${SLAB}"/>`,
  ]);
}

function segmentLine({ view }: Stage, { segment }: SlabLeg): Markup {
  return markup`<path d="${
    lineData(segment.map(view.toScreen))
  }h0" stroke="${SLAB}" stroke-width="3" stroke-linecap="round"/>`;
}

function robotAt(stage: Stage, poses: Path): Markup {
  return markup`<g fill="${ROBOT}" fill-opacity=".4" stroke="${ROBOT}">${
    poses.map((pose) => stage.robot(stage.sprite.at(pose)))
  }</g>`;
}
