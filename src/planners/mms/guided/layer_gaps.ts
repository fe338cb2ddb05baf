import FlatQueue from "flatqueue";
import { type Rotation, rotationNear, turnBetween } from "../../../geometry/rotation.ts";
import type { Layer } from "../layer/layer.ts";
import type { LayerCell } from "../layer/layer_cell.ts";
import type { LayerRing } from "../layer_ring.ts";
import type { RegionOfInterest } from "../slab/region.ts";

/** The angles between two neighbouring layers. */
export class LayerGap {
  readonly region: RegionOfInterest;
  /** In radians. */
  readonly width: number;
  /** No point of the robot moves farther than this across the gap. */
  readonly sweep: number;
  /** Whether a segment across it has failed to join its cells. */
  hasFailed = false;
  readonly #distances = new Map<LayerCell, Map<LayerCell, number>>();

  constructor(readonly first: Layer, readonly last: Layer, radius: number) {
    this.region = { first: first.rotation, last: last.rotation };
    this.width = turnBetween(first.rotation, last.rotation);
    this.sweep = radius * Math.min(this.width, 2);
  }

  get middle(): Rotation {
    return rotationNear(this.first.angle + this.width / 2);
  }

  /** The distance that was recorded for two of its cells, if they have been looked at. */
  distanceOf(a: LayerCell, b: LayerCell): number | undefined {
    return this.#distances.get(a)?.get(b) ?? this.#distances.get(b)?.get(a);
  }

  record(a: LayerCell, b: LayerCell, distance: number): void {
    if (!this.#distances.has(a)) this.#distances.set(a, new Map());
    this.#distances.get(a)!.set(b, distance);
  }
}

/** The gaps of a ring of layers, kept up to date as layers are added. */
export class LayerGaps {
  readonly #after = new Map<Layer, LayerGap>();
  readonly #byWidth = new FlatQueue<LayerGap>();

  constructor(readonly layers: LayerRing, readonly radius: number) {
    for (const layer of layers.all) this.#openAfter(layer);
  }

  /** The gaps before and after a layer. */
  beside(layer: Layer): [before: LayerGap, after: LayerGap] {
    return [this.#after.get(this.layers.neighbour(layer, -1))!, this.#after.get(layer)!];
  }

  /** Replaces the gap into which a layer has been put. */
  splitAt(layer: Layer): void {
    this.#openAfter(this.layers.neighbour(layer, -1));
    this.#openAfter(layer);
  }

  /** Whether no layer has been put into a gap. */
  isOpen(gap: LayerGap): boolean {
    return this.#after.get(gap.first) === gap;
  }

  widest(): LayerGap {
    while (!this.isOpen(this.#byWidth.peek()!)) this.#byWidth.pop();
    return this.#byWidth.peek()!;
  }

  #openAfter(layer: Layer): void {
    const gap = new LayerGap(layer, this.layers.neighbour(layer, 1), this.radius);
    this.#after.set(layer, gap);
    this.#byWidth.push(gap, -gap.width);
  }
}
