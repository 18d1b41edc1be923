// Times whole processes.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import pty from "@lydell/node-pty";

const env = { ...process.env };
// NODE_EXTRA_CA_CERTS doubles Node's start-up time, and few users set it. With CI set, `review` exits.
delete env.NODE_EXTRA_CA_CERTS;
delete env.CI;

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const omnigraph = (...args) => ({
  args: [here("../dist/cli/omnigraph.js"), "schema", ...args.flat()],
});

function run({ program = process.execPath, args, env: own }, fourth = "ignore") {
  const result = spawnSync(program, args, {
    env: { ...env, ...own },
    stdio: ["ignore", "pipe", "pipe", fourth],
    maxBuffer: 2 ** 30,
  });
  if (result.status !== 0)
    throw new Error(`${program} ${args.join(" ")} failed:\n${result.stderr}`);
  return result;
}

function timeToExit(work) {
  work.before?.();
  const start = performance.now();
  run(work);
  return performance.now() - start;
}

/** The time until a program in a terminal has drawn `marker`. */
function timeToFrame({ args, marker }) {
  const start = performance.now();
  const child = pty.spawn(process.execPath, args, {
    cols: 80,
    rows: 24,
    env: { ...env, TERM: "xterm" },
  });
  let [screen, elapsed] = ["", undefined];
  child.onData((text) => {
    if (elapsed !== undefined || !(screen += text).includes(marker)) return;
    elapsed = performance.now() - start;
    child.kill();
  });
  return new Promise((resolve, reject) =>
    child.onExit(() =>
      elapsed === undefined ? reject(new Error(`No frame:\n${screen}`)) : resolve(elapsed),
    ),
  );
}

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The median milliseconds of each process. They take turns, so that a slow period affects them all. */
export async function medians(processes, rounds) {
  const samples = processes.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, work] of processes.entries())
      samples[index].push(work.marker ? await timeToFrame(work) : timeToExit(work));
  return samples.map(median);
}

export function peakMegabytes({ args, ...work }) {
  work.before?.();
  const preload = here("peak-memory.cjs");
  return Number(run({ ...work, args: ["--require", preload, ...args] }, "pipe").output[3]) / 1024;
}
