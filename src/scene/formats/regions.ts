// The one module that names the library for unions and offsets. It rounds, so it serves the importers alone, and what
// comes of it is validated as any scene is.
import { Clipper, Clipper64, ClipType, EndType, FillRule, JoinType, type PolyPath64, PolyTree64 } from "clipper2-ts";
import type { Point, Polygon, Ring } from "../../geometry/types.ts";
import { faultOfPolygon } from "../polygon_check.ts";
import { checkUntangled, ShapeFault } from "./tangle.ts";

/** The decimal digits that are kept of a scene's size: more than Inkscape writes or Assimp holds. */
const DIGITS = 9;

/** In steps of the grid. Beyond it, sums of coordinates are no longer whole numbers. */
const FARTHEST = 1e14;

/** The steps by which a polygon that touches itself is grown, until it does not. */
const MENDS = [2, 5, 13, 37];

const JOINS = { miter: JoinType.Miter, round: JoinType.Round, bevel: JoinType.Bevel };
const CAPS = { butt: EndType.Butt, round: EndType.Round, square: EndType.Square, closed: EndType.Joined };

/** How a line is given a width. */
export interface Pen {
  readonly width: number;
  readonly join: keyof typeof JOINS;
  readonly cap: keyof typeof CAPS;
  /** How many widths long a mitre may be. */
  readonly miterLimit: number;
  /** How far round joins and caps may be from their polygons. */
  readonly tolerance: number;
}

/** The points that some rings wind round. */
export type Region = readonly Ring[];

type Steps = { x: number; y: number }[];

/** Operations on regions whose corners are rounded to a decimal grid, so that round numbers stay as they are. */
export class Grid {
  /** The power of ten that turns a length into steps. */
  readonly #exponent: number;
  readonly #scale: number;

  /** @param size About how large the coordinates are. */
  constructor(size: number) {
    if (!(size > 1e-30 && size < 1e30)) throw new ShapeFault(`its size is ${size}; draw it at an ordinary scale`);
    this.#exponent = DIGITS - Math.ceil(Math.log10(size));
    this.#scale = Number(`1e${Math.abs(this.#exponent)}`);
  }

