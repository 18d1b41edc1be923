// Which queries belong to a graph.
import { pullRequest } from "../support/pull-request.js";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";
import { reading } from "../support/queries.js";

const WITH_FAX = node("name: String", "fax: String?");
const WITHOUT_FAX = node("name: String");
const query = (name, property) => reading("$a: A", `$a.${property}`).replace(" q(", ` ${name}(`);
const FAXES = query("faxes", "fax");
const NAMES = query("names", "name");

test("the files of a shell's pattern are all queries", async () => {
  const { json } = workspace({
    "old.pg": WITH_FAX,
    "schema.pg": WITHOUT_FAX,
    "q/a.gq": NAMES,
    "q/b.gq": FAXES,
  });
  expect(
    (await json("schema plan --accepted old.pg --queries q/a.gq q/b.gq")).queries,
  ).toMatchObject({
    checked: 2,
    broken: [{ name: "faxes" }],
  });
});

test("rename takes query files among its names", async () => {
  const { run, read } = workspace({ "schema.pg": WITH_FAX, "q/a.gq": NAMES, "q/b.gq": FAXES });
  await run("schema rename A.fax telefax --queries q/a.gq q/b.gq");
  expect(read("q/b.gq")).toBe(query("faxes", "telefax"));
});

test.each(["app.gq", "queries/app.gq"])(
  "plan and check both find %s, and not another schema's file",
  async (file) => {
    const { json, run } = workspace({
      "old.pg": WITH_FAX,
      "old.gq": FAXES,
      "schema.pg": WITHOUT_FAX,
      [file]: FAXES,
    });
    expect((await json("schema plan --accepted old.pg")).queries).toMatchObject({
      checked: 1,
      broken: [{ file }],
    });
    expect((await json("schema check")).diagnostics).toMatchObject([{ file }]);
    expect((await run("schema check schema.pg")).code).toBe(0);
  },
);

const cluster = (queries) =>
  `version: 1\ngraphs:\n  a: { schema: a.pg, queries: ${queries} }\n  b: { schema: b.pg }\n`;
const CLUSTER = {
  "cluster.yaml": cluster("queries"),
  "a.pg": WITH_FAX,
  "b.pg": WITHOUT_FAX,
  "queries/a.gq": `${NAMES}\n${FAXES}`,
};
const LOSES_FAXES = { "cluster.yaml": cluster("{ names: { file: queries/a.gq } }") };

test("a graph that registers no queries does not get its neighbour's", async () => {
  const { json, run } = repository(CLUSTER);
  const { graphs, gate } = await json("schema plan --git main --fail-on queries");
  expect([graphs.a.queries.checked, graphs.b.queries, gate.passed]).toEqual([2, undefined, true]);
  expect(await run("schema check")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(
      /^No errors or warnings in 3 files, for engine \S+ \(assumed\).\n$/,
    ),
  });
});

test.each([
  ["--git main", LOSES_FAXES],
  ["--git main", { "queries/a.gq": NAMES }],
  ["--snapshots snapshots", LOSES_FAXES],
])(
  "with %s, a stored query that the cluster loses fails only --fail-on any",
  async (source, files) => {
    const { commit, json, run } = repository(CLUSTER);
    await run("schema accept");
    commit(files);
    expect((await json(`schema plan ${source}`)).graphs.a.queries.removed).toEqual([
      { name: "faxes" },
    ]);
    expect(await run(`schema plan ${source} --fail-on any`)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("loses 1 stored query: faxes"),
    });
    expect((await run(`schema plan ${source} --fail-on breaking,queries`)).code).toBe(0);
  },
);

test("a cluster record without query names still opens", async () => {
  const { json, run, write } = workspace(CLUSTER);
  await run("schema accept");
  write(
    "snapshots/cluster.json",
    JSON.stringify({ format_version: 1, storage: ".", graphs: { a: "a.pg", b: "b.pg" } }),
  );
  expect(await json("schema plan --fail-on any")).toMatchObject({
    gate: { passed: true },
    graphs: { a: { diagnostics: [{ code: "queries-not-listed" }] } },
  });
});

test("a lost stored query is posted, although no schema changes", async () => {
  const { push, comment, forge } = await pullRequest("github", { files: CLUSTER });
  push(LOSES_FAXES);
  expect((await comment("--config .")).code).toBe(0);
  expect(forge.comments).toMatchObject([
    { body: expect.stringMatching(/removes 1 stored query[^]*faxes/) },
  ]);
});

test("accept keeps the names of a file that it cannot parse", async () => {
  const { json, run, write } = workspace(CLUSTER);
  await run("schema accept");
  write("queries/a.gq", "query {");
  expect((await run("schema accept")).stderr).toContain("queries/a.gq cannot be read as queries");
  write("queries/a.gq", NAMES);
  expect((await json("schema plan")).graphs.a.queries.removed).toEqual([{ name: "faxes" }]);
});

test("a graph's schema that is named alone does not get its neighbour's queries either", async () => {
  const { json } = repository(CLUSTER);
  expect((await json("schema plan --git main a.pg")).queries.checked).toBe(2);
  expect((await json("schema plan --git main b.pg")).queries).toBeUndefined();
});

test("rename lists a query that it rewrites although the query fails", async () => {
  const { json } = workspace({
    "schema.pg": WITH_FAX,
    "q.gq": reading("$a: A", "$a.fax, $a.gone"),
  });
  expect(await json("schema rename A.fax tel")).toMatchObject({
    left: [],
    failing: [{ name: "q" }],
  });
});

test("the queries of a stored file that is deleted are lost", async () => {
  const { git, json } = repository(CLUSTER);
  git("rm -q queries/a.gq");
  expect(await json("schema plan --git main --fail-on any")).toMatchObject({
    gate: { passed: false },
    graphs: { a: { queries: { removed: [{ name: "names" }, { name: "faxes" }] } } },
  });
});
