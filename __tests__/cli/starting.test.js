import { existsSync } from "node:fs";
import { standIn, withGraph } from "../support/engine.js";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { nextCommand } from "../support/next-step.js";
import { workspace } from "../support/program.js";
import { terminal } from "../support/terminal.js";

const SCHEMA = node("k: String @key", "n: I32?");
const QUERY = "query all() { match { $a: A } return { $a.k } }";
const FILE = "omnigraph-plan.yaml";
const ENGINE = standIn("0.14");
const settingsIn = (text) => text.split("\n").filter((line) => line && !line.startsWith("#"));

describe("init", () => {
  test("finds the schema and queries below, detects the engine, and records the graph's schema", async () => {
    const space = withGraph(ENGINE, SCHEMA, [], {
      "db/my schema.pg": SCHEMA.replace("n: I32?", ""),
      "app/queries/a.gq": QUERY,
      "node_modules/x/other.pg": SCHEMA,
    });
    space.sh("rm old.pg");
    const { code, stdout } = await space.run("schema init --target ./g.omni");
    expect([code, nextCommand(stdout)]).toEqual([0, "omnigraph schema plan --env production"]);
    expect(settingsIn(space.read(FILE))).toEqual([
      'schema: "db/my schema.pg"',
      "queries: [app/queries]",
      'engine: "0.14"',
      "fail_on: [needs-backfill, unsupported, queries]",
      "environments:",
      "  production:",
      "    target: ./g.omni",
    ]);
    expect(space.read("db/snapshots/my schema/0001.pg")).toBe(SCHEMA);
    expect(await space.json("schema plan")).toMatchObject({
      gate: { passed: false },
      queries: { checked: 1 },
    });
  });

  test("overwrites nothing, and a second run only adds a missing snapshot", async () => {
    const kept = {
      "omnigraph-plan.yml": "fail_on: [any]\n",
      "schema.approvals.json": JSON.stringify({
        format_version: 1,
        approvals: [
          {
            id: "0123456789ab",
            entity: "node:A.fax",
            rule: "property-dropped",
            by: "a",
            reason: "b",
          },
        ],
      }),
    };
    const space = withGraph(ENGINE, SCHEMA, [], { "schema.pg": SCHEMA, ...kept });
    const init = () => space.json("schema init --target ./g.omni");
    expect(await init()).toMatchObject({ written: false, snapshots: [{ uri: "./g.omni" }] });
    space.write("snapshots/schema/0001.pg", node());
    expect(await init()).toMatchObject({ written: false, snapshots: [] });
    for (const [name, text] of Object.entries(kept)) expect(space.read(name)).toBe(text);
    expect([FILE, "snapshots/schema/0002.pg"].map(space.path).filter(existsSync)).toEqual([]);
  });

  test("writes nothing if the source cannot be read", async () => {
    const space = withGraph(ENGINE, SCHEMA, [], { "schema.pg": SCHEMA });
    expect(await space.run("schema init --target ./gone.omni")).toMatchObject({ code: 1 });
    expect([FILE, "snapshots"].map(space.path).filter(existsSync)).toEqual([]);
  });

  test("without an engine or valid queries, sets no release and no gate on queries", async () => {
    const { run, read, write } = repository({
      "schema.pg": SCHEMA,
      "q.gq": QUERY.replace("A", "B"),
    });
    write("schema.pg", node());
    const { stdout } = await run("schema init");
    expect(settingsIn(read(FILE))).toEqual([
      "schema: schema.pg",
      "fail_on: [needs-backfill, unsupported]",
    ]);
    expect(nextCommand(stdout)).toBe("omnigraph schema accept --git HEAD");
    await run("schema accept --git HEAD");
    expect(read("snapshots/schema/0001.pg")).toBe(SCHEMA);
  });

  test("under another project, keeps that project's gate and leaves its schema to it", async () => {
    const { run, read, path } = repository({
      [FILE]: "schema: a/schema.pg\nfail_on: [any]\n",
      "a/schema.pg": SCHEMA,
      "b/schema.pg": SCHEMA,
    });
    for (const cwd of ["a", "b"])
      expect(await run("schema init", { cwd })).toMatchObject({ code: 0 });
    expect(existsSync(path(`a/${FILE}`))).toBe(false);
    expect(settingsIn(read(`b/${FILE}`))).toEqual(["schema: schema.pg"]);
  });

  test("beside the project file of another schema, says so and keeps naming its own", async () => {
    const { run } = workspace({
      [FILE]: "schema: a/schema.pg\n",
      "a/schema.pg": SCHEMA,
      "b/schema.pg": SCHEMA,
    });
    const { stdout } = await run("schema init --schema b/schema.pg --accepted b/schema.pg");
    expect(stdout).toMatch("is for another schema");
    expect(nextCommand(stdout)).toBe("omnigraph schema plan --schema b/schema.pg");
  });

  test("asks which of several schemas is meant, but only in a terminal", async () => {
    const { run, root, read } = workspace({ "a/one.pg": SCHEMA, "b/two.pg": SCHEMA });
    expect(await run("schema init")).toMatchObject({
      code: 64,
      stderr: expect.stringContaining("a/one.pg and b/two.pg"),
    });
    const screen = terminal(root, "schema init");
    await screen.sees("Number:");
    screen.type("2\r");
    await screen.exited;
    expect(read(FILE)).toContain("schema: b/two.pg");
  });
});

describe("status", () => {
  test("gives each environment a line, and fails if one is unknown", async () => {
    const space = withGraph(ENGINE, SCHEMA, [], {
      "schema.pg": SCHEMA,
      "behind.pg": node("k: String @key", "fax: Bool?"),
      [FILE]: [
        "environments:",
        "  live: { target: ./g.omni }",
        "  old: { accepted: behind.pg, engine: 0.10 }",
        "  unset: { target: '${NOT_SET}/g.omni' }",
        "  gone: { target: ./gone.omni }",
      ].join("\n"),
    });
    const { code, stdout } = await space.run("schema status");
    expect(code).toBe(1);
    expect(
      stdout
        .split("\n")
        .slice(0, 4)
        .map((line) => line.split(/ {2,}/)),
    ).toEqual([
      ["live", "engine 0.14 (detected)", "up to date"],
      ["old", "engine 0.10 (from the project file)", "behind by 2 changes (1 breaking, 1 safe)"],
      ["unset", "engine unknown", expect.stringMatching(/^unreachable: .*NOT_SET/)],
      ["gone", "engine unknown", expect.stringMatching(/^unreachable: .*gone.omni/)],
    ]);
    expect((await space.json("schema status")).environments.slice(1, 3)).toEqual([
      { name: "old", engine: "0.10", engine_from: "project", verdict: "breaking", changes: 2 },
      { name: "unset", error: expect.any(String) },
    ]);
  });

  test.each([
    [{ "schema.pg": SCHEMA }, "no environments"],
    [
      { "schema.pg": "node a {}", [FILE]: "environments: { a: { accepted: schema.pg } }" },
      "schema.pg:1:6",
    ],
  ])("says why it has nothing to report", async (files, cause) =>
    expect(await workspace(files).run("schema status")).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining(cause),
    }),
  );
});
