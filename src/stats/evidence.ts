/** How often, at most, a comparison of equal planners calls any of its figures worse. */
export const FALSE_ALARMS = 0.01;

/** What a test says of a change. Each is a one-sided p-value. */
export interface Evidence {
  readonly rise: number;
  readonly fall: number;
  /** The least that either could have been, had the same values fallen otherwise between the two sides. */
  readonly least: number;
}

/**
 * The p-value that each of many tests must reach: Bonferroni's, with Tarone's refinement. A test that could not have
 * reached it, such as that of work which is the same on every seed, can raise no false alarm, and so takes no share.
 */
export function levelFor(tests: readonly Pick<Evidence, "least">[]): number {
  const leasts = Float64Array.from(tests, ({ least }) => least).sort();
  let shares = 1;
  while (shares < leasts.length && leasts[shares]! <= FALSE_ALARMS / shares) shares++;
  return FALSE_ALARMS / shares;
}
