import type { Pose } from "../../geometry/types.ts";
import type { CentredFrame } from "./centred_frame.ts";
import type { LayerCell } from "./layer/layer_cell.ts";
import { routeInLayer } from "./layer/route.ts";
import type { RouteOptions } from "./layer/visibility_search.ts";
import type { Place } from "./place.ts";
import type { Cell } from "./scheme/cell.ts";
import { routeInSlab } from "./slab/route.ts";
import { type Segment, Slab } from "./slab/slab.ts";
import type { Stage } from "./stage.ts";

/** What the cells of one roadmap share to make their routes. */
export interface Routing extends RouteOptions {
  readonly stage: Stage;
  readonly frame: CentredFrame;
}

/** A layer's cell, as a node of the connectivity graph. */
export class RoutedLayerCell implements Cell<Place> {
  constructor(readonly cell: LayerCell, readonly routing: Routing) {}

  route(from: Place, to: Place): Pose[] | undefined {
    return checked(this.routing, from, to, () => routeInLayer(this.cell, from.pose, to.pose, this.routing));
  }
}

/** A slab's cell, as a node of the connectivity graph. */
export class RoutedSlabCell implements Cell<Place> {
  constructor(readonly sampled: SampledSegment, readonly face: number) {}

  route(from: Place, to: Place): Pose[] | undefined {
    const { sampled } = this, { routing } = sampled;
    return checked(routing, from, to, () => routeInSlab(sampled.slab(), from, to, routing.checker));
  }
}

/** A segment of a roadmap, with those of its slab's cells that meet a layer. */
export class SampledSegment {
  readonly #cells: RoutedSlabCell[] = [];
  #slab: Slab | undefined;

  constructor(readonly segment: Segment, readonly routing: Routing, readonly keepsSlab: boolean) {}

  get hasSlab(): boolean {
    return this.#slab !== undefined;
  }

  /** The same each time, to the numbers of its faces. */
  slab(): Slab {
    const slab = this.#slab ?? new Slab(this.routing.stage, this.segment);
    if (this.keepsSlab) this.#slab = slab;
    return slab;
  }

  cell(face: number): RoutedSlabCell {
    return this.#cells[face] ??= new RoutedSlabCell(this, face);
  }
}

/** A place can be free and yet within the margin, and then no search for a route is worth starting. */
function checked(
  { checker, frame }: Routing,
  from: Place,
  to: Place,
  search: () => Pose[] | undefined,
): Pose[] | undefined {
  if (from === to) return [];
  return checker.isFree(from.pose) && checker.isFree(to.pose) ? frame.routeInScene(from.pose, search()) : undefined;
}
