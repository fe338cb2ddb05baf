import type { Path } from "../../geometry/types.ts";
import type { Explanation, LayerLeg, SlabLeg } from "../../planners/mms/explanation.ts";
import type { Impasse } from "../../planners/mms/impasse.ts";
import type { Counts } from "../../planners/planner.ts";
import type { Scene } from "../../scene/scene.ts";
import { thinned } from "../../support/lists.ts";
import { counted } from "../../support/printable.ts";
import { IMPASSE_CAPTION, impassePicture } from "../drawing/impasse.ts";
import { motionPicture } from "../drawing/motion.ts";
import { Stage } from "../drawing/stage.ts";
import type { Block, Drawing, Section } from "../exhibit.ts";
import { degreesText, duration } from "../format.ts";
import { markup } from "../markup.ts";
import { pageHtml } from "../page.ts";
import { queryName } from "../study/study.ts";
import { drawingWidth } from "../style.ts";
import { ROBOT } from "./colours.ts";
import { layerLegPicture, layerPicture, segmentPicture } from "./layer_picture.ts";
import { slabPicture } from "./slab_picture.ts";
import { stackPicture } from "./stack_picture.ts";

/** One answer to a query, as `plan` gives it. */
export interface Run {
  readonly planner: string;
  readonly seed: number;
  readonly query: number;
  readonly status: string;
  readonly time_s: number;
  readonly path: Path | null;
  readonly reason: string | null;
  readonly counts: Counts;
  /** Where it was proved that there is no path. */
  readonly impasse?: Impasse;
}

const LARGE = drawingWidth(2), SMALL = drawingWidth(4);
const LAYERS_SHOWN = 8;
/** The stack shows the legs in this many layers' cells, and the slabs between them. */
const STACKED = 4;

/** A page that shows how a run found its path: for MMS the layers, a slab and every cell; otherwise the motion alone. */
export function methodPage(scene: Scene, run: Run, explanation: Explanation | undefined): string {
  const { planner, seed, status, time_s, counts: { layers, slabs } } = run;
  const sizes = layers === undefined || slabs === undefined ? [] : [counted(layers, "layer"), counted(slabs, "slab")];
  // The legs of a path that came too late are no answer.
  const shown = explanation && (run.path ? explanation : { ...explanation, legs: [] });
  return pageHtml({
    title: `${planner} on ${queryName(scene, run.query)}`,
    facts: [`seed ${seed}`, `${status} after ${duration(time_s)}`, ...sizes],
    sections: [
      overview(scene, run, shown),
      ...shown ? [layersSection(shown), slabSection(shown), legsSection(shown)] : [],
    ],
  });
}

function overview(scene: Scene, run: Run, explanation: Explanation | undefined): Section {
  const { path, query } = run;
  const stage = new Stage(scene, { query: scene.queries[query]!, paths: [path ?? []], width: LARGE, height: LARGE });
  const legs = explanation?.legs ?? [],
    lead = path ? summaryOf(path, legs) : whyNoPath(run);
  const motion: Drawing = path
    ? { title: "The motion", caption: "In the workspace.", picture: motionPicture(stage, path, ROBOT) }
    : stillDrawing(stage, run);
  const blocks: Block[] = [
    markup`<p class="lead">${lead}</p><p>${!explanation && "Only mms and mms-guided have layers and slabs to show. "}${
      path && markup`<label class="switch"><input type="checkbox" id="still"> Hold the robot still</label>` || undefined
    }</p>`,
    {
      layout: "drawings",
      figures: legs.length > 0 ? [stackDrawing(explanation!, stage.view.height), motion] : [motion],
    },
  ];
  return { id: "overview", title: "The path", parts: [blocks] };
}

function whyNoPath({ status, reason }: Run): string {
  return status === "no-path" ? "No path exists, by a checked proof." : `No path was found (${reason ?? status}).`;
}

function stillDrawing(stage: Stage, { impasse }: Run): Drawing {
  return impasse
    ? { title: "Where it is stopped", caption: IMPASSE_CAPTION, picture: impassePicture(stage, impasse) }
    : { title: "The scene", caption: "With the start and the goal.", picture: stage.picture(undefined) };
}

function summaryOf(path: Path, legs: Explanation["legs"]): string {
  const slabs = legs.filter(isInSlab).length;
  if (legs.length === 0) return `The path has ${counted(path.length, "pose")}.`;
  if (slabs === 0) return "The start and the goal are in one cell of one layer, so the robot only slides.";
  return `The path leads through ${counted(legs.length, "free cell")}: ${
    legs.length - slabs
  } in layers, where the robot ` +
    `slides at a fixed angle, and ${
      slabs > 1 ? `${slabs} in slabs` : "1 in a slab"
    }, where it turns as it moves along a segment.`;
}

