import { faultOfPolygon } from "../../src/scene/polygon_check.ts";
import { seededRandom } from "../../src/support/random.ts";
import { assert } from "../support/assert.ts";
import { box } from "./door.ts";

// The oracles compare all pairs of edges. On a small grid their arithmetic is exact, and contacts are the rule.
const cross = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const edgesOf = (ring) => ring.map((point, i) => [point, ring[(i + 1) % ring.length]]);
const isOn = (p, [a, b]) => cross(a, b, p) === 0 && (a[0] - p[0]) * (b[0] - p[0]) + (a[1] - p[1]) * (b[1] - p[1]) <= 0;
const crosses = (e, f) => cross(...e, f[0]) * cross(...e, f[1]) < 0 && cross(...f, e[0]) * cross(...f, e[1]) < 0;

function isSimple(ring) {
  const edges = edgesOf(ring).filter(([a, b]) => String(a) !== String(b));
  return edges.length >= 3 && edges.every((e, i) =>
    edges.every((f, j) => {
      if (i === j || i === (j + 1) % edges.length) return true;
      if (j === (i + 1) % edges.length) return !isOn(e[0], f) && !isOn(f[1], e);
      return !crosses(e, f) && !isOn(e[0], f) && !isOn(e[1], f);
    })
  );
}

/** With no edges crossing, every face is met by a vertical line halfway between two columns of the grid. */
function areHolesApartAndInside(rings, size) {
  const all = rings.flatMap(edgesOf);
  if (all.some((e) => all.some((f) => crosses(e, f)))) return false;
  for (let x = 0.5; x < size; x++) {
    const heights = rings.map((ring) =>
      edgesOf(ring).filter(([a, b]) => a[0] < x !== b[0] < x)
        .map(([a, b]) => a[1] + (x - a[0]) * (b[1] - a[1]) / (b[0] - a[0]))
    );
    for (const y of heights.flat()) {
      const [outer, ...holes] = heights.map((ring) => ring.filter((height) => height < y + 1e-6).length % 2);
      if (holes.reduce((sum, inside) => sum + inside, 0) > outer) return false;
    }
  }
  return true;
}

const randomRing = (random, count, size) =>
  Array.from({ length: count }, () => [random.below(size + 1), random.below(size + 1)]);

Deno.test("a ring is accepted just when a comparison of all pairs finds it simple", () => {
  const random = seededRandom(1);
  let simple = 0;
  for (let trial = 0; trial < 20_000; trial++) {
    const outer = randomRing(random, random.below(9), 2 + random.below(5)), expected = isSimple(outer);
    assert.equal(faultOfPolygon({ outer, holes: [] }) === undefined, expected, JSON.stringify(outer));
    if (expected) simple++;
  }
  assert.ok(simple > 2000);
});

Deno.test("holes are accepted just when they lie apart and inside, touching or not", () => {
  const random = seededRandom(2), size = 4;
  function simpleRing(count) {
    while (true) {
      const ring = randomRing(random, count, size);
      if (isSimple(ring)) return ring;
    }
  }
  let valid = 0;
  for (let trial = 0; trial < 10_000; trial++) {
    const outer = trial % 2 ? box(0, 0, size, size) : simpleRing(3 + random.below(4));
    const holes = Array.from({ length: 1 + random.below(3) }, () => simpleRing(3 + random.below(2)));
    const expected = areHolesApartAndInside([outer, ...holes], size), fault = faultOfPolygon({ outer, holes });
    assert.equal(fault === undefined, expected, JSON.stringify({ outer, holes }));
    if (expected) valid++;
    else assert.ok(fault.hole < holes.length, "a hole is blamed");
  }
  assert.ok(valid > 1000);
});

Deno.test("a fault names its ring, its kind and its spot", () => {
  const outer = box(0, 0, 9, 9);
  for (
    const [polygon, hole, message] of [
      [{ outer: [] }, undefined, /0 distinct vertices/],
      [{ outer: [[0, 0], [1, 1], [0, 0], [1, 1]] }, undefined, /2 distinct vertices/],
      [{ outer: [[0, 0], [1, 1], [3, 3]] }, undefined, /on one line/],
      [{ outer: [[0, 0], [2, 2], [3, 3], [1, 1], [2, 2], [1, 1]] }, undefined, /on one line/],
      [{ outer: [[0, 0], [4, 2], [4, 0], [0, 2]] }, undefined, /crosses itself near \[2, 1\]/],
      [{ outer: [[0, 0], [4, 0], [4, 4], [2, 0], [0, 4]] }, undefined, /touches itself at \[2, 0\]/],
      [{ outer, holes: [box(1, 1, 2, 2), [[3, 3], [5, 5], [5, 3], [3, 5]]] }, 1, /crosses itself near \[4, 4\]/],
      [{ outer, holes: [box(1, 1, 2, 2), box(11, 1, 12, 2)] }, 1, /outside the outer ring near \[11, 1\]/],
      [{ outer, holes: [box(8, 1, 12, 2)] }, 0, /outside the outer ring near \[9, [12]\]/],
      [{ outer, holes: [box(1, 1, 3, 3), box(2, 2, 4, 4)] }, 1, /overlaps holes\[0\]/],
      [{ outer, holes: [box(2, 2, 3, 3), box(1, 1, 4, 4)] }, 0, /overlaps another near \[2, 2\]/],
    ]
  ) {
    const fault = faultOfPolygon({ holes: [], ...polygon });
    assert.match(fault.message, message);
    assert.equal(fault.hole, hole);
  }
});

Deno.test("the last bit decides whether a vertex touches an edge", () => {
  const notched = (y) => ({ outer: [[0, 0], [3, 3], [3, 9], [1, y], [0, 9]], holes: [] });
  assert.equal(faultOfPolygon(notched(1 + Number.EPSILON)), undefined);
  assert.match(faultOfPolygon(notched(1)).message, /touches itself/);
  assert.match(faultOfPolygon(notched(1 - Number.EPSILON)).message, /crosses itself/);
});

Deno.test("one fault is found in a star of 40,000 vertices", () => {
  const count = 40_000, at = (radius, i) => [Math.cos, Math.sin].map((f) => radius * f(2 * Math.PI * i / count));
  const outer = Array.from({ length: count }, (_, i) => at(i % 2 ? 1 : 100, i));
  assert.equal(faultOfPolygon({ outer, holes: [] }), undefined);
  assert.match(faultOfPolygon({ outer: outer.with(1000, at(100, 1003)), holes: [] }).message, /crosses itself/);
});
