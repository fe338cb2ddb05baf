// Generators of layers and slabs that favour trouble. Everything is drawn on a small grid, where edges overlap and fits
// are exact. It is then tilted, scaled and shifted, and some coordinates are moved by one unit in the last place.
import * as fc from "fast-check";
import { faultOfRobot } from "../../../../src/scene/parse.ts";
import { faultOfPolygon } from "../../../../src/scene/polygon_check.ts";
import { nudged } from "./rational.ts";
import { box, mappedWorld, solid, turn } from "./shapes.ts";

const SIDE = 8;
const evenly = (min, max) => fc.noBias(fc.integer({ min, max }));
const oneOf = (...choices) => evenly(0, choices.length - 1).map((i) => choices[i]);
const pointIn = (min, max) => fc.tuple(evenly(min, max), evenly(min, max));
const moved = (ring, [dx, dy]) => ring.map(([x, y]) => [x + dx, y + dy]);

/** A ring of about this size, with a vertex at the origin. It may not be simple. */
function ringOf(size) {
  const extent = pointIn(1, size);
  const starShaped = (points) => {
    const bearing = ([x, y]) => Math.atan2(y - size / 2 - 0.1, x - size / 2 - 0.2);
    return [[0, 0], ...points].sort((a, b) => bearing(a) - bearing(b));
  };
  const shape = fc.oneof(
    { weight: 4, arbitrary: extent.map(([w, h]) => box(0, 0, w, h)) },
    { weight: 2, arbitrary: fc.tuple(extent, pointIn(-size, size)).map((points) => [[0, 0], ...points]) },
    { weight: 2, arbitrary: fc.array(pointIn(0, size), { minLength: 3, maxLength: 6 }).map(starShaped) },
    { weight: 1, arbitrary: extent.map(([w, h]) => [[0, 0], [w + 1, 0], [w + 1, 1], [1, 1], [1, h + 1], [0, h + 1]]) },
    { weight: 1, arbitrary: oneOf([[0, 0], [1, -1], [2, 0], [1, 1]], [[0, 0], [2, 1], [0, 2], [1, 1]]) },
  );
  const untidy = oneOf(
    (ring) => ring,
    (ring) => ring.toReversed(),
    (ring) => ring.map(([x, y]) => [0 - y, x]),
    (ring) => [...ring, ring[0]],
    ([a, b, ...rest]) => [a, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], b, b, ...rest],
  );
  return fc.tuple(shape, untidy).map(([ring, change]) => change(ring));
}

const placedRing = (size, min, max) => fc.tuple(ringOf(size), pointIn(min, max)).map(([ring, at]) => moved(ring, at));

/** It leaves room for islands within cells. */
const smallRobot = ringOf(2).map((ring) => ring.map(([x, y]) => [x / 4, y / 4]));

/** Upright in a corridor as wide as it is long, it makes two critical curves tangent. */
const needle = oneOf(2, 2, 3).map((length) => [[0, 0], [0.5, 1], [0, length], [-0.25, 0.5]]);

/** Pieces on a small lattice, which share edges, meet in a T, fan out from a point and cover each other. */
const mosaic = oneOf(2, 2, 3).chain((size) => {
  const point = pointIn(0, size), triangle = fc.tuple(point, point, point);
  const block = fc.tuple(point, point).map(([from, to]) => box(...from, ...to));
  const tile = fc.tuple(pointIn(0, size - 1), evenly(0, 5)).map(([at, cut]) =>
    moved(box(0, 0, 1, 1).toSpliced(cut, 1), at)
  );
  const pieces = fc.array(fc.oneof(triangle, block, tile, tile, placedRing(2, 0, 1)), { minLength: 3, maxLength: 6 });
  return fc.tuple(pieces, oneOf(1, 2), pointIn(0, 4))
    .map(([rings, step, at]) => rings.map((ring) => solid(moved(ring.map(([x, y]) => [step * x, step * y]), at))));
});

