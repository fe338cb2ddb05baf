import { MultiUndirectedGraph } from "graphology";
import { bidirectional } from "graphology-shortest-path/unweighted.js";
import type { Pose } from "../../../geometry/types.ts";
import type { Cell, Located } from "./cell.ts";
import { Components } from "./components.ts";

/** A node: a cell, or one part of a cell that has been split. A part is what can be reached from its anchor. */
interface Part<Place> {
  readonly cell: Cell<Place>;
  anchor: Place | undefined;
}

/** A stretch of a path, within one cell. */
export interface Leg<Place> {
  readonly cell: Cell<Place>;
  readonly from: Place;
  readonly to: Place;
  /** Those after `from`. */
  readonly poses: readonly Pose[];
}

/**
 * The paper's connectivity graph: a node for each cell, and an edge wherever two intersect.
 *
 * A cell is connected in exact arithmetic, but perhaps only through a passage that no path in doubles can take. When a
 * route through it fails, it is split into the parts that routes do join, and the search goes on with those.
 */
export class ConnectivityGraph<Place> {
  /** How many times a route has failed. */
  splits = 0;
  readonly #graph = new MultiUndirectedGraph<Record<string, never>, { place: Place }>();
  readonly #parts: Part<Place>[] = [];
  readonly #nodesOfCell = new Map<Cell<Place>, number[]>();
  #components = new Components();
  #seeds: readonly Located<Place>[] = [];
  #reported = 0;
  #edges = 0;

  /** Records that two cells share a place. */
  link(a: Cell<Place>, b: Cell<Place>, place: Place): void {
    this.#addEdge(this.#nodeAt({ cell: a, place }), this.#nodeAt({ cell: b, place }), place);
  }

  /** A number that all places of one component share, until the graph changes. */
  componentAt(located: Located<Place>): number {
    return this.#components.of(this.#nodeAt(located));
  }

  /** Whether all of one cell is known to be connected with all of another. */
  areJoined(a: Cell<Place>, b: Cell<Place>): boolean {
    const first = this.#nodesOfCell.get(a), second = this.#nodesOfCell.get(b);
    if (first?.length !== 1 || second?.length !== 1) return false;
    return this.#components.of(first[0]!) === this.#components.of(second[0]!);
  }

  /** Makes `newlyReached` report the cells that are connected with these places. */
  watch(seeds: readonly Located<Place>[]): void {
    this.#seeds = seeds;
    this.#reported = 0;
    this.#components.forgetSeeds();
    for (const seed of seeds) this.#components.seed(this.#nodeAt(seed));
  }

  /** The next cell that has become connected with a watched place. After a split they are all reported again. */
  newlyReached(): Cell<Place> | undefined {
    const { reached } = this.#components;
    return this.#reported < reached.length ? this.#parts[reached[this.#reported++]!]!.cell : undefined;
  }

  /** A path through the fewest cells, if the graph connects the two places and `mustStop` allows. */
  path(start: Located<Place>, goal: Located<Place>, mustStop: () => boolean): Leg<Place>[] | undefined {
    while (this.componentAt(start) === this.componentAt(goal) && !mustStop()) {
      const nodes = bidirectional(this.#graph, this.#nodeAt(start), this.#nodeAt(goal))!;
      const legs = this.#legsThrough(nodes, start.place, goal.place, mustStop);
      if (legs !== undefined) return legs;
    }
    return undefined;
  }

  #legsThrough(nodes: readonly string[], start: Place, goal: Place, mustStop: () => boolean): Leg<Place>[] | undefined {
    const legs: Leg<Place>[] = [];
    for (let i = 0, from = start; i < nodes.length; i++) {
      const node = Number(nodes[i]), { cell } = this.#parts[node]!;
      const to = i + 1 < nodes.length ? this.#placeOf(this.#graph.findEdge(node, nodes[i + 1], () => true)!) : goal;
      const poses = this.#routeIn(node, from, to);
      if (poses === undefined) {
        if (!mustStop()) this.#split(node, from, to);
        return undefined;
      }
      legs.push({ cell, from, to, poses });
      from = to;
    }
    return legs;
  }

  /** A search for a route may miss one that leads by way of the anchor, and then the split would never end. */
  #routeIn(node: number, from: Place, to: Place): Pose[] | undefined {
    const { cell, anchor } = this.#parts[node]!, direct = cell.route(from, to);
    if (direct !== undefined || anchor === undefined) return direct;
    const there = cell.route(from, anchor), onwards = there && cell.route(anchor, to);
    return there && onwards && [...there, ...onwards];
  }

  /** Parts two places of a node that no route joins, and deals its edges out again. */
  #split(node: number, from: Place, to: Place): void {
    const graph = this.#graph, part = this.#parts[node]!;
    const edges = graph.mapEdges(
      node,
      (edge, { place }) => ({ edge, place, other: Number(graph.opposite(node, edge)) }),
    );
    this.splits++;
    part.anchor = from;
    this.#addNode(part.cell, to);
    for (const { edge, place, other } of edges) {
      graph.dropEdge(edge);
      this.#addEdge(this.#nodeAt({ cell: part.cell, place }), other, place);
    }
    this.#components = new Components();
    for (const _ of this.#parts) this.#components.add();
    graph.forEachEdge((_edge, _attributes, a, b) => this.#components.join(Number(a), Number(b)));
    this.watch(this.#seeds);
  }

  #nodeAt({ cell, place }: Located<Place>): number {
    const nodes = this.#nodesOfCell.get(cell);
    if (nodes?.length === 1) return nodes[0]!;
    if (nodes === undefined) return this.#addNode(cell, undefined);
    return nodes.find((node) => this.#parts[node]!.anchor === place) ??
      nodes.find((node) => this.#isJoinedBothWays(cell, this.#parts[node]!.anchor!, place)) ??
      this.#addNode(cell, place);
  }

  #isJoinedBothWays(cell: Cell<Place>, anchor: Place, place: Place): boolean {
    return cell.route(place, anchor) !== undefined && cell.route(anchor, place) !== undefined;
  }

  #addNode(cell: Cell<Place>, anchor: Place | undefined): number {
    const node = this.#components.add(), siblings = this.#nodesOfCell.get(cell);
    this.#parts.push({ cell, anchor });
    this.#graph.addNode(node);
    if (siblings === undefined) this.#nodesOfCell.set(cell, [node]);
    else siblings.push(node);
    return node;
  }

  /** Graphology's own keys begin with a random number, and a run may depend on nothing but its seed. */
  #addEdge(a: number, b: number, place: Place): void {
    this.#graph.addEdgeWithKey(this.#edges++, a, b, { place });
    this.#components.join(a, b);
  }

  #placeOf(edge: string): Place {
    return this.#graph.getEdgeAttribute(edge, "place");
  }
}
