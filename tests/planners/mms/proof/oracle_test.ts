// Rechecks proofs with the BigInt oracle, which shares no code with the checker.
import { loadScene } from "../../../../src/scene/load.ts";
import assert from "../../../support/assert.ts";
import { answered, SCENES } from "../../runs.ts";
import { freeRegions } from "../oracle/free_regions.ts";
import { Oracle } from "../oracle/oracle.ts";
import { box, solid, turn } from "../oracle/shapes.ts";

const QUARTER = Math.PI / 2, FULL = 2 * Math.PI, ORIGIN = [0, 0];
const angleOf = ({ quarter, tau }) => quarter * QUARTER + 2 * Math.atan(tau);
const wrapped = (angle) => (angle % FULL + FULL) % FULL;
const widthOf = ({ from, to }) => wrapped(angleOf(to) - angleOf(from));

/** Few bits keep BigInt quick. They move the rotation by under 1e-6, which `staysInside` allows for. */
function rotationAt(angle) {
  const quarter = Math.floor(wrapped(angle) / QUARTER);
  return turn(quarter, Math.round(2 ** 22 * Math.tan((wrapped(angle) - quarter * QUARTER) / 2)) / 2 ** 22);
}

function staysInside(robot, ring, halfAngle) {
  const bounds = { min: [-1, -1], max: [1, 1] }, at = (tau) => ({ tau, position: ORIGIN }), most = halfAngle + 2e-6;
  const oracle = new Oracle({
    bounds,
    confine: "reference",
    robot: ring,
    obstacles: [solid(box(-9, -9, 9, 9), robot)],
  });
  return oracle.isFree(turn(0), ORIGIN) && oracle.provesMotionFree(0, at(0), at(Math.tan(most / 2)), 8) &&
    oracle.provesMotionFree(3, at(1), at(Math.tan((QUARTER - most) / 2)), 8);
}

/** Gives a function from a position to its region in an interval. Each free position sees a point of its region. */
function regionFinder(scene, { cores }, interval) {
  if (interval.core === null) return () => 0;
  const { ring } = cores[interval.core], oracle = new Oracle({ ...scene, robot: ring });
  assert.ok(staysInside(scene.robot, ring, widthOf(interval) / 2));
  const middle = rotationAt(angleOf(interval.from) + widthOf(interval) / 2), regions = freeRegions(oracle, middle);
  return (position) => {
    const region = regions.findIndex((points) =>
      points.some((point) => oracle.isTranslationFree(middle, position, point))
    );
    assert.notEqual(region, -1);
    return region;
  };
}

function arePartedByOracle(scene, proof) {
  const { intervals } = proof, oracle = new Oracle(scene), links = [];
  const finders = intervals.map((interval) => regionFinder(scene, proof, interval));
  const nodeAt = (i, position) => `${i}/${finders[i](position)}`;
  intervals.forEach(({ to }, i) => {
    const next = (i + 1) % intervals.length;
    assert.deepEqual(to, intervals[next].from);
    for (const [point] of freeRegions(oracle, to)) links.push([nodeAt(i, point), nodeAt(next, point)]);
  });
  const [start, goal] = [scene.queries[0].start, scene.queries[0].goal].map(([x, y, theta]) =>
    nodeAt(intervals.findIndex((interval) => wrapped(theta - angleOf(interval.from)) <= widthOf(interval)), [x, y])
  );
  const reached = new Set([start]);
  for (const node of reached) {
    for (const link of links) if (link.includes(node)) link.forEach((end) => reached.add(end));
  }
  return !reached.has(goal);
}

for (const name of ["cannot-turn-round", "ladder-too-long-1e-1", "walls-meet-at-a-point"]) {
  Deno.test(`the oracle confirms the proof for ${name}`, async () => {
    const scene = await loadScene(`${SCENES}impossible/${name}.json`), { proof } = answered("mms-guided", {}, scene);
    assert.deepEqual(proof.pivot, ORIGIN);
    assert.ok(arePartedByOracle(scene, proof));
    const bare = { ...proof, intervals: proof.intervals.map((interval) => ({ ...interval, core: null })) };
    if (name === "walls-meet-at-a-point") assert.ok(!arePartedByOracle(scene, bare));
  });
}
