import FlatQueue from "flatqueue";
import { type Rotation, rotationNear } from "../../../geometry/rotation.ts";
import type { Random } from "../../../support/random.ts";
import type { Layer } from "../layer/layer.ts";
import type { LayerCell } from "../layer/layer_cell.ts";
import { rotationBetween } from "../layer_ring.ts";
import type { Ends, Roadmap } from "../roadmap.ts";
import { RoutedLayerCell } from "../routed_cells.ts";
import { generateSegment, RANDOM_THRESHOLD } from "../segment_generation.ts";
import { alignedAngles } from "./aligned_angles.ts";
import { bridge, LayerGap } from "./bridging.ts";

const T = (n: string, d: number): number => Number(Deno.env.get(n) ?? d);
const WIDE = T("WIDE", 1),
  ALIGN = T("ALIGN", 4),
  UNI = T("UNI", 8),
  RND = T("RND", 0.05),
  JIT = T("JIT", 0.1),
  WB = T("WB", 0.5),
  AS = T("AS", 6);

/** Two cells of a gap that are near each other, but that no segment has joined. */
interface Parting {
  readonly gap: LayerGap;
  readonly cells: readonly [LayerCell, LayerCell];
}

/** The guided strategy, for one query. It grows the components of the start and the goal until they meet. */
export class Guide {
  readonly #gapsAfter = new Map<Layer, LayerGap>();
  readonly #reached = new Set<LayerCell>();
  /** Reached cells, each with a gap across which it has not looked yet. */
  readonly #frontier: [LayerCell, LayerGap][] = [];
  readonly #partings = new FlatQueue<Parting>();
  readonly #gapsByWidth = new FlatQueue<LayerGap>();
  readonly #aligned: Iterator<number>;
  #randomWork = 0;

  constructor(readonly roadmap: Roadmap, readonly random: Random) {
    this.#aligned = alignedAngles(roadmap.stage.workspace);
  }

  *steps(ends: Ends): Generator<void> {
    const { roadmap } = this;
    roadmap.graph.watch(ends);
    for (const layer of roadmap.layers.all) this.#openGapAfter(layer);
    for (let round = 1;; round++) {
      yield* this.#joinNeighbours();
      yield* this.#sampleAtRandom();
      this.#addLayer(round);
      yield;
    }
  }

  *#joinNeighbours(): Generator<void> {
    const { roadmap } = this, { graph } = roadmap;
    for (let next = this.#nextOfFrontier(); next !== undefined; next = this.#nextOfFrontier()) {
      const [cell, gap] = next, own = roadmap.routed(cell), across = gap.first === cell.layer ? gap.last : gap.first;
      if (!this.#isOpen(gap)) continue;
      for (const layer of across === cell.layer ? [across] : [across, cell.layer]) {
        for (const other of layer.cells) {
          if (other === cell || cell.boxDistance(other) > gap.sweep || graph.areJoined(own, roadmap.routed(other))) {
            continue;
          }
          if (gap.tried.get(other)?.includes(cell)) continue;
          if (gap.width > WIDE && gap.spent > WB * layer.work) {
            this.#partings.push({ gap, cells: [cell, other] }, -gap.sweep);
            continue;
          }
          gap.tried.set(cell, [...gap.tried.get(cell) ?? [], other]);
          const before = roadmap.work;
          const distance = bridge(roadmap, gap, [cell, other], this.random);
          gap.spent += roadmap.work - before;
          if (distance === undefined) continue;
          if (!graph.areJoined(own, roadmap.routed(other))) {
            this.#partings.push({ gap, cells: [cell, other] }, distance - gap.sweep);
          }
          yield;
        }
      }
    }
  }

  #nextOfFrontier(): [LayerCell, LayerGap] | undefined {
    const { graph, layers } = this.roadmap;
    for (let routed = graph.newlyReached(); routed !== undefined; routed = graph.newlyReached()) {
      if (!(routed instanceof RoutedLayerCell)) continue;
      const { cell } = routed;
      this.#reached.add(cell);
      for (const layer of [layers.neighbour(cell.layer, -1), cell.layer]) {
        this.#frontier.push([cell, this.#gapsAfter.get(layer)!]);
      }
    }
    return this.#frontier.pop();
  }

  *#sampleAtRandom(): Generator<void> {
    const { roadmap } = this, n = roadmap.layers.count;
    const share = n < 16 ? 0 : RND + n / (n + 4096) * (1 - RND);
    while (this.#randomWork < share * roadmap.work) {
      const before = roadmap.work;
      roadmap.addSegment(generateSegment(roadmap, this.random, RANDOM_THRESHOLD), true);
      this.#randomWork += roadmap.work - before;
      yield;
    }
  }

  #addLayer(round: number): void {
    const { roadmap } = this;
    const rotation = (round >= AS && (round - AS) % ALIGN === 0 ? this.#nextAligned() : undefined) ??
      this.#middleOf((round % UNI === 0 ? undefined : this.#partingGap()) ?? this.#widestGap());
    for (const layer of roadmap.addLayers([rotation])) {
      const before = roadmap.layers.neighbour(layer, -1),
        gaps = [this.#openGapAfter(before), this.#openGapAfter(layer)] as const;
      for (const cell of before.cells) if (this.#reached.has(cell)) this.#frontier.push([cell, gaps[0]]);
      for (const cell of gaps[1].last.cells) if (this.#reached.has(cell)) this.#frontier.push([cell, gaps[1]]);
    }
  }

  #nextAligned(): Rotation | undefined {
    for (let next = this.#aligned.next(); !next.done; next = this.#aligned.next()) {
      const rotation = rotationNear(next.value + 2e-12);
      if (this.roadmap.layers.at(rotation) === undefined) return rotation;
    }
    return undefined;
  }

  #partingGap(): LayerGap | undefined {
    const { roadmap } = this;
    for (let parting = this.#partings.pop(); parting !== undefined; parting = this.#partings.pop()) {
      const { gap, cells: [a, b] } = parting;
      if (gap.sweep < roadmap.stage.workspace.margin) continue;
      if (this.#isOpen(gap) && !roadmap.graph.areJoined(roadmap.routed(a), roadmap.routed(b))) return gap;
    }
    return undefined;
  }

  #widestGap(): LayerGap {
    while (!this.#isOpen(this.#gapsByWidth.peek()!)) this.#gapsByWidth.pop();
    return this.#gapsByWidth.peek()!;
  }

  #middleOf({ first, last }: LayerGap): Rotation {
    return rotationBetween(first, last, 0.5 + this.random.between(-JIT, JIT));
  }

  #openGapAfter(layer: Layer): LayerGap {
    const { layers, stage } = this.roadmap,
      gap = new LayerGap(layer, layers.neighbour(layer, 1), stage.workspace.radius);
    this.#gapsAfter.set(layer, gap);
    this.#gapsByWidth.push(gap, -gap.width);
    return gap;
  }

  /** Whether no layer has been put into a gap since it was opened. */
  #isOpen(gap: LayerGap): boolean {
    return this.#gapsAfter.get(gap.first) === gap;
  }
}
