import { rmSync } from "node:fs";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const cluster = (graphs) =>
  `version: 1\ngraphs:\n${Object.entries(graphs)
    .map(([id, schema]) => `  ${id}:\n    schema: ${schema}\n`)
    .join("")}`;
const verdicts = ({ graphs }) =>
  Object.fromEntries(Object.entries(graphs).map(([id, { verdict }]) => [id, verdict]));

test("every graph is accepted and planned, and --graph picks one", async () => {
  const { run, json, write } = workspace({
    "c/cluster.yaml": cluster({ "007": "a/schema.pg", shop: "./b/schema.pg" }),
    "c/a/schema.pg": node(),
    "c/b/schema.pg": node(),
  });
  await run("schema accept --config c");
  write("c/b/schema.pg", node("x: I32"));
  const document = await json("schema plan --config c");
  expect(document).toMatchObject({ format_version: 1, verdict: "needs-backfill" });
  expect(verdicts(document)).toEqual({ "007": "none", shop: "needs-backfill" });
  expect(verdicts(await json("schema plan --config c --graph 007"))).toEqual({ "007": "none" });
  expect((await run("schema plan --config c")).stdout).toMatch(
    /^NEEDS BACKFILL in 1 of 2 graphs: 1 change needs a backfill\n\n== Graph 007/,
  );
  expect((await run("schema plan --config c --graph shp")).stderr).toMatch(
    'no graph "shp". It has "007" and "shop".',
  );
  expect((await run("schema plan --config c --accepted c/a/schema.pg")).code).toBe(64);
  expect((await run("schema accept --config c --snapshots s")).stderr).toMatch(
    "would share the snapshots",
  );
});

test("with --git, old paths come from the base's file, and a removed graph is breaking", async () => {
  const { git, commit, run, json } = repository({
    "c/cluster.yaml": cluster({ kept: "old.pg", gone: "gone.pg" }),
    "c/old.pg": node("x: I32"),
    "c/gone.pg": "interface I {}\nnode G {}",
  });
  git("rm -q c/old.pg");
  commit({
    "c/cluster.yaml": cluster({ kept: "new.pg", fresh: "gone.pg" }),
    "c/new.pg": "node A { x: I64 }",
  });
  const document = await json("schema plan --config c --git main");
  expect(verdicts(document)).toEqual({ kept: "safe", fresh: "safe", gone: "breaking" });
  expect(document.graphs.kept.changes).toMatchObject([{ rule: "type-widened" }]);
  expect(await run("schema plan --config c --git main --fail-on breaking")).toMatchObject({
    code: 3,
    stdout: expect.stringMatching("removed from cluster.yaml"),
    stderr: expect.stringMatching("for graph gone"),
  });
});

test.each([
  ["version: 2\ngraphs: {}", 'expected "version: 1"'],
  ["version: 1\ngraphs:\n  a: {}", 'the graph "a" names no "schema" file'],
  ["version: 1\ngraphs: [", "at line 2"],
  ["version: 1", "has no graphs"],
])("%j is an error", async (yaml, message) => {
  expect(await workspace({ "cluster.yaml": yaml }).run("schema plan --config .")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});

test("against snapshots with no record of the cluster, a removed graph is a warning", async () => {
  const { run, json, write, path } = workspace({
    "cluster.yaml": cluster({ a: "a.pg", b: "b.pg" }),
    "a.pg": node(),
    "b.pg": node(),
    "snapshots/README": "",
  });
  await run("schema accept --config .");
  rmSync(path("snapshots/cluster.json"));
  const warnings = async () => (await json("schema plan --config .")).graphs.a.diagnostics;
  expect(await warnings()).toEqual([]);
  write("cluster.yaml", cluster({ a: "a.pg" }));
  expect(await warnings()).toMatchObject([{ code: "orphaned-snapshots", file: "snapshots/b" }]);
});

test.each([
  ["0.10", "any token can read it"],
  ["0.16", "no token can read it"],
])(
  "on %s, a plan warns of a graph with no policy, and of an id that is not served",
  async (release, effect) => {
    const policies = "policies:\n  p: { file: p.yaml, applies_to: [graph.a, my_graph, graphs] }\n";
    const { json, run, write } = workspace({
      "cluster.yaml":
        cluster({ a: "a.pg", open: "a.pg", my_graph: "a.pg", graphs: "a.pg" }) + policies,
      "a.pg": "node A { k: String }",
    });
    await run("schema accept --config .");
    const warningsOf = async () =>
      Object.values((await json(`schema plan --config . --engine ${release}`)).graphs).map(
        ({ diagnostics }) => diagnostics.map(({ code, message }) => `${code}: ${message}`).join(),
      );
    const unserved = expect.stringMatching(/^graph-not-served/);
    expect(await warningsOf()).toEqual([
      "",
      expect.stringMatching(`^graph-without-policy.*${effect}`),
      unserved,
      unserved,
    ]);
    write(
      "cluster.yaml",
      `${cluster({ a: "a.pg", open: "a.pg" })}policies:\n  p: { file: p.yaml, applies_to: [cluster] }\n`,
    );
    expect((await warningsOf()).slice(0, 2)).toEqual(["", ""]);
  },
);
