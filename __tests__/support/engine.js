import { spawn, spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { findRelease, releaseOfVersion } from "../../src/engine/releases.js";
import { baseEnv, PROGRAM, workspace } from "./program.js";

const standInFile = (name) => fileURLToPath(new URL(`stand-in/${name}`, import.meta.url));

const servers = [];
afterAll(() => servers.forEach((server) => server.stdin.end()));

/** Gives the folder of its pipe. */
function serveStandIn(release) {
  const { root, path } = workspace();
  spawnSync("mkfifo", [path("calls")]);
  const env = { STAND_IN: root, STAND_IN_RELEASE: release };
  servers.push(
    spawn(process.execPath, [standInFile("serve.mjs")], {
      env,
      stdio: ["pipe", "inherit", "inherit"],
    }),
  );
  return root;
}

export function standIn(release) {
  let folder;
  return {
    name: `the stand-in as ${release}`,
    release,
    get script() {
      folder ??= serveStandIn(release);
      return `STAND_IN='${folder}' exec sh '${standInFile("omnigraph.sh")}' "$@"`;
    },
  };
}

const real = ({ program, release }) => ({
  name: `engine ${release}`,
  release,
  program,
  script: `exec '${program}' "$@"`,
});

/** `npm run test:engine` names the real one. */
export const ENGINES = globalThis.REAL_ENGINE
  ? [real(globalThis.REAL_ENGINE)]
  : ["0.10", "0.13", "0.14", "0.17"].map(standIn);

/** Those on which opening a graph runs its crash recovery. */
export const EARLY_ENGINES = ENGINES.filter(({ release }) => findRelease(release).recoversOnOpen);

export const jsonLines = (rows) =>
  rows.map((row) => `${typeof row === "string" ? row : JSON.stringify(row)}\n`).join("");

/** A row in either form, as `Type id from>to {data}` with no nulls. An id that the engine made is left out. */
export function describeRow({ type, edge, id, from, to, data }) {
  const { id: held = id, ...values } = data;
  const given = Object.entries(values)
    .filter(([, value]) => value !== null)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const shownId = /^([0-9A-Z]{26}|[\da-f-]{36})$/.test(held) ? [] : [held];
  return [
    type ?? edge,
    ...shownId,
    ...(edge ? [`${from}>${to}`] : []),
    JSON.stringify(Object.fromEntries(given)),
  ].join(" ");
}

/** A workspace in which `omnigraph` is the planner, which hands its other commands to this engine. */
export function withEngine(engine, files = {}) {
  const space = workspace(files);
  // A test can put a script of its own in `before-engine`, which runs before each call.
  const hook = `if [ -f '${space.path("before-engine")}' ]; then . '${space.path("before-engine")}'; fi`;
  space.write("bin/engine", `#!/bin/sh\n${hook}\n${engine.script}\n`, { mode: 0o755 });
  space.write("bin/other-writer", `#!/bin/sh\n${engine.script}\n`, { mode: 0o755 });
  symlinkSync(PROGRAM, space.path("bin/omnigraph"));
  symlinkSync(PROGRAM.replace(/\.js$/, "-plan.js"), space.path("bin/omnigraph-plan"));
  const env = {
    ...baseEnv(space.root),
    PATH: `${space.path("bin")}:${baseEnv(space.root).PATH}`,
    OMNIGRAPH_BIN: space.path("bin/engine"),
    OMNIGRAPH_EMBED_PROVIDER: "mock",
    // The lock of a remote graph is in this folder, and all tests give their remote graph one address.
    TMPDIR: workspace().root,
  };
  const trying = (script) =>
    spawnSync("sh", ["-ec", script], {
      cwd: space.root,
      env,
      encoding: "utf8",
      maxBuffer: 2 ** 30,
    });
  function sh(script) {
    const { status, stdout, stderr } = trying(script);
    if (status !== 0) throw new Error(`${script}\nexited ${status}: ${stderr}`);
    return stdout;
  }
  const { graphFlag } = releaseOfVersion(engine.release).release;
  const at = (path = "./g.omni") => `${graphFlag} ${path}`;
  const exportOf = (path) =>
    sh(`engine export ${at(path)}`)
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  const run = (args, options) => space.run(args, { ...options, env: { ...env, ...options?.env } });
  return {
    ...space,
    env,
    sh,
    at,
    run,
    exportOf,
    trying,
    succeeds: (script) => trying(script).status === 0,
    json: async (args, options) => JSON.parse((await run(`${args} --json`, options)).stdout),
    rowsOf: (path) => exportOf(path).map(describeRow).sort(),
    load(rows, mode = "overwrite", path) {
      space.write("rows.jsonl", jsonLines(rows));
      return trying(`engine load --mode ${mode} --data rows.jsonl ${at(path)} --json`);
    },
  };
}

/** The same, with a graph at ./g.omni. */
export function withGraph(engine, accepted, rows, files) {
  const space = withEngine(engine, { "old.pg": accepted, ...files });
  space.sh("engine init --schema old.pg ./g.omni");
  if (rows.length > 0) expect(space.load(rows)).toMatchObject({ status: 0 });
  return space;
}
