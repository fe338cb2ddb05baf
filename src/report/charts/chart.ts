// The one module that runs Plot, and that knows the document which it draws into.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { type Content, Markup, markup } from "../markup.ts";
import type { Picture } from "../picture.ts";
import { textAt, widthOf } from "../text.ts";
import type { Axis } from "./axes.ts";

/** Two charts fill a page's width, and one fills a phone's or a column of a paper. */
export const CHART_WIDTH = 440;

/** The room below a chart's frame for the ticks and the title of its axis. */
export const AXIS_HEIGHT = 42;

/** Where a value lies on the screen. */
export interface Scales {
  x(value: number): number;
  y(value: number): number;
}

/** What to plot. */
export interface Chart {
  readonly width?: number;
  readonly height: number;
  readonly margins: { readonly top: number; readonly right: number; readonly left: number };
  readonly x: Axis;
  /** Without it, y is in pixels from the top. */
  readonly y?: Axis;
  readonly marks: readonly Plot.Markish[];
  /** Markers and words, drawn over the marks. */
  overlay?(scales: Scales): Content;
}

/** What we read of a node that Plot drew. A program that imports us may be checked without the DOM's own types. */
interface Drawn {
  readonly localName: string;
  readonly textContent: string | null;
  /** Text has none. */
  readonly attributes?: Iterable<{ readonly name: string; readonly value: string }>;
  readonly childNodes: readonly Drawn[];
}

const { document } = parseHTML("<!doctype html><html><body></body></html>") as unknown as Plot.PlotOptions;

const GRID = { stroke: "currentColor", strokeOpacity: 0.1 };

/** A chart with our axes and grid. */
export function plotted({ width = CHART_WIDTH, height, margins, x, y, marks, overlay }: Chart): Picture {
  const ticks = { tickSize: 0, tickPadding: 6, label: null };
  const scaleOf = ({ type, domain }: Axis): Plot.ScaleOptions => ({ type, domain, clamp: true, axis: null });
  const plot = Plot.plot({
    document,
    width,
    height,
    marginTop: margins.top,
    marginRight: margins.right,
    marginLeft: margins.left,
    marginBottom: AXIS_HEIGHT,
    x: scaleOf(x),
    y: y ? scaleOf(y) : { type: "identity", axis: null },
    marks: [
      Plot.gridX(x.ticks, GRID),
      y && [Plot.gridY(y.ticks, GRID), Plot.axisY(y.ticks, { ...ticks, text: y.format })],
      Plot.frame({ anchor: "bottom", strokeOpacity: 0.5 }),
      Plot.axisX(labelled(x, width - margins.left - margins.right), { ...ticks, tickPadding: 9, text: x.format }),
      ...marks,
    ],
  });
  const scales: Scales = { x: plot.scale("x")!.apply, y: plot.scale("y")?.apply ?? ((value) => value) };
  const body = [
    markup`<g text-anchor="middle">${(plot as unknown as Drawn).childNodes.map(serialised)}</g>`,
    textAt(x.title, [(margins.left + width - margins.right) / 2, height - 9], "middle"),
    y && textAt(y.title, [0, 8]),
    overlay?.(scales),
  ];
  return { width, height, body };
}

/** The ticks whose labels have room on an axis of some length: all, or else every second, and so on. */
function labelled({ type, domain, ticks, format }: Axis, length: number): readonly number[] {
  const warped = type === "log" ? Math.log : (value: number): number => value;
  const apart = (a: number, b: number): number =>
    length * (warped(b) - warped(a)) / (warped(domain[1]) - warped(domain[0]));
  for (let stride = 1;; stride++) {
    const some = ticks.filter((_, i) => i % stride === 0);
    if (some.slice(1).every((tick, i) => apart(some[i]!, tick) > widthOf(format(some[i]!) + format(tick)) / 2 + 6)) {
      return some;
    }
  }
}

/**
 * Plot's elements as XML, to a tenth of a pixel. Its style sheet and its names for marks are left out: a picture is
 * one image to a screen reader, and the tables hold its figures.
 */
function serialised({ localName, textContent, attributes, childNodes }: Drawn): Content {
  if (!attributes) return textContent ?? "";
  if (localName === "style") return undefined;
  const kept = [...attributes].filter(({ name }) => !name.startsWith("aria-") && name !== "font-variant");
  const tag = new Markup(localName),
    pairs = kept.map(({ name, value }) => {
      const short = name.endsWith("opacity")
        ? value
        : value.replace(/\d+\.\d{3,}(e-\d+)?/g, (long) => (+long).toFixed(1));
      return markup` ${new Markup(name)}="${short}"`;
    });
  if (childNodes.length === 0) return markup`<${tag}${pairs}/>`;
  return markup`<${tag}${pairs}>${childNodes.map(serialised)}</${tag}>`;
}
