// The time and the memory that it takes to refuse each oversized file, beside those of checking a small scene.
// It needs GNU time and Linux's prlimit. usage: deno run -A tests/benchmarks/input_limits.ts [PART_OF_A_NAME]
import { door } from "../scene/door.ts";
import { commandFor, OVERSIZED } from "../scene/oversized.ts";
import { inFolder, LAUNCH } from "../support/cli.ts";

const CAPS = ["timeout", "20", "prlimit", `--data=${2 ** 31}`];
const CASES = { "a small scene": [/valid/, () => ({ "a.json": JSON.stringify(door()) })], ...OVERSIZED };

const rows = {};
for (const [name, [answer, make]] of Object.entries(CASES).filter(([name]) => name.includes(Deno.args[0] ?? ""))) {
  const files = make(), args = ["-f", "%U %S %M", ...CAPS, Deno.execPath(), ...LAUNCH, ...commandFor(files)];
  const { stdout, stderr } = await inFolder(files, (cwd) => new Deno.Command("time", { args, cwd }).output());
  const text = await new Blob([stdout, stderr]).text();
  const [user, system, kilobytes] = text.trim().split("\n").at(-1).split(" ").map(Number);
  rows[name] = {
    answered: answer.test(text),
    "CPU (s)": +(user + system).toFixed(1),
    MB: Math.round(kilobytes / 1024),
  };
  if (!rows[name].answered) console.error(name, text.slice(0, 300));
}
console.table(rows);
