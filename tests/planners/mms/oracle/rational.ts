// Rationals as [numerator, denominator] in BigInt. The denominator is positive, and nothing is reduced.

export const ZERO = [0n, 1n], ONE = [1n, 1n];

/** The rational that a double is, with the least denominator. A rational stays as it is. */
export function exact(value) {
  if (typeof value !== "number") return value;
  let doublings = 0;
  for (; !Number.isInteger(value); value *= 2) doublings++;
  return [BigInt(value), 1n << BigInt(doublings)];
}

export const ratio = (n, d) => d < 0n ? [-n, -d] : [n, d];
export const plus = (a, b) => a[1] === b[1] ? [a[0] + b[0], a[1]] : [a[0] * b[1] + b[0] * a[1], a[1] * b[1]];
export const minus = (a, b) => plus(a, [-b[0], b[1]]);
export const times = (a, b) => [a[0] * b[0], a[1] * b[1]];
export const mean = (a, b) => times(plus(a, b), [1n, 2n]);
export const signOf = (n) => Number(n > 0n) - Number(n < 0n);
export const compare = (a, b) => signOf(a[0] * b[1] - b[0] * a[1]);

/** In order, each value once. */
export function distinct(values) {
  return values.toSorted(compare).filter((value, i, all) => i === 0 || compare(all[i - 1], value) < 0);
}

/** A rational with a small denominator, strictly between two others. */
export function between(low, high) {
  const middle = mean(low, high);
  for (let bits = 4n;; bits *= 2n) {
    const short = [(middle[0] << bits) / middle[1], 1n << bits];
    if (compare(low, short) < 0 && compare(short, high) < 0) return short;
  }
}

/** The point at the share α of a segment. Its coordinates, and α, may be doubles or rationals. */
export function along(from, to, alpha) {
  return [0, 1].map((i) => plus(exact(from[i]), times(exact(alpha), minus(exact(to[i]), exact(from[i])))));
}

/** A double that is within one unit in the last place, and is the rational itself if that is a double. */
export function rounded([n, d]) {
  const shift = 80 + 4 * (d.toString(16).length - n.toString(16).length), half = shift >> 1;
  return Number((n << BigInt(shift)) / d) / 2 ** half / 2 ** (shift - half);
}

const double = new Float64Array(1), bits = new BigInt64Array(double.buffer);

/** The next double above (1) or below (-1) a value, or the value itself (0). */
export function nudged(value, way) {
  if (value === 0) return way * Number.MIN_VALUE;
  double[0] = value;
  bits[0] += BigInt(value > 0 ? way : -way);
  return double[0];
}