/** A block, a mosaic, a corridor, a wall with a door, or a block with holes, which may touch or be plugged. */
const obstacles = fc.oneof(
  { weight: 7, arbitrary: placedRing(3, -1, SIDE - 1).map((ring) => [solid(ring)]) },
  { weight: 4, arbitrary: mosaic },
  {
    weight: 2,
    arbitrary: fc.tuple(evenly(2, 4), oneOf(2, 2, 3))
      .map(([y, width]) => [solid(box(0, y - 1, SIDE, y)), solid(box(0, y + width, SIDE, y + width + 1))]),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(pointIn(2, 5), evenly(1, 3), evenly(0, 1)).map(([[x, y], width, isPointed]) => [
      solid(isPointed ? [[x - 1, 0], [x + 1, 0], [x, y]] : box(x, 0, x + 1, y)),
      solid(box(x, y + width, x + 1, SIDE + 1)),
    ]),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(pointIn(-1, 1), fc.array(placedRing(5, 0, 4), { minLength: 1, maxLength: 3 }), evenly(0, 3))
      .map(([at, holes, plug]) => [
        solid(moved(box(0, 0, 7, 7), at), ...holes),
        ...holes.slice(plug, plug + 1).filter(() => holes.length > 1).map((hole) => solid(hole)),
      ]),
  },
);

/** The robot is drawn as it lies at τ = p/q. Enlarging all by p² + q² keeps its own coordinates whole. */
const tilt = oneOf([0, 1], [0, 1], [0, 1], [1, 2], [1, 2], [1, 4], [1, 3], [2, 3]);

const nudge = fc.record({
  ring: evenly(0, 11),
  vertex: evenly(0, 7),
  axis: evenly(0, 1),
  way: oneOf(1, -1),
  isEdge: fc.boolean(),
});

/** @param isPlain Keeps to small whole numbers and quarters, among which no passage is as narrow as the margin. */
function drawing({ isPlain, mostObstacles = 3, hasMosaic }) {
  return fc.record({
    confine: oneOf("body", "reference"),
    robot: fc.oneof(ringOf(2), ringOf(2), ringOf(3), smallRobot, needle),
    arm: oneOf([0, 0], [0, 0], [-1, -1], [-1, 0], [-0.5, -0.5], [2, 1], [30, -40]),
    obstacles: hasMosaic
      ? fc.tuple(mosaic, obstacles)
      : fc.array(obstacles, { minLength: 1, maxLength: mostObstacles }),
    tilt,
    quarter: evenly(0, 3),
    unit: isPlain ? oneOf(1, 1, 2 ** -20, 1000) : oneOf(1, 1, 1, 1, 2 ** -20, 1e-6, 0.1, 1000.1),
    shift: isPlain ? oneOf(0, -4) : oneOf(0, 0, 0, -4, -4, -3, 2 ** 22, 4_500_000.1),
    nudges: isPlain ? fc.constant([]) : fc.oneof(fc.constant([]), fc.array(nudge, { minLength: 1, maxLength: 3 })),
  });
}

/** A rotation, as a function of the one at which the robot lies on the grid. */
function rotationChoice(isPlain) {
  const eighths = evenly(0, 7).map((i) => () => i / 8), aligned = fc.constant((tau) => tau);
  const tau = isPlain ? fc.oneof(eighths, fc.constant((tau) => Math.round(16 * tau) / 16)) : fc.oneof(
    { weight: 5, arbitrary: aligned },
    { weight: 1, arbitrary: oneOf(1, -1).map((way) => (tau) => Math.abs(nudged(tau, way))) },
    { weight: 1, arbitrary: oneOf(0, nudged(1, -1), Math.SQRT2 - 1, 2 ** -60).map((tau) => () => tau) },
    { weight: 1, arbitrary: eighths },
    { weight: 1, arbitrary: evenly(1, 9972).map((i) => () => i / 9973) },
  );
  return fc.tuple(oneOf(0, 0, 1, 2, 3), tau)
    .map(([quarters, tauOf]) => ({ quarter, tilt: [p, q] }) => turn((quarter + quarters) & 3, tauOf(p / q)));
}

