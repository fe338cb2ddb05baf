import { assertBadInput, inFolder, LAUNCH } from "../support/cli.ts";
import { commandFor, OVERSIZED } from "./oversized.ts";

// The deadline only ends a reader that would take hours. tests/benchmarks/input_limits.ts measures the times.
const HEAP_MB = 768, DEADLINE_MS = 120_000;

for (const [name, [message, make]] of Object.entries(OVERSIZED)) {
  Deno.test(`refused within a cap on memory: ${name}`, async () => {
    const files = make(),
      args = [...LAUNCH.toSpliced(1, 0, `--v8-flags=--max-old-space-size=${HEAP_MB}`), ...commandFor(files)];
    const { code, stdout, stderr } = await inFolder(
      files,
      (cwd) => new Deno.Command(Deno.execPath(), { args, cwd, signal: AbortSignal.timeout(DEADLINE_MS) }).output(),
    );
    assertBadInput({ code, stdout: await new Blob([stdout]).text(), stderr: await new Blob([stderr]).text() }, message);
  });
}
