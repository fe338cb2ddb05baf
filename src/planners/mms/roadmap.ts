import { CollisionChecker } from "../../geometry/collision.ts";
import { tally } from "../../geometry/exact/filter.ts";
import { type Rotation, rotationNear } from "../../geometry/rotation.ts";
import type { Point, Query, World } from "../../geometry/types.ts";
import { Workspace } from "../../geometry/workspace.ts";
import type { Budget, Counts } from "../planner.ts";
import { CentredFrame } from "./centred_frame.ts";
import { Layer } from "./layer/layer.ts";
import type { LayerCell } from "./layer/layer_cell.ts";
import { type Passage, passagesAlong } from "./layer/passages.ts";
import { LayerRing } from "./layer_ring.ts";
import { type Place, pointOn } from "./place.ts";
import { RoutedLayerCell, type Routing, SampledSegment } from "./routed_cells.ts";
import type { Located } from "./scheme/cell.ts";
import { ConnectivityGraph, type Leg } from "./scheme/connectivity_graph.ts";
import { holds } from "./slab/region.ts";
import type { Segment, Slab } from "./slab/slab.ts";
import { Stage } from "./stage.ts";

/** Only this many slabs are kept. The rest are made again when they are needed, which keeps a long run's memory small. */
const KEPT_SLABS = 1024;

/** A unit of work is about what one contact costs a layer. A link in the graph costs this many. */
const LINK_WORK = 8;

/** A query's start and goal, in their cells. */
export type Ends = readonly [start: End, goal: End];

interface End extends Located<Place> {
  readonly cell: RoutedLayerCell;
}

/** The paper's Algorithm 1 with its two families of manifolds plugged in. A strategy says which ones to add. */
export class Roadmap {
  readonly frame: CentredFrame;
  readonly stage: Stage;
  readonly layers = new LayerRing();
  /** The cells of all layers. */
  readonly cells: LayerCell[] = [];
  readonly graph = new ConnectivityGraph<Place>();
  /** The work that has been spent, as the budget counts it. */
  work = 0;
  readonly #routing: Routing;
  readonly #segments: SampledSegment[] = [];
  readonly #routedCells = new Map<LayerCell, RoutedLayerCell>();
  readonly #tallyBefore = { ...tally };
  #filtered = 0;

  /** @param greed At 1 a route through a layer's cell is the shortest. Above that it is found sooner. */
  constructor(world: World, readonly budget: Budget, greed: number) {
    const frame = this.frame = new CentredFrame(world), workspace = new Workspace(frame.world);
    const berth = { widest: workspace.radius / 16, noise: 8 * workspace.margin };
    const spend = (work: number): boolean => {
      this.spend(work);
      return budget.isSpent();
    };
    this.stage = new Stage(workspace);
    this.#routing = { stage: this.stage, frame, checker: new CollisionChecker(workspace), berth, greed, spend };
  }

  get counts(): Counts {
    return {
      layers: this.layers.count,
      slabs: this.#segments.length,
      filtered_segments: this.#filtered,
      split_cells: this.graph.splits,
      predicates: tally.predicates - this.#tallyBefore.predicates,
      exact_fallbacks: tally.fallbacks - this.#tallyBefore.fallbacks,
    };
  }

  /** Adds the layers that are not there yet, and joins their cells to those of all slabs. */
  addLayers(rotations: Iterable<Rotation>): Layer[] {
    const added: Layer[] = [];
    for (const rotation of rotations) {
      if (this.budget.isSpent()) return added;
      if (this.layers.at(rotation) !== undefined) continue;
      const layer = new Layer(this.stage, rotation);
      this.spend(layer.work);
      this.layers.add(layer);
      for (const cell of layer.cells) this.cells.push(cell);
      added.push(layer);
    }
    for (const sampled of this.#segments) {
      const { from, to, region } = sampled.segment;
      let slab: Slab | undefined;
      for (const layer of added) {
        if (!holds(region, layer.rotation)) continue;
        if (this.budget.isSpent()) return added;
        for (const passage of this.#passages(layer, from, to)) {
          this.#join(sampled, slab ??= this.#slabOf(sampled), passage);
        }
      }
    }
    return added;
  }

