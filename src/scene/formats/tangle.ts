// A union takes quadratic time and memory if all edges lie across each other, so that is refused before it starts.
import { BoxTree } from "../../geometry/box_tree.ts";
import { counted } from "../../support/printable.ts";

/** Pairs of edges that cross, and pairs whose boxes meet, in one union. */
const MOST_CROSSINGS = 200_000, MOST_NEAR_PAIRS = 20_000_000;

/** Pairs of an edge and the height of a corner beside it, each of which is a step of the union's sweep. */
const MOST_SWEEP_STEPS = 500_000_000;

/** Why a shape can't be part of a scene, as a cause and a cure. The reader that catches it knows the place. */
export class ShapeFault extends Error {}

/** What `make` gives, with a `ShapeFault` turned into the error that `refusal` makes of its message. */
export function placingFaults<Result>(refusal: (message: string) => Error, make: () => Result): Result {
  try {
    return make();
  } catch (error) {
    throw error instanceof ShapeFault ? refusal(error.message) : error;
  }
}

interface Corner {
  readonly x: number;
  readonly y: number;
}

type Edge = readonly [Corner, Corner];

/**
 * @param reach How far each edge will be moved.
 * @throws ShapeFault if the rings' edges are too tangled to unite in a few seconds.
 */
export function checkUntangled(rings: readonly (readonly Corner[])[], reach = 0): void {
  const edges = rings.flatMap((ring) => ring.map((corner, i): Edge => [ring.at(i - 1)!, corner]));
  if (edges.length * edges.length <= 2 * MOST_CROSSINGS) return;
  const cure = "simplify it, or break it into parts";
  const tooDense = new ShapeFault(`too many of its ${counted(edges.length, "edge")} lie side by side; ${cure}`);
  if (sweepSteps(edges) > MOST_SWEEP_STEPS) throw tooDense;

  const boxes = new Float64Array(4 * edges.length);
  for (const [i, [a, b]] of edges.entries()) {
    const [left, right] = a.x < b.x ? [a.x, b.x] : [b.x, a.x], [bottom, top] = a.y < b.y ? [a.y, b.y] : [b.y, a.y];
    boxes.set([left - reach, bottom - reach, right + reach, top + reach], 4 * i);
  }
  const tree = new BoxTree(boxes.slice());
  let near = 0, crossings = 0;
  for (const [i, edge] of edges.entries()) {
    const count = tree.search(boxes[4 * i]!, boxes[4 * i + 1]!, boxes[4 * i + 2]!, boxes[4 * i + 3]!);
    for (let k = 0; k < count; k++) {
      const j = tree.found[k]!;
      if (j > i && straddles(edge, edges[j]!) && straddles(edges[j]!, edge)) crossings++;
    }
    if (crossings > MOST_CROSSINGS) {
      throw new ShapeFault(`its edges cross more than ${counted(MOST_CROSSINGS, "time")}; ${cure}`);
    }
    near += count / 2;
    if (near > MOST_NEAR_PAIRS) throw tooDense;
  }
}

function sweepSteps(edges: readonly Edge[]): number {
  const heights = Float64Array.from(new Set(edges.map(([, { y }]) => y))).sort();
  const ranks = new Map(heights.entries().map(([rank, y]) => [y, rank]));
  return edges.reduce((sum, [a, b]) => sum + Math.abs(ranks.get(a.y)! - ranks.get(b.y)!), 0);
}

/** In floating point, as it only counts. */
function straddles([a, b]: Edge, [c, d]: Edge): boolean {
  const dx = d.x - c.x, dy = d.y - c.y;
  return (dx * (a.y - c.y) - dy * (a.x - c.x)) * (dx * (b.y - c.y) - dy * (b.x - c.x)) < 0;
}
