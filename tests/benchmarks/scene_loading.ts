// How the time to read and validate a scene grows with its vertices, for shapes that are hard on different checks.
// usage: deno run -A tests/benchmarks/scene_loading.ts
import { parseScene } from "../../src/scene/parse.ts";
import { parseDocument } from "../../src/support/document.ts";
import { box, door } from "../scene/door.ts";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const tiles = (count) =>
  times(count / 4, (i) => box(20 + i % 100, 2 * Math.floor(i / 100), 20.5 + i % 100, 2 * Math.floor(i / 100) + 1));

const OBSTACLES = {
  "many obstacles": (count) => tiles(count).map((outer) => ({ outer })),
  "many holes": (count) => [{ outer: box(15, -1, 200, count), holes: tiles(count) }],
  "a star": (count) => [{
    outer: times(count, (i) => [Math.cos, Math.sin].map((f) => 200 + (i % 2 ? 1 : 100) * f(2 * Math.PI * i / count))),
  }],
};

function milliseconds(obstacles) {
  const text = JSON.stringify(door({ obstacles }));
  return Math.min(...times(3, () => {
    const began = performance.now();
    parseScene(parseDocument(text, "scene.json").data);
    return performance.now() - began;
  }));
}

console.table(
  Object.entries(OBSTACLES).map(([shape, make]) => {
    const [small, large] = [10_000, 100_000].map((count) => milliseconds(make(count)));
    return {
      shape,
      "10,000 (ms)": Math.round(small),
      "100,000 (ms)": Math.round(large),
      ratio: Math.round(large / small),
    };
  }),
);
