import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { node } from "../support/library.js";
import { finished, PROGRAM, workspace } from "../support/program.js";

const SHOW = `printf '%s' '${JSON.stringify({ schema_source: node("x: I32") })}'`;

/** A workspace whose PATH has this program, then a wrapper around it, then a stand-in engine. */
function withEngine(script, files) {
  const space = workspace({ "a.pg": node(), ...files });
  mkdirSync(space.path("own"));
  for (const name of ["omnigraph", "omnigraph-plan"])
    symlinkSync(PROGRAM, space.path(`own/${name}`));
  if (script) {
    space.write("wrapper/omnigraph", `#!/bin/sh\nexec "${space.path("own/omnigraph")}" "$@"\n`, {
      mode: 0o755,
    });
    space.write(
      "engine/omnigraph",
      `#!/bin/sh\nPATH=/usr/bin:/bin\necho "$*" >> calls\n${script}\n`,
      { mode: 0o755 },
    );
  }
  const env = {
    PATH: [...["own", "wrapper", "engine"].map(space.path), dirname(process.execPath)].join(":"),
  };
  return {
    ...space,
    env,
    run: (args, options) => space.run(args, { ...options, env: { ...env, ...options?.env } }),
  };
}

test.each(["--target shop", "--store s3://b/g", "./g.omni", "--server prod --graph shop"])(
  "%s is read with the engine's schema show",
  async (graph) => {
    const { run, read } = withEngine(SHOW);
    expect((await run(`schema plan --schema a.pg ${graph}`)).stdout).toMatch(/^BREAKING/);
    expect(read("calls").split("\n")[0]).toBe(`schema show ${graph} --json`);
  },
);

test("an engine that lacks the spelling is asked in its own", async () => {
  const { run, read } = withEngine(`[ "$3" = --target ] || exit 64\n${SHOW}`);
  expect((await run("schema plan --schema a.pg g.omni")).code).toBe(0);
  expect(read("calls")).toMatch("--target ./g.omni");
});

test.each([
  ["echo 'no such graph' >&2; exit 1", "It said: no such graph"],
  ["echo '{}'", 'without a "schema_source"'],
])("an engine that fails is an error, whatever the folder holds: %s", async (script, message) => {
  const { run } = withEngine(script, { "g/_schema.pg": node() });
  expect(await run("schema plan --schema a.pg ./g")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});

test("with no engine, _schema.pg is read with a warning", async () => {
  const { run } = withEngine(undefined, { "g/_schema.pg": node() });
  const { stdout, stderr } = await run("schema plan --schema a.pg g --json");
  expect(JSON.parse(stdout)).toMatchObject({
    uri: "g",
    verdict: "none",
    diagnostics: [{ code: "stale-schema-file" }],
  });
  expect(stderr).toMatch("stale if the graph was upgraded past 0.11");
  expect(await run("schema plan --schema a.pg s3://b/g")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching("set OMNIGRAPH_BIN"),
  });
});

test("OMNIGRAPH_BIN is used, and must be an engine", async () => {
  const { run, path, write } = withEngine("exit 9");
  write("other", "#!/bin/sh\nexit 7\n", { mode: 0o755 });
  expect((await run("load", { env: { OMNIGRAPH_BIN: path("other") } })).code).toBe(7);
  expect((await run("load", { env: { OMNIGRAPH_BIN: PROGRAM } })).stderr).toMatch(
    "this planner itself",
  );
  expect((await run("load", { env: { OMNIGRAPH_BIN: "./gone" } })).stderr).toMatch(
    "not a program that can be run",
  );
});

test("other commands reach the engine with arguments, streams and exit code intact", async () => {
  const { run } = withEngine(`printf '[%s]' "$@"; cat; echo oops >&2; exit 42`);
  const result = await run(["--as", "schema", "schema", "apply", "a b", "", "--help"], {
    input: "rows",
  });
  expect(result).toMatchObject({
    code: 42,
    stdout: "[--as][schema][schema][apply][a b][][--help]rows",
    stderr: "oops\n",
  });
});

test("a signal reaches the engine", async () => {
  const { start, env } = withEngine("trap 'exit 5' TERM; echo up; while :; do sleep 0.05; done");
  const child = start("load", { env });
  await once(child.stdout, "data");
  child.kill("SIGTERM");
  expect((await finished(child)).code).toBe(5);
});

test("with no engine, it says so", async () => {
  const { run } = withEngine();
  expect(await run("schema apply")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching("no Omnigraph engine was found"),
  });
  expect(await run("schema pln")).toMatchObject({
    code: 64,
    stderr: expect.stringMatching('Did you mean "schema plan"'),
  });
});

test("the engine's flags and answer are kept", async () => {
  const { run } = withEngine(SHOW);
  const { stdout } = await run(
    "--store g --quiet schema plan --schema a.pg --engine 0.11 --allow-data-loss --json",
  );
  expect(JSON.parse(stdout)).toMatchObject({
    uri: "g",
    steps: [{ kind: "drop_property", mode: "hard" }],
  });
  expect((await run("schema plan --schema a.pg g")).stdout).toMatch(/^supported: yes$/m);
  expect((await run("schema plan --schema a.pg g --allow-data-loss")).code).toBe(64);
});

test("the manual's deploy script applies only what passes the gate", async () => {
  const script = fileURLToPath(new URL("../../examples/deploy.sh", import.meta.url));
  const { root, env, read, write } = withEngine(SHOW);
  const deploy = () => finished(spawn("/bin/sh", [script, "a.pg", "shop"], { cwd: root, env }));
  expect((await deploy()).code).toBe(3);
  expect(read("calls")).not.toMatch("apply");
  write("a.pg", node("x: I32 @index"));
  expect((await deploy()).code).toBe(0);
  expect(read("calls")).toMatch("schema apply --schema a.pg --target shop");
  expect(read("snapshots/a/0001.pg")).toBe(read("a.pg"));
});
