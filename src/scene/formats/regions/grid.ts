import { cornersOf } from "../../../geometry/ring.ts";
import type { Point, Polygon, Ring } from "../../../geometry/types.ts";
import { faultOfPolygon } from "../../polygon_check.ts";
import { ShapeFault } from "../shape_fault.ts";
import { Allowance } from "./allowance.ts";
import { outside, overlay, type Rule } from "./overlay.ts";
import { type Pen, strokeOf } from "./pen.ts";

/** The decimal digits that are kept of a scene's size: more than Inkscape writes or Assimp holds. */
const DIGITS = 9;

/** In steps of the grid. Far beyond it, a double has no room for half a step. */
const FARTHEST = 1e14;

/** The points that some rings wind round. */
export type Region = readonly Ring[];

const RULES = {
  nonzero: (winding) => winding !== 0,
  evenodd: (winding) => winding % 2 !== 0,
  either: (a, b) => a !== 0 || b !== 0,
  both: (a, b) => a !== 0 && b !== 0,
  firstOnly: (a, b) => a !== 0 && b === 0,
} satisfies Record<string, Rule>;

/**
 * Operations on regions whose corners are rounded to a decimal grid, so that round numbers stay as they are.
 * They throw `ShapeFault`s.
 */
export class Grid {
  /** The power of ten that turns a length into steps. */
  readonly #exponent: number;
  readonly #scale: number;
  readonly #allowance = new Allowance();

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

  /** The same region, with rings that wind round it once. */
  union(region: Region): Region {
    return this.#combined(region, [], RULES.nonzero);
  }

  /** What two regions share. */
  intersection(a: Region, b: Region): Region {
    return this.#combined(a, b, RULES.both);
  }

  /** A union with its edges moved outwards, or by a negative length inwards. */
  grown(region: Region, by: number): Region {
    const pen: Pen = { width: 2 * Math.abs(by), join: "miter", cap: "butt", miterLimit: 4, tolerance: 0 };
    const rim = region.flatMap((ring) => strokeOf(ring, true, pen));
    return this.#combined(region, rim, by > 0 ? RULES.either : RULES.firstOnly);
  }

  /** The pieces of some segments that neither enter a region nor run along it. */
  outside(segments: readonly Ring[], region: Region): Ring[] {
    return outside(this.#inSteps(segments), this.#inSteps(region), this.#allowance).map((piece) =>
      this.#inLengths(piece)
    );
  }

  /** A region as polygons that a scene may have. */
  polygons(region: Region, rule: "nonzero" | "evenodd" = "nonzero"): Polygon[] {
    const plain = region.length === 1 &&
      { outer: cornersOf(region[0]!.map((point) => this.snapped(point))), holes: [] };
    if (plain && !faultOfPolygon(plain)) return [plain];
    return overlay(this.#inSteps(region), [], RULES[rule], this.#allowance).flatMap((exact) => {
      const polygon = this.#polygon(exact);
      if (!faultOfPolygon(polygon)) return [polygon];
      // Decimals are rounded in binary, which can push a hole's corner through an edge that it touches.
      const rings = this.grown([polygon.outer, ...polygon.holes], this.#length(3));
      return overlay(this.#inSteps(rings), [], RULES.nonzero, this.#allowance).map((grown) => this.#polygon(grown));
    });
  }

  #combined(a: Region, b: Region, rule: Rule): Region {
    return overlay(this.#inSteps(a), this.#inSteps(b), rule, this.#allowance).flatMap((
      { outer, holes },
    ) => [outer, ...holes])
      .map((ring) => this.#inLengths(ring));
  }

  #polygon({ outer, holes }: Polygon): Polygon {
    return { outer: this.#inLengths(outer), holes: holes.map((hole) => this.#inLengths(hole)) };
  }

  #inSteps(rings: readonly Ring[]): Ring[] {
    return rings.map((ring) => ring.map(([x, y]) => [this.#steps(x), this.#steps(y)]));
  }

  #inLengths(ring: Ring): Ring {
    return ring.map(([x, y]) => [this.#length(x), this.#length(y)]);
  }

  #steps(length: number): number {
    const steps = Math.round(this.#exponent < 0 ? length / this.#scale : length * this.#scale);
    if (Math.abs(steps) <= FARTHEST) return steps;
    throw new ShapeFault(`it reaches ${length}, which is out of all scale with the scene; move it, or remove it`);
  }

  /** Adding 0 turns −0 into 0. */
  #length(steps: number): number {
    return (this.#exponent < 0 ? steps * this.#scale : steps / this.#scale) + 0;
  }
}
