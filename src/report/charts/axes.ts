import { decimal, duration, percent } from "../format.ts";
import { widthOf } from "../text.ts";

/** A scale, with its ticks chosen so that their labels don't touch. */
export interface Axis {
  readonly type: "linear" | "log";
  readonly domain: readonly [number, number];
  readonly ticks: readonly number[];
  readonly title: string;
  readonly format: (value: number) => string;
}

const MOST_TICKS = 5;

/** From 0 to 100%. */
export function shareAxis(title: string): Axis {
  return { type: "linear", domain: [0, 1], ticks: [0, 0.2, 0.4, 0.6, 0.8, 1], title, format: percent };
}

/** A log scale that holds some times. */
export function timeAxis(title: string, times: readonly number[]): Axis {
  return logAxis(`${title} (log scale)`, times, duration);
}

/** A log scale that holds those of the values that it can. It puts 0 and infinity at its ends. */
export function logAxis(title: string, values: readonly number[], format: Axis["format"]): Axis {
  const [least, most] = extent(values.filter((value) => value > 0)) ?? [1, 1];
  // At least a factor of 3 across, so that there are ticks, and a little room at each end.
  const room = Math.max(1.15, Math.sqrt(3 * least / most)), domain = [least / room, most * room] as const;
  const first = Math.floor(Math.log10(domain[0])), count = Math.ceil(Math.log10(domain[1])) - first + 1;
  const ticksAt = (digits: readonly number[], stride: number): number[] =>
    Array.from({ length: count }, (_, i) => first + i).filter((power) => power % stride === 0)
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((tick) => domain[0] <= tick && tick <= domain[1]);
  let ticks = [[1, 2, 3, 5], [1, 2, 5], [1, 3]].map((digits) => ticksAt(digits, 1))
    .find(({ length }) => length <= MOST_TICKS) ?? ticksAt([1], 1);
  for (let stride = 2; ticks.length > MOST_TICKS + 1; stride++) ticks = ticksAt([1], stride);
  return { type: "log", domain, ticks, title, format };
}

/** A linear scale from 0 that holds the values. */
export function lengthAxis(title: string, values: readonly number[]): Axis {
  return linearAxis(title, [0, 1.04 * (extent(values)?.[1] || 1)], decimal);
}

/** A linear scale with round ticks. */
export function linearAxis(title: string, domain: Axis["domain"], format: Axis["format"]): Axis {
  const span = domain[1] - domain[0], power = Math.floor(Math.log10(span / 4));
  const digit = [1, 2, 5].find((digit) => span / Number(`${digit}e${power}`) < MOST_TICKS) ?? 10;
  const step = Number(`${digit}e${power}`), first = Math.ceil(domain[0] / step);
  const count = Math.min(MOST_TICKS + 1, Math.floor(domain[1] / step) - first + 1);
  const ticks = Array.from({ length: count }, (_, i) => Number(((first + i) * step).toPrecision(12)));
  return { type: "linear", domain, ticks, title, format };
}

/**
 * A scale with a tick at each of some rising values, as far as their labels fit in a width. It is logarithmic if they
 * are spread more like powers than like multiples.
 */
export function valueAxis(title: string, values: readonly number[], width: number): Axis {
  const least = values[0]!, most = values.at(-1)!, isLog = least > 0 && most / least > Math.max(7, 1.5 * values.length);
  const place = (value: number): number =>
    isLog ? Math.log(value / least) / Math.log(most / least) : (value - least) / (most - least);
  const ticks: number[] = [];
  for (const value of values) {
    const last = ticks.at(-1), needed = widthOf(`${last}${value}`) / 2 + 10;
    if (last === undefined || (place(value) - place(last)) * width / 1.12 > needed) ticks.push(value);
  }
  const room = isLog ? Math.exp(0.06 * Math.log(most / least)) : 0.06 * (most - least);
  const domain = isLog ? [least / room, most * room] as const : [least - room, most + room] as const;
  return {
    type: isLog ? "log" : "linear",
    domain,
    ticks,
    title: isLog ? `${title} (log scale)` : title,
    format: String,
  };
}

/** The least and the greatest of the finite values, if there are any. */
export function extent(values: readonly number[]): [number, number] | undefined {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return undefined;
  return [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
}

/** The nearest value that an axis can show. */
export function clamped({ domain: [least, most] }: Axis, value: number): number {
  return Math.max(least, Math.min(most, value));
}
