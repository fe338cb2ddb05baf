// What the shapes of a drawing cover, in the scene's coordinates.
import type { Point, Polygon, Ring } from "../../../geometry/types.ts";
import { parseDecimal } from "../../../support/decimal.ts";
import { total } from "../../../support/lists.ts";
import { MOST_VERTICES, TOO_MANY_VERTICES } from "../../limits.ts";
import { boxAround, sizeOf } from "../imported.ts";
import { Grid, type Pen } from "../regions.ts";
import { ShapeFault } from "../tangle.ts";
import type { Figure } from "./figures.ts";
import type { Line } from "./flatten.ts";
import { titleOf } from "./names.ts";
import { outlineOf } from "./outline.ts";
import { isPainted } from "./style.ts";
import { diagonalOf, IDENTITY, lengthOf, mapped, stretchOf, type Transform } from "./values.ts";

/** How far a polygon may be from the curve that it stands for, as a share of the longer side of the bounds. */
const TOLERANCE = 1e-4;

/** Turns figures into polygons, to one tolerance and within one limit on their vertices. Its methods throw `ShapeFault`s. */
export class Canvas {
  readonly grid: Grid;
  readonly #tolerance: number;
  #traced = 0;
  #made = 0;

  /** @param size The longer side of the bounds. */
  constructor(size: number) {
    this.grid = new Grid(size);
    this.#tolerance = TOLERANCE * size;
  }

  /** A figure's outline. */
  lines(figure: Figure): Line[] {
    return this.#ownLines(figure).map((line) => lineThrough(figure.transform, line));
  }

  /** What a figure's outline encloses, whatever its paint. */
  inside(figure: Figure): Polygon[] {
    const rings = this.lines(figure).map(({ points }) => this.#withoutRepeats(points));
    return this.#counted(this.grid.polygons(rings, figure.style["fill-rule"] === "evenodd" ? "evenodd" : "nonzero"));
  }

  /** What a figure's stroke covers. Dashes are drawn through. */
  stroke(figure: Figure): Polygon[] {
    const width = this.strokeWidth(figure), { style, transform } = figure;
    if (width === 0) return [];
    // The pen is round in the figure's own coordinates, unless it is one that does not scale.
    const [before, after] = style["vector-effect"] === "non-scaling-stroke"
      ? [transform, IDENTITY]
      : [IDENTITY, transform];
    const lines = this.#ownLines(figure, 0.5).map((line) => lineThrough(before, line));
    if (lines.length === 0) return [];
    const pen: Pen = {
      width: width / stretchOf(after),
      join: (["round", "bevel"] as const).find((join) => join === style["stroke-linejoin"]) ?? "miter",
      cap: (["round", "square"] as const).find((cap) => cap === style["stroke-linecap"]) ?? "butt",
      miterLimit: Math.min(100, Math.max(1, parseDecimal(style["stroke-miterlimit"] ?? "") ?? 4)),
      tolerance: this.#tolerance / 2 / stretchOf(after),
    };
    const { min, max } = boxAround(lines.flatMap(({ points }) => points));
    const grid = new Grid(pen.width + sizeOf(boxAround([min, max, [0, 0]])));
    const band = [true, false].flatMap((isClosed) => {
      const runs = lines.filter(({ closed }) => closed === isClosed).map(({ points }) => points);
      return grid.stroked(runs, isClosed ? { ...pen, cap: "closed" } : pen);
    });
    return this.#counted(this.grid.polygons(band.map((ring) => ring.map((point) => mapped(after, point)))));
  }

  /** The width of a figure's stroke in the scene, where it is widest, or 0 if it has none. */
  strokeWidth({ style, viewport, transform }: Figure): number {
    if (!isPainted(style, "stroke")) return 0;
    const width = Math.max(0, lengthOf(style["stroke-width"] ?? "1", diagonalOf(viewport)));
    return style["vector-effect"] === "non-scaling-stroke" ? width : width * stretchOf(transform);
  }

  #ownLines({ element, viewport, transform, clipped }: Figure, shareOfTolerance = 1): Line[] {
    if (clipped) {
      const cause = `${titleOf(clipped)} has a clip or a mask, which is not read`;
      throw new ShapeFault(`${cause}; release it, and cut the shape with Path > Intersection`);
    }
    const lines = outlineOf(element, viewport, shareOfTolerance * this.#tolerance / stretchOf(transform));
    // Each shape counts, since a clone of one that comes to nothing costs time too.
    this.#traced += Math.max(total(lines, ({ points }) => points.length), (element.attributes.d?.length ?? 0) / 200);
    if (this.#traced > 2 * MOST_VERTICES) throw new ShapeFault(TOO_MANY_VERTICES);
    return lines;
  }

  #counted(polygons: Polygon[]): Polygon[] {
    this.#made += total(polygons, ({ outer, holes }) => outer.length + total(holes, (hole) => hole.length));
    if (this.#made > MOST_VERTICES) throw new ShapeFault(TOO_MANY_VERTICES);
    return polygons;
  }

  /** Relative commands add up rounding errors, so a path that returns to its first point misses it by a little. */
  #withoutRepeats(ring: Ring): Ring {
    const isNear = (a: Point, b: Point): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) < this.#tolerance / 100;
    const distinct = ring.filter((point, i) =>
      i === 0 || String(this.grid.snapped(point)) !== String(this.grid.snapped(ring[i - 1]!))
    );
    return distinct.length > 3 && isNear(distinct[0]!, distinct.at(-1)!) ? distinct.slice(0, -1) : distinct;
  }
}

function lineThrough(transform: Transform, { points, closed }: Line): Line {
  return { points: points.map((point) => mapped(transform, point)), closed };
}
