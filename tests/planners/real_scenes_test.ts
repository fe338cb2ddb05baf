import { join } from "node:path";
import { pathToFileURL } from "node:url";
import assert from "../support/assert.ts";
import { needsShared } from "../support/needs.ts";
import { prepared, scenesIn } from "./runs.ts";

const real = needsShared("scenes/real"), referee = needsShared("referee");

for (const name of ["mms", "mms-guided"]) {
  Deno.test({
    name: `${name} answers every query of the real scenes with a path that the referee accepts`,
    ignore: !real || !referee,
    async fn() {
      const { faultOf } = await import(pathToFileURL(join(referee, "referee.ts")).href);
      for (const scene of await scenesIn(real)) {
        const { solver } = prepared(name, {}, scene, { limit: 2e7 });
        for (const query of scene.queries) {
          const { status, path } = solver.answer(query);
          assert.equal(status, "solved", scene.name);
          assert.equal(faultOf(scene, path, query), undefined, scene.name);
        }
      }
    },
  });
}
