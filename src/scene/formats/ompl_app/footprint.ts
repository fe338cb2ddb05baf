// What meshes cover of the plane. OMPL.app moves the robot in x and y and turns it about z, and finds collisions
// between surfaces in space. So the world is in the way where it has a surface between the robot's lowest and highest z.
import { turnAt } from "../../../geometry/ring.ts";
import type { Point, Polygon, Ring } from "../../../geometry/types.ts";
import { boxAround } from "../imported.ts";
import { Grid, type Region } from "../regions.ts";
import type { Vector } from "./space.ts";

type Face = readonly Vector[];

/** Of a mesh's size: how thick a wall is made that has no thickness. Assimp's floats blur a tenth of it. */
const HAIR = 1e-6;

/** The plane under a mesh, at that mesh's precision. */
export class Footprint {
  readonly #faces: readonly Face[];
  readonly #grid: Grid;
  readonly #hair: number;

  /** @throws ShapeFault, as do the methods. */
  constructor(faces: readonly Face[]) {
    const { min, max } = boxAround(faces.flat()), size = Math.max(...[...min, ...max].map(Math.abs));
    this.#faces = faces;
    this.#grid = new Grid(size);
    this.#hair = HAIR * size;
  }

  /** The outer rings of all that the mesh covers. */
  outlines(): Ring[] {
    const grid = this.#grid, { area, walls } = this.#seenFromAbove(this.#faces);
    const outersOf = (region: Region): Ring[] => this.#polygons(region).map(({ outer }) => outer);
    const filled = outersOf([...area, ...this.#bare(walls, area)]);
    // Parts that were drawn to touch are often a rounding error apart.
    return filled.length > 1 ? outersOf(grid.grown(grid.union(filled), this.#hair)) : filled;
  }

  /**
   * What is in the way between two heights. Of a pillar that passes through both, only the sides lie between them. So a
   * space that is walled in is solid where the mesh goes on above or below it, unless the robot is there.
   * @param visited A point of the robot at its start, and one at its goal.
   */
  between(low: number, high: number, visited: readonly Point[]): Polygon[] {
    const grid = this.#grid, slack = this.#hair / 10;
    const cut = this.#faces.map((face) => clipped(clipped(face, low - slack, 1), high + slack, -1));
    const { area, walls } = this.#seenFromAbove(cut), bare = this.#bare(walls, area);
    if (bare.length === 0) return this.#polygons(area);
    const closedOff = this.#polygons([...area, ...bare]).flatMap(({ holes }) => holes)
      .filter((hole) => !visited.some((point) => encloses(hole, point))).map((hole) => hole.toReversed());
    const shadow = this.#seenFromAbove(this.#faces).area;
    const solid = grid.union([
      ...area,
      ...grid.intersection(grid.grown(grid.union(closedOff), 4 * this.#hair), shadow),
    ]);
    return this.#polygons([...solid, ...this.#bare(walls, solid)]);
  }

  #polygons(region: Region): Polygon[] {
    return this.#grid.polygons(region, "nonzero", this.#hair / 10);
  }

  /** The area that faces cover, and the lines of those that stand upright. */
  #seenFromAbove(faces: readonly Face[]): { area: Region; walls: Ring[] } {
    // A solid's top and bottom, and the two sides of each face, look the same from above.
    const rings = new Map<string, Ring>(), walls = new Map<string, Ring>();
    for (const face of faces) {
      if (face.length < 2) continue;
      const ring = face.map(([x, y]) => this.#grid.snapped([x, y])), ends = endsOf(ring), area = areaOf(ring);
      const length = Math.hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]);
      if (Math.abs(area) > length * this.#hair / 10) {
        rings.set(ring.map(String).sort().join(" "), area > 0 ? ring : ring.reverse());
      } else if (length > 0) walls.set(String(ends), ends);
    }
    return { area: this.#grid.union(withoutSeams(rings.values())), walls: [...walls.values()] };
  }

  /** The walls that stand outside an area, made a hair thick. */
  #bare(walls: readonly Ring[], area: Region): Region {
    const grid = this.#grid, hair = this.#hair, lines = grid.linesOutside(walls, grid.grown(area, hair / 2));
    return grid.stroked(lines, { width: 2 * hair, join: "miter", cap: "square", miterLimit: 2, tolerance: hair });
  }
}

/** The part of a face above a height, or with a `side` of -1 below it. */
function clipped(face: Face, height: number, side: 1 | -1): Face {
  const isKept = (corner: Vector): boolean => side * (corner[2] - height) >= 0;
  if (face.every(isKept)) return face;
  return face.flatMap((to, i): Vector[] => {
    const from = face.at(i - 1)!, kept = isKept(to) ? [to] : [];
    if (isKept(from) === isKept(to)) return kept;
    // From the lower end, so that both faces of an edge cut it at the very same point.
    const [a, b] = from[2] < to[2] ? [from, to] : [to, from], t = (height - a[2]) / (b[2] - a[2]);
    return [[a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), height], ...kept];
  });
}

/**
 * Rings that wind round the same points, without the edges that two of them run in opposite directions. Of a fan of
 * triangles only its rim is left, which spares the union quadratic time.
 */
function withoutSeams(rings: Iterable<Ring>): Ring[] {
  const corners = new Map<string, { point: Point; onward: Map<string, number> }>();
  const addEdge = (from: string, to: string, count: number): void => {
    const { onward } = corners.get(from)!, sum = (onward.get(to) ?? 0) + count;
    if (sum === 0) onward.delete(to);
    else onward.set(to, sum);
  };
  for (const ring of rings) {
    const keys = ring.map(String);
    for (const [i, key] of keys.entries()) {
      if (!corners.has(key)) corners.set(key, { point: ring[i]!, onward: new Map() });
    }
    for (const [i, to] of keys.entries()) {
      const from = keys.at(i - 1)!;
      if (corners.get(to)!.onward.has(from)) addEdge(to, from, -1);
      else if (from !== to) addEdge(from, to, 1);
    }
  }
  // As many edges leave a corner as reach it, so a walk can only end where it began.
  return [...corners.keys()].flatMap((first) => {
    const loop: Point[] = [];
    for (let key = first; corners.get(key)!.onward.size > 0;) {
      const { point, onward } = corners.get(key)!, next = onward.keys().next().value!;
      loop.push(point);
      addEdge(key, next, -1);
      key = next;
    }
    return loop.length > 0 ? [loop] : [];
  });
}

/** The first and the last point along the longer side of a ring's box. */
function endsOf(ring: Ring): readonly [Point, Point] {
  const { min, max } = boxAround(ring), axis = max[0] - min[0] > max[1] - min[1] ? 0 : 1;
  return [ring.find((point) => point[axis] === min[axis])!, ring.find((point) => point[axis] === max[axis])!];
}

function areaOf(ring: Ring): number {
  const [x0, y0] = ring[0]!;
  return ring.reduce((sum, [x, y], i) => {
    const [px, py] = ring.at(i - 1)!;
    return sum + (px - x0) * (y - y0) - (py - y0) * (x - x0);
  }, 0) / 2;
}

function encloses(ring: Ring, point: Point): boolean {
  const crossed = ring.filter((to, i) => {
    const from = ring.at(i - 1)!, rises = to[1] > point[1];
    return from[1] > point[1] !== rises && turnAt(from, to, point) > 0 === rises;
  });
  return crossed.length % 2 === 1;
}
