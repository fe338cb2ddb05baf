// What some tests need beyond a checkout. Without it they are skipped with a notice, except in CI, where they fail.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder beside the checkout that holds other people's scenes and the referee. */
export const SHARED = fileURLToPath(new URL("../../../shared", import.meta.url));

/**
 * Whether a test that needs `what` can run: `Deno.test({ name, ignore: !needs("a browser", found), fn })`.
 * @throws if it can't and CI=true.
 */
export function needs(what, isPresent) {
  if (isPresent) return true;
  if (Deno.env.get("CI") === "true") throw new Error(`CI may skip no test, but it lacks ${what}`);
  console.warn(`Skipping the tests that need ${what}, which this machine lacks.`);
  return false;
}

/** The path of a file or folder in ../shared, or undefined if tests that need it must be skipped. */
export function needsShared(relative) {
  const path = join(SHARED, relative);
  return needs(`../shared/${relative}`, existsSync(path)) ? path : undefined;
}

/** The path of the first of these programs that is on PATH, or undefined if tests that need it must be skipped. */
export function needsProgram(...names) {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  const path = names.flatMap((name) => folders.map((folder) => join(folder, name))).find((file) => existsSync(file));
  return needs(names.join(" or "), path !== undefined) ? path : undefined;
}
