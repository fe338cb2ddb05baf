// A project of its own that uses mms-bench: it makes scenes, measures planners on them, and writes a report.
// Copy this folder anywhere, point "links" in deno.json at mms-bench, and run `deno task start`.
import { loadExperiment, plan, renderReport, runExperiment, type Scene } from "@mms-bench/mms-bench";

/** A room, parted by a wall with a gap. The robot is 0.4 wide. */
function roomWith(gap: number): Scene {
  const wall = (low: number, high: number): Scene["obstacles"][number] => ({
    outer: [[4.5, low], [5.5, low], [5.5, high], [4.5, high]],
    holes: [],
  });
  return {
    name: `gap-${gap}`,
    bounds: { min: [0, 0], max: [10, 10] },
    confine: "body",
    robot: [[-1, -0.2], [1, -0.2], [1, 0.2], [-1, 0.2]],
    obstacles: [wall(0, 5 - gap / 2), wall(5 + gap / 2, 10)],
    queries: [{ start: [2, 2, 1.57], goal: [8, 8, 0] }],
  };
}

await Deno.mkdir("scenes", { recursive: true });
for (const scene of [2, 1].map(roomWith)) {
  console.log(`${scene.name}: ${plan(scene).status}`);
  await Deno.writeTextFile(`scenes/${scene.name}.json`, JSON.stringify(scene));
}

const results = await runExperiment(await loadExperiment("gaps.yaml"));
for (const { scene, label, solved, runs } of results.summary) console.log(`${scene}, ${label}: ${solved} of ${runs}`);
await Deno.writeTextFile("gaps.html", await renderReport([results]));