  /** The nearest point of the grid. */
  snapped([x, y]: Point): Point {
    return [this.#length(this.#steps(x)), this.#length(this.#steps(y))];
  }

  /** The same region, with rings that don't overlap. */
  union(region: Region): Region {
    return this.#rings(clipped(ClipType.Union, this.#paths(region), []));
  }

  /** What two regions share. */
  intersection(a: Region, b: Region): Region {
    return this.#rings(clipped(ClipType.Intersection, this.#paths(a), this.#paths(b)));
  }

  /** A union, with its edges moved outwards. */
  grown(region: Region, by: number): Region {
    return this.#rings(Clipper.inflatePaths(this.#paths(region), this.#steps(by), JoinType.Miter, EndType.Polygon));
  }

  /** The parts of some lines that lie outside a union. */
  linesOutside(lines: readonly Ring[], region: Region): readonly Ring[] {
    const clipper = new Clipper64(), outside: Steps[] = [], open = this.#paths(lines), closed = this.#paths(region);
    checkUntangled([...open, ...closed]);
    clipper.addOpenSubject(open);
    clipper.addClip(closed);
    clipper.execute(ClipType.Difference, FillRule.NonZero, [], outside);
    return this.#rings(outside);
  }

  /** The region that a pen covers along some lines. */
  stroked(lines: readonly Ring[], { width, join, cap, miterLimit, tolerance }: Pen): Region {
    const paths = this.#paths(lines), half = Math.max(2, this.#steps(width / 2));
    checkUntangled(paths, half * miterLimit);
    // The floor keeps a vast pen from asking for millions of corners.
    const arcTolerance = Math.max(this.#steps(tolerance), half * 1e-6);
    return this.#rings(Clipper.inflatePaths(paths, half, JOINS[join], CAPS[cap], miterLimit, arcTolerance));
  }

  /**
   * A region as polygons that a scene may have.
   * @param noise Corners this near to the line between their neighbours are dropped, and so are holes this thin.
   */
  polygons(region: Region, rule: "nonzero" | "evenodd" = "nonzero", noise = 0): Polygon[] {
    if (region.length === 1 && noise === 0) {
      const simple = { outer: region[0]!.map((point) => this.snapped(point)), holes: [] };
      if (!faultOfPolygon(simple)) return [simple];
    }
    const pieces = piecesOf(this.#paths(region), rule === "evenodd" ? FillRule.EvenOdd : FillRule.NonZero);
    return pieces.flatMap((piece) => {
      const smooth = noise > 0 && this.#polygon(smoothed(piece, this.#steps(noise)));
      return smooth && !faultOfPolygon(smooth) ? [smooth] : this.#mended(piece);
    });
  }

  /** A union may touch itself at a point, which a ring of a scene may not. Grown a little, it overlaps there instead. */
  #mended(piece: Steps[]): Polygon[] {
    const polygon = this.#polygon(piece), fault = faultOfPolygon(polygon);
    if (!fault) return [polygon];
    for (const steps of MENDS) {
      const grown = Clipper.inflatePaths(piece, steps, JoinType.Miter, EndType.Polygon);
      const polygons = piecesOf(grown, FillRule.NonZero).map((each) => this.#polygon(each));
      if (polygons.length > 0 && !polygons.some(faultOfPolygon)) return polygons;
    }
    throw new ShapeFault(fault.message);
  }

  #polygon(piece: Steps[]): Polygon {
    const [outer = [], ...holes] = this.#rings(piece);
    return { outer, holes };
  }

  #paths(rings: readonly Ring[]): Steps[] {
    return rings.map((ring) => ring.map(([x, y]) => ({ x: this.#steps(x), y: this.#steps(y) })));
  }

  #rings(paths: Steps[]): Ring[] {
    return paths.map((path) => path.map(({ x, y }) => [this.#length(x), this.#length(y)]));
  }

  #steps(length: number): number {
    const steps = Math.round(this.#exponent < 0 ? length / this.#scale : length * this.#scale);
    if (Math.abs(steps) <= FARTHEST) return steps + 0;
    throw new ShapeFault(`it reaches ${length}, which is out of all scale with the scene; move it, or remove it`);
  }

  #length(steps: number): number {
    return (this.#exponent < 0 ? steps * this.#scale : steps / this.#scale) + 0;
  }
}

function clipped(type: ClipType, subject: Steps[], clip: Steps[]): Steps[] {
  checkUntangled([...subject, ...clip]);
  return Clipper.booleanOp(type, subject, clip, FillRule.NonZero);
}

/** Each connected piece, as its outer ring and then its holes. */
function piecesOf(paths: Steps[], rule: FillRule): Steps[][] {
  checkUntangled(paths);
  const tree = new PolyTree64();
  Clipper.booleanOpWithPolyTree(ClipType.Union, paths, null, tree, rule);
  const within = (node: PolyPath64): PolyPath64[] => Array.from({ length: node.count }, (_, i) => node.child(i));
  const outers = within(tree);
  for (const outer of outers) for (const island of within(outer).flatMap(within)) outers.push(island);
  return outers.map((outer) => [outer, ...within(outer)].map(({ polygon }) => polygon!));
}

function smoothed([outer, ...holes]: Steps[], noise: number): Steps[] {
  const lengthOf = (path: Steps): number =>
    path.reduce((sum, { x, y }, i) => sum + Math.hypot(x - path.at(i - 1)!.x, y - path.at(i - 1)!.y), 0);
  const wide = holes.filter((hole) => Math.abs(Clipper.area(hole)) > noise * lengthOf(hole));
  return Clipper.simplifyPaths([outer!, ...wide], noise, true);
}
