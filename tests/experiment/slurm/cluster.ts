// A real Slurm of one node. Its daemons bind every address, so they get a network of their own, with only loopback.
import { assert } from "../../support/assert.ts";
import { inFolder, LAUNCH } from "../../support/cli.ts";
import { needs, needsProgram } from "../../support/needs.ts";

/** With process ids of its own too, all of the cluster ends when its first process does. */
const UNSHARE = ["--net", "--uts", "--pid", "--fork", "--mount-proc", "--kill-child"];

const START = `
  set -e
  ip link set lo up; ip addr add 127.0.0.2/8 dev lo; hostname localhost
  mkdir state spool; mungekey -c -k "$PWD/munge.key"
  munged -F -f --key-file="$PWD/munge.key" --socket="$PWD/munge.sock" --pid-file="$PWD/munge.pid" \\
    --seed-file="$PWD/munge.seed" >>log 2>&1 &
  await() { for _ in $(seq 600); do if eval "$1" >/dev/null 2>&1; then return; fi; sleep 0.1; done; exit 1; }
  await '[ -S munge.sock ]'
  slurmctld -D -c >>log 2>&1 &
  await 'scontrol ping | grep UP'
  slurmd -D >>log 2>&1 &
  await 'sinfo -h -o %t | grep -x idle'
  echo ready; read -r _`;

const configOf = (folder) =>
  Object.entries({
    ClusterName: "test",
    SlurmctldHost: "localhost(127.0.0.1)",
    SlurmUser: "root",
    AuthInfo: `socket=${folder}/munge.sock`,
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool`,
    SlurmctldPidFile: `${folder}/slurmctld.pid`,
    SlurmdPidFile: `${folder}/slurmd.pid`,
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    MpiDefault: "none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1,sched_min_interval=0",
    SlurmdParameters: "config_overrides",
    NodeName: "localhost NodeAddr=127.0.0.1 CPUs=4",
    PartitionName: "main Nodes=ALL Default=YES State=UP",
  }).map(([key, value]) => `${key}=${value}\n`).join("");

/** Whether this machine can have such a cluster. */
export function needsSlurm() {
  return ["slurmctld", "munged", "ip", "unshare"].every((program) => needsProgram(program)) &&
    needs(
      "the right to make namespaces",
      new Deno.Command("unshare", { args: [...UNSHARE, "true"] }).outputSync().success,
    );
}

/** Calls `use` with `start(words, options)`, which starts a program on a new cluster's login node. */
export function onCluster(use) {
  return inFolder({}, async (folder) => {
    const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !/^(SLURM|SBATCH)_/.test(name));
    const env = { ...Object.fromEntries(inherited), SLURM_CONF: `${folder}/slurm.conf`, NO_COLOR: "1" };
    Deno.writeTextFileSync(env.SLURM_CONF, configOf(folder));
    const options = { env, clearEnv: true, stdout: "piped" }, started = [];
    const args = [...UNSHARE, "bash", "-c", START];
    const cluster = new Deno.Command("unshare", { ...options, args, cwd: folder, stdin: "piped" }).spawn();
    const output = cluster.stdout.getReader();
    const start = (words, more = {}) => {
      const args = ["--target", String(cluster.pid), "--net", "--uts", ...words];
      const all = { ...options, ...more, env: { ...env, ...more.env }, args, stdin: "null", stderr: "piped" };
      const child = new Deno.Command("nsenter", all).spawn(), decode = (bytes) => new TextDecoder().decode(bytes);
      const ended = child.output().then(({ code, stdout, stderr }) => ({
        code,
        stdout: decode(stdout),
        stderr: decode(stderr),
      }));
      started.push(child);
      return { ended, kill: (signal) => child.kill(signal) };
    };
    try {
      if ((await output.read()).done) assert.fail(`Slurm did not start:\n${Deno.readTextFileSync(`${folder}/log`)}`);
      return await use(start);
    } finally {
      await Promise.all(started.map((child) => child[Symbol.asyncDispose]()));
      await Promise.allSettled([cluster.stdin.close(), output.cancel(), cluster.status]);
    }
  });
}

/** The words that start `mms-bench`. */
export const MMS_BENCH = [Deno.execPath(), ...LAUNCH];
