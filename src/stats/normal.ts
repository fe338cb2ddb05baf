/** Beyond this the series would lose the tail's digits to cancellation. */
const SERIES_END = 4;

/** The chance that a standard normal variable exceeds z. */
export function normalTail(z: number): number {
  if (z < 0) return 1 - normalTail(-z);
  const density = Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  if (z > SERIES_END) {
    // Laplace's continued fraction, which keeps its relative precision far out.
    let fraction = z;
    for (let depth = 60; depth > 0; depth--) fraction = z + depth / fraction;
    return density / fraction;
  }
  // The integral from 0 to z is the density times z + z³/3 + z⁵/(3·5) + …
  let sum = 0;
  for (let term = z, odd = 3; sum + term !== sum; term *= z * z / odd, odd += 2) sum += term;
  return 0.5 - density * sum;
}

/** The z that a standard normal variable exceeds with a given chance, of at most a half. */
export function normalScore(tail: number): number {
  let low = 0, high = 40;
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (normalTail(middle) > tail) low = middle;
    else high = middle;
  }
  return high;
}
