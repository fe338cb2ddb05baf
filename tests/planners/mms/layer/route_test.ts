import * as fc from "fast-check";
import { CollisionChecker } from "../../../../src/geometry/collision.ts";
import { Layer } from "../../../../src/planners/mms/layer/layer.ts";
import { routeInLayer } from "../../../../src/planners/mms/layer/route.ts";
import { seededRandom } from "../../../../src/support/random.ts";
import assert from "../../../support/assert.ts";
import { Oracle } from "../oracle/oracle.ts";
import { property } from "../oracle/property.ts";
import { assertRoute, inUnits, otherUnits, pairsInOneCell } from "../oracle/routes.ts";
import { stageOf } from "../oracle/shapes.ts";
import { layerCases } from "../oracle/trouble.ts";

function assertJoined(world, rotation, pairs) {
  const stage = stageOf(world), layer = new Layer(stage, rotation), oracle = new Oracle(world);
  const { workspace } = stage, checker = new CollisionChecker(workspace);
  const options = { checker, berth: { widest: workspace.radius / 16, noise: 8 * workspace.margin }, greed: 1 };
  for (const [from, to] of pairs) {
    const cell = layer.cellAt(from), start = [...from, layer.angle], goal = [...to, layer.angle];
    assert.ok(cell !== undefined && cell === layer.cellAt(to), `${from} and ${to} are not in one cell`);
    const route = routeInLayer(cell, start, goal, options);
    assertRoute(world, start, goal, route);
    const positions = [start, ...route].map(([x, y]) => [x, y]);
    assert.ok(route.every((_, i) => oracle.isTranslationFree(rotation, positions[i], positions[i + 1])));
  }
}

property(
  "points in one cell of a layer are joined by a path that passes the check",
  fc.tuple(layerCases({ isPlain: true }), otherUnits),
  ([{ world, rotation }, units]) => {
    const layer = new Layer(stageOf(world), rotation), random = seededRandom(1);
    const points = layer.cells.flatMap((cell) => Array.from({ length: 5 }, () => cell.randomPoint(random)));
    const pairs = pairsInOneCell(points, (point) => layer.cellAt(point)), image = inUnits(world, units);
    assertJoined(world, rotation, pairs);
    if (image) assertJoined(image.world, rotation, pairs.map((pair) => pair.map(image.point)));
    return pairs.length > 0;
  },
  1 / 2,
);
