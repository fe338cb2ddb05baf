// The one place that names the assertion library, so that a swap touches one file.
import assert from "node:assert/strict";

export { assert };
export default assert;

/** Asserts that a number is within `tolerance` of the expected one. NaN never is. */
export function assertClose(actual, expected, tolerance = 1e-9) {
  assert.ok(
    actual === expected || Math.abs(actual - expected) <= tolerance,
    `expected ${expected} ± ${tolerance}, but got ${actual}`,
  );
}

/** Asserts that a call is refused with our own error, whose message matches. */
export function assertRefused(call, message) {
  assert.throws(call, { name: "InputError", message });
}
