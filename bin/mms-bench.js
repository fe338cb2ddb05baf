#!/usr/bin/env node
// The command that npm installs. It starts Deno's binary itself, since Deno's own launcher passes on no signal.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";

const own = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function fail(cause) {
  const { deno } = JSON.parse(readFileSync(own("package.json"), "utf8")).peerDependencies;
  console.error(`error: Deno can't be started (${cause.message.split("\n")[0]}); run npm i -g deno@${deno}`);
  process.exit(2);
}

function denoBinary() {
  try {
    // This puts the binary in place if npm ran no install script.
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch (error) {
    return fail(error);
  }
}

// The first start fetches the libraries, which a person should see and a log need not.
const volume = process.stderr.isTTY ? [] : ["--quiet"];
// The lock is frozen, as an installed package may be read-only.
const flags = [...volume, "-RWES", "--allow-run", "--frozen", "--config", own("deno.json")];
const args = [`--launcher=${process.pid}`, ...process.argv.slice(2)];
const deno = spawn(denoBinary(), ["run", ...flags, own("src/cli/main.ts"), ...args], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
// Windows sends Ctrl-C to both of us, and would take a signal from here as an order to kill.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => process.platform === "win32" || deno.kill(signal));
}
deno.on("error", fail);
deno.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