/** Two grid points: in any direction, along an axis, or the same. */
const gridSegment = fc.tuple(pointIn(0, 2 * SIDE), pointIn(0, 2 * SIDE), oneOf(2, 2, 1), evenly(0, 7))
  .map(([from, to, step, kind]) => {
    const ends = kind < 3 ? [from, to] : [from, [[to[0], from[1]], [from[0], to[1]]][kind % 2]];
    return (kind === 7 ? [from, from] : ends).map((point) => point.map((value) => step * Math.floor(value / step) / 2));
  });

/** The world of a drawing, and `segmentAt`, which finds the positions that put the robot near two grid points. */
function build({ confine, robot, arm, obstacles, tilt: [p, q], quarter, unit, shift, nudges }) {
  const size = p * p + q * q, isFar = arm[0] > SIDE;
  const place = (point) => point.map((value) => (value + shift) * size * unit);
  const untilt = ([x, y]) => {
    for (let i = 0; i < quarter; i++) [x, y] = [y, 0 - x];
    return [((q * q - p * p) * x + 2 * p * q * y) * unit, ((q * q - p * p) * y - 2 * p * q * x) * unit];
  };
  const bounds = { min: [0, 0], max: [SIDE, SIDE] };
  const world = mappedWorld(
    { bounds, confine: isFar ? "body" : confine, robot: moved(robot, arm), obstacles: obstacles.flat() },
    place,
    untilt,
  );
  const { min, max } = world.bounds;
  const rings = [world.robot, ...world.obstacles.flatMap(({ outer, holes }) => [outer, ...holes]), [min, max]];
  for (const { ring, vertex, axis, way, isEdge } of nudges) {
    const points = rings[ring % rings.length], chosen = points[vertex % points.length], value = chosen[axis];
    for (const point of isEdge ? points : [chosen]) if (point[axis] === value) point[axis] = nudged(value, way);
  }
  world.obstacles = world.obstacles.filter(({ outer }) => !faultOfPolygon(solid(outer))).map(({ outer, holes }) =>
    holes.reduce(
      (kept, hole) => faultOfPolygon(solid(outer, ...kept.holes, hole)) ? kept : solid(outer, ...kept.holes, hole),
      solid(outer),
    )
  );

  const segmentAt = (rotation, ends) => {
    const angle = (rotation.quarter - quarter) * Math.PI / 2 + 2 * (Math.atan(rotation.tau) - Math.atan(p / q));
    const [x, y] = isFar ? arm : [0, 0], cos = Math.cos(angle), sin = Math.sin(angle);
    const positions = moved(ends, [Math.round(sin * y - cos * x), -Math.round(sin * x + cos * y)]).map(place);
    return isFar
      ? positions
      : positions.map((point) => point.map((value, i) => Math.min(max[i], Math.max(min[i], value))));
  };
  return { world, segmentAt };
}

const hasRobot = ({ world }) => faultOfRobot(world.robot) === undefined;

/** `{world, rotation, segments}`, with segments along which to probe the layer. */
export function layerCases(options = {}) {
  const segments = fc.array(gridSegment, { minLength: 2, maxLength: 2 });
  return fc.tuple(drawing(options), rotationChoice(options.isPlain), segments).map(([drawn, choose, segments]) => {
    const { world, segmentAt } = build(drawn), rotation = choose(drawn);
    return { world, rotation, segments: segments.map((ends) => segmentAt(rotation, ends)) };
  }).filter(hasRobot);
}

/** `{world, segment, rotations, picks}`: rotations at which to probe the slab, and numbers to choose more by. */
export function slabCases(options = {}) {
  const choice = rotationChoice(options.isPlain), picks = fc.tuple(evenly(0, 999), evenly(0, 999));
  return fc.tuple(drawing(options), fc.tuple(choice, choice, choice), gridSegment, evenly(0, 3), picks)
    .map(([drawn, choices, ends, kind, picks]) => {
      const { world, segmentAt } = build(drawn), [first, last, other] = choices.map((choose) => choose(drawn));
      const [from, to] = segmentAt(first, ends), region = { first, last: kind === 0 ? first : last };
      return { world, segment: { from, to, region }, rotations: [first, region.last, other], picks };
    }).filter(hasRobot);
}
