// Measures of polygons, by formulas that share nothing with the readers.
import { loadScene } from "../../../src/scene/load.ts";
import { assert, assertClose } from "../../support/assert.ts";
import { inFolder } from "../../support/cli.ts";

/** The scene of the first of some files, with its notes. */
export function read(files) {
  return inFolder(files, async (folder) => {
    const notes = [], scene = await loadScene(`${folder}/${Object.keys(files)[0]}`, (note) => notes.push(note));
    return { ...scene, notes: notes.map((note) => note.slice(note.indexOf(": ") + 2)) };
  });
}

export function assertUnread(files, message) {
  return assert.rejects(read(files), { name: "InputError", message });
}

/** The area of polygons that don't overlap. */
export function areaOf(polygons) {
  const area = (ring) =>
    Math.abs(ring.reduce((sum, [x, y], i) => sum + ring.at(i - 1)[0] * y - ring.at(i - 1)[1] * x, 0)) / 2;
  return polygons.reduce(
    (sum, { outer, holes }) => holes.reduce((rest, hole) => rest - area(hole), sum + area(outer)),
    0,
  );
}

/** How often a ring winds round a point, by the sum of the angles that its edges subtend. */
export function winding(ring, [x, y]) {
  const angles = ring.map(([bx, by], i) => {
    const [ax, ay] = ring.at(i - 1);
    return Math.atan2((ax - x) * (by - y) - (ay - y) * (bx - x), (ax - x) * (bx - x) + (ay - y) * (by - y));
  });
  return Math.round(angles.reduce((sum, angle) => sum + angle, 0) / (2 * Math.PI));
}

export function covers(polygons, point) {
  return polygons.some(({ outer, holes }) => winding(outer, point) && !holes.some((hole) => winding(hole, point)));
}

/** Asserts that two lists have the same numbers, at any depth. */
export function assertAllClose(actual, expected, tolerance = 1e-6) {
  const [numbers, wanted] = [actual, expected].map((list) => list.flat(Infinity));
  assert.equal(numbers.length, wanted.length, JSON.stringify(actual));
  for (const [i, number] of numbers.entries()) assertClose(number, wanted[i], tolerance);
}

/** Asserts that a ring has these corners, in any order. */
export function assertCorners(ring, corners, tolerance = 1e-6) {
  const sorted = (points) => points.toSorted((a, b) => Math.abs(a[0] - b[0]) > tolerance ? a[0] - b[0] : a[1] - b[1]);
  assertAllClose(sorted(ring), sorted(corners), tolerance);
}
