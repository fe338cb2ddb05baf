import { Grid } from "../../../src/scene/formats/regions/grid.ts";
import { faultOfPolygon } from "../../../src/scene/polygon_check.ts";
import { seededRandom } from "../../../src/support/random.ts";
import { assert, assertClose } from "../../support/assert.ts";
import { box } from "../door.ts";
import { areaOf } from "./measures.ts";

const grid = new Grid(100), STEP = 1e-7;

Deno.test("rings that cross within a few steps of the grid still give valid polygons", () => {
  const random = seededRandom(1);
  const coordinates = [() => STEP * random.below(12), () => 10 * random.below(4) + STEP * random.below(4)];
  for (let trial = 0; trial < 1000; trial++) {
    const coordinate = coordinates[trial % 2],
      ring = () => Array.from({ length: 7 }, () => [coordinate(), coordinate()]);
    const rings = [ring(), ring()], polygons = new Grid(100).polygons(rings, trial % 4 < 2 ? "evenodd" : "nonzero");
    assert.deepEqual(polygons.map(faultOfPolygon).filter(Boolean), [], JSON.stringify(rings));
  }
});

Deno.test("an island in a hole is a polygon of its own, and each hole goes to the polygon round it", () => {
  const rings = [1, 2, 3, 4].map((i) => box(i, i, 20 - i, 20 - i));
  const areas = grid.polygons([...rings, box(5, 1.2, 6, 1.8)], "evenodd").map((polygon) => areaOf([polygon]));
  assert.equal(areas.length, 2);
  assertClose(areas[0], 18 * 18 - 16 * 16 - 0.6);
  assertClose(areas[1], 14 * 14 - 12 * 12);
});

Deno.test("regions grow, shrink and intersect as boxes do", () => {
  const frame = grid.union([box(0, 0, 10, 10), box(3, 3, 7, 7).reverse()]),
    area = (region) => areaOf(grid.polygons(region));
  assert.deepEqual([area(grid.grown(frame, 1)), area(grid.grown(frame, -1))], [144 - 4, 64 - 36]);
  assert.equal(area(grid.intersection(frame, [box(5, 5, 20, 20)])), 25 - 4);
  assert.deepEqual(grid.outside([[[0, 5], [12, 5]], [[0, 0], [10, 0]]], frame), [[[3, 5], [7, 5]], [[10, 5], [12, 5]]]);
});