  /**
   * Adds a segment's slab, and joins its cells to those of the layers in its region of interest. With `filter`, the
   * paper's Algorithm 3 first skips a segment that meets the cells of at most one component.
   */
  addSegment({ from, to, region }: Segment, filter: boolean): void {
    const segment = { from: this.#confined(from), to: this.#confined(to), region }, passages: Passage[] = [];
    for (const layer of this.layers.within(region)) passages.push(...this.#passages(layer, segment.from, segment.to));
    if (filter && !this.#spansComponents(segment, passages)) {
      this.#filtered++;
      return;
    }
    const sampled = new SampledSegment(segment, this.#routing, this.#segments.length < KEPT_SLABS);
    const slab = this.#slabOf(sampled);
    this.#segments.push(sampled);
    for (const passage of passages) this.#join(sampled, slab, passage);
  }

  /** Adds the layers through a query's start and goal, and finds their cells, unless the budget is spent first. */
  locate({ start, goal }: Query): Ends | undefined {
    const places = [start, goal].map((pose): Place => (
      { pose: this.frame.fromScene(pose), rotation: rotationNear(pose[2]), alpha: NaN }
    ));
    this.addLayers(places.map(({ rotation }) => rotation));
    const [first, second] = places.map((place) => {
      const cell = this.layers.at(place.rotation)?.cellAt([place.pose[0], place.pose[1]]);
      return cell && { cell: this.#routed(cell), place };
    });
    return first && second && [first, second];
  }

  /** The legs of a checked path, if the graph connects its ends. */
  connect([start, goal]: Ends): Leg<Place>[] | undefined {
    return this.graph.path(start, goal, () => this.budget.isSpent());
  }

  /** Whether the graph connects all of one layer's cell with all of another's. */
  areJoined(a: LayerCell, b: LayerCell): boolean {
    return this.graph.areJoined(this.#routed(a), this.#routed(b));
  }

  spend(work: number): void {
    this.work += work;
    this.budget.spend(work);
  }

  #routed(cell: LayerCell): RoutedLayerCell {
    let routed = this.#routedCells.get(cell);
    if (routed === undefined) this.#routedCells.set(cell, routed = new RoutedLayerCell(cell, this.#routing));
    return routed;
  }

  #spansComponents(segment: Segment, passages: readonly Passage[]): boolean {
    let first: number | undefined;
    return passages.length > 1 && passages.some((passage) => {
      const component = this.graph.componentAt({ cell: this.#routed(passage.cell), place: placeOf(segment, passage) });
      return component !== (first ??= component);
    });
  }

  #passages(layer: Layer, from: Point, to: Point): Passage[] {
    const passages = passagesAlong(layer, from, to);
    this.spend(2 + 2 * passages.length);
    return passages;
  }

  #slabOf(sampled: SampledSegment): Slab {
    const isNew = !sampled.hasSlab, slab = sampled.slab();
    if (isNew) this.spend(slab.work);
    return slab;
  }

  #join(sampled: SampledSegment, slab: Slab, passage: Passage): void {
    const place = placeOf(sampled.segment, passage);
    this.spend(LINK_WORK);
    // The cells do intersect, but within the margin of an obstacle, where no path may go.
    if (!this.#routing.checker.isFree(place.pose)) return;
    const { face } = slab.gapAt(place.rotation, place.alpha)!;
    this.graph.link(sampled.cell(face), this.#routed(passage.cell), place);
  }

  /** A slab knows nothing of the bounds of the reference point, so its segment must keep within them. */
  #confined(point: Point): Point {
    const { confine, bounds: { min, max } } = this.stage.workspace;
    if (confine === "body") return point;
    return [Math.min(max[0], Math.max(min[0], point[0])), Math.min(max[1], Math.max(min[1], point[1]))];
  }
}

function placeOf({ from, to }: Segment, { cell: { layer }, alpha }: Passage): Place {
  const [x, y] = pointOn(from, to, alpha);
  return { pose: [x, y, layer.angle], rotation: layer.rotation, alpha };
}