function stackDrawing(explanation: Explanation, height: number): Drawing {
  const [only] = explanation.legs;
  if (explanation.legs.length === 1 && only?.kind === "layer") {
    const picture = layerLegPicture(stageOf(explanation, LARGE), only, undefined);
    return {
      title: "The configuration space",
      caption: "The layer of the start, with its free cells in blue.",
      picture,
    };
  }
  const { legs } = explanation, count = 2 * STACKED - 1, featured = legs.indexOf(featuredSlab(explanation) ?? legs[0]!);
  const first = Math.max(0, Math.min(legs.length - count, 2 * Math.floor(featured / 2) - 2));
  const some = legs.slice(first, first + count);
  return {
    title: "The configuration space",
    caption:
      `${
        some.length < legs.length ? `Cells ${first + 1} to ${first + some.length} of the path` : "The path"
      }, from the hollow dot to the solid one. ` +
      "Layers are level, with their free cells in blue. Slabs are upright, in orange, and the path is dashed in them. " +
      "Where two cells meet, the connectivity graph has an edge. The angles are not to scale.",
    picture: stackPicture(explanation, some, height),
  };
}

function layersSection(explanation: Explanation): Section {
  const { layers } = explanation, stage = stageOf(explanation, SMALL), some = thinned(layers, LAYERS_SHOWN);
  const figures = some.map((layer) => (
    {
      title: `θ = ${degreesText(layer.angle)}`,
      caption: counted(layer.cells.length, "free cell"),
      picture: layerPicture(stage, layer),
    }
  ));
  const text = markup`<p>A layer fixes the robot's angle. Its free cells, in blue, are where the robot's reference point
    may then be: what the Minkowski sum of the obstacles with the turned, reflected robot leaves.
    ${some.length < layers.length && `These are ${some.length} of ${counted(layers.length, "layer")}.`}</p>`;
  return { id: "layers", title: "Layers", parts: some.length > 0 ? [[text, { layout: "drawings", figures }]] : [] };
}

function slabSection(explanation: Explanation): Section {
  const leg = featuredSlab(explanation), section = { id: "slab", title: "A slab" };
  if (!leg) return { ...section, parts: [] };
  const segment = segmentPicture(stageOf(explanation, LARGE), leg);
  const figures = [{
    title: `Cell ${explanation.legs.indexOf(leg) + 1} of the path, in its slab`,
    caption: "Thin lines are critical curves. Free cells are orange, the path's the strongest, and grey collides. " +
      "The route leads from one dashed layer to the other.",
    picture: slabPicture(leg, { width: LARGE, height: Math.max(340, segment.height) }),
  }, {
    title: "The same in the workspace",
    caption: "The segment is orange, with a dot at α = 0. The robot is shown along its route through the slab.",
    picture: segment,
  }];
  const text = markup`<p>A slab keeps the reference point on a segment, at the share α of its length, and the angle θ
    within a region of interest. On a critical curve a corner of the robot touches an edge of an obstacle, or the other
    way round. The curves cut the slab into faces, each all free or all colliding.</p>`;
  return { ...section, parts: [[text, { layout: "drawings", figures }]] };
}

function legsSection(explanation: Explanation): Section {
  return { id: "cells", title: "The path, cell by cell", parts: legParts(explanation), bytes: 2_000_000 };
}

function* legParts(explanation: Explanation): Generator<Block[]> {
  const { legs } = explanation, stage = stageOf(explanation, SMALL);
  if (legs.length < 2) return;
  yield [markup`<p>Each stretch leads from the hollow dot to the solid one. A layer shows the robot at the end of its
    stretch, and the segment of the next slab.</p>`];
  const size = { width: SMALL, height: Math.max(170, stage.view.height) };
  const drawing = (leg: LayerLeg | SlabLeg, i: number): Drawing => {
    const [from, to] = [leg.path[0]!, leg.path.at(-1)!].map((pose) => degreesText(pose[2])), next = legs[i + 1];
    return leg.kind === "slab"
      ? { title: `${i + 1}. Slab, ${from} to ${to}`, caption: "", picture: slabPicture(leg, size) }
      : {
        title: `${i + 1}. Layer at ${from}`,
        caption: "",
        picture: layerLegPicture(stage, leg, next && isInSlab(next) ? next : undefined),
      };
  };
  for (let i = 0; i < legs.length; i += 4) {
    yield [{ layout: "drawings", figures: legs.slice(i, i + 4).map((leg, j) => drawing(leg, i + j)) }];
  }
}

/** The slab on the path that shows the most: one with many curves, and bends in its route. */
function featuredSlab({ legs }: Explanation): SlabLeg | undefined {
  const interest = (leg: SlabLeg): number => Math.min(leg.curves.length, 20) + 3 * Math.min(leg.route.length, 8);
  return legs.filter(isInSlab).sort((a, b) => interest(b) - interest(a))[0];
}

function isInSlab(leg: LayerLeg | SlabLeg): leg is SlabLeg {
  return leg.kind === "slab";
}

function stageOf({ world, query, legs }: Explanation, width: number): Stage {
  return new Stage(world, { query, paths: legs.map(({ path }) => path), width, height: Math.max(width, 400) });
}
