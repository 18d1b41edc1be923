import { workspace } from "../support/program.js";
import { reading, writing } from "../support/queries.js";
import { terminal } from "../support/terminal.js";

const PEOPLE = "node Person { slug: String @key phone: String? }\nnode Shop { phone: String? }\n";
const HINTED = PEOPLE.replace("phone: String?", 'mobile: String? @rename_from("phone")');
const PHONES = `// phone\r\n${reading("$p: Person $s: Shop", "$p.phone, $s.phone")}\r\n`;
const MOBILES = PHONES.replace("$p.phone", "$p.mobile");
const SOURCES = "--schema s.pg --accepted old.pg";
const project = (files) =>
  workspace({ "old.pg": PEOPLE, "s.pg": HINTED, "queries/a/q.gq": PHONES, ...files });

test("a broken query shows in the headline, on its change, in the comment and in JSON", async () => {
  const { run, json } = project();
  const { stdout, code } = await run(`schema plan ${SOURCES} --fail-on unsupported`);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^SAFE: 1 change is safe\nThis plan breaks 1 query\.\n/);
  expect(stdout).toMatch(/1 checked in 1 file[^]*Breaks 1 query: q\.[^]*q at queries\/a\/q.gq:2:/);
  expect((await run(`schema plan ${SOURCES} --format markdown`)).stdout).toMatch(
    /^## .*breaks 1 query[^]*`queries\/a\/q.gq:2`/,
  );
  const {
    changes: [change],
    queries,
    route,
  } = await json(`schema plan ${SOURCES}`);
  expect(change).toMatchObject({ class: "safe", queries: ["q"] });
  expect(queries.broken).toMatchObject([{ name: "q", code: "T6", line: 2, changes: [change.id] }]);
  expect(route.steps[0].action).toBe("rename");
});

test.each([
  ["a broken query", {}, "", "1 query is broken"],
  ["GQ 3", { "queries/a/q.gq": "gq 3;" }, "", "could not be checked"],
  ["a binary file", { "queries/a/q.gq": Buffer.alloc(99) }, "", "could not be checked"],
  ["no query", { "none/notes.md": "" }, " --queries none", "no query was found"],
])("--fail-on queries trips on %s", async (_, files, flags, cause) => {
  const { code, stderr } = await project(files).run(
    `schema plan ${SOURCES} --fail-on queries${flags}`,
  );
  expect({ code, stderr }).toEqual({ code: 3, stderr: expect.stringContaining(cause) });
});

test("a missing --queries is an error", async () =>
  expect(await project().run(`schema plan ${SOURCES} --queries nowhere`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("nowhere"),
  }));

const cluster = (queries) =>
  `version: 1\ngraphs:\n  g:\n    schema: s.pg\n    queries: ${queries}\n`;

test.each(["queries/a", "[queries/a/q.gq]", "{ q: { file: queries/a/q.gq } }", "gone.gq"])(
  "a cluster with the queries %s refuses the apply",
  async (queries) => {
    const { run } = project({ "cluster.yaml": cluster(queries) });
    const { code, stdout } = await run(
      "schema plan --config . --accepted old.pg --fail-on unsupported",
    );
    expect(code).toBe(3);
    expect(stdout).toMatch("refuses the apply until");
  },
);

test("check takes queries with a schema", async () => {
  const { run } = project();
  expect(await run("schema check queries/a/q.gq --schema old.pg")).toMatchObject({ code: 0 });
  expect(await run("schema check --queries queries --schema s.pg")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('no property "phone"'),
  });
  expect(await run("schema check queries/a/q.gq")).toMatchObject({ code: 64 });
});

test.each([
  ["two names, with no accepted schema", PEOPLE, "Person.phone mobile --schema s.pg"],
  [
    "two names, where the declaration is renamed already",
    PEOPLE.replace("phone", "mobile"),
    `Person.phone mobile ${SOURCES}`,
  ],
  ["neither", HINTED, "--schema s.pg"],
])("rename with %s", async (_, schema, args) => {
  const { run, read } = project({ "s.pg": schema });
  expect((await run(`schema rename ${args} --dry-run`)).stdout).toMatch("Would write");
  expect([read("s.pg"), read("queries/a/q.gq")]).toEqual([schema, PHONES]);
  expect((await run(`schema rename ${args}`)).stdout).toMatch("p.phone to p.mobile");
  expect([read("s.pg"), read("queries/a/q.gq")]).toEqual([HINTED, MOBILES]);
  expect(await run(`schema rename ${args}`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("nothing to rename"),
  });
});

test("--suggested writes the sure hints only", async () => {
  const { run, read } = project({
    "s.pg": PEOPLE.replace("phone", "mobile").replace("Shop", "Shops"),
  });
  await run(`schema rename --suggested ${SOURCES}`);
  expect(read("s.pg").match(/@rename_from\(.*?\)/g)).toEqual(['@rename_from("Shop")']);
});

test.each([
  ["a file that it cannot check", { "queries/z.gq": "query {" }, "mobile", "cannot be checked"],
  [
    "a name that a where cannot hold",
    { "queries/z.gq": writing('delete Person where phone = "1"') },
    "in",
    "z.gq",
  ],
  ["a name that is taken", {}, "slug", "already has Person.slug"],
])("rename stops at %s, and writes nothing", async (_, files, to, cause) => {
  const { run, read } = project({ "s.pg": PEOPLE, ...files });
  expect(await run(`schema rename Person.phone ${to} --schema s.pg`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(cause),
  });
  expect([read("s.pg"), read("queries/a/q.gq")]).toEqual([PEOPLE, PHONES]);
});

test("rename stops at a file that another graph needs as it is", async () => {
  const { run, read } = project({
    "s.pg": PEOPLE,
    "cluster.yaml": `${cluster("queries/a")}  h: { schema: old.pg, queries: queries/a }\n`,
  });
  expect(await run("schema rename Person.phone mobile --config .")).toMatchObject({ code: 64 });
  expect(await run("schema rename Person.phone mobile --config . --graph g")).toMatchObject({
    code: 1,
  });
  expect(read("queries/a/q.gq")).toBe(PHONES);
});

test("the review's R renames through the queries, and u takes it back", async () => {
  const { root, read } = project({ "s.pg": PEOPLE.replace("phone", "phone_number") });
  const review = terminal(root, `schema review ${SOURCES}`);
  await review.sees("breaks 1 query");
  review.type("R");
  await review.sees(/SAFE {2}1 safe; alters 1 query/);
  expect(read("queries/a/q.gq")).toMatch("$p.phone_number, $s.phone");
  review.type("u");
  await review.sees("BREAKING");
  expect(read("queries/a/q.gq")).toBe(PHONES);
  review.type("q");
  await review.exited;
});
