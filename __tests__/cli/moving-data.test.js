import { readdirSync } from "node:fs";
import { describeRow, jsonLines } from "../support/engine.js";
import { workspace } from "../support/program.js";

const SOURCES = "--accepted old.pg --schema new.pg";
const REWRITE = `schema rewrite ${SOURCES} --data rows.jsonl --out out.jsonl`;
const person = (k, mail) => ({ type: "P", data: { k, mail } });
const PEOPLE =
  "node P { k: String @key mail: String }\nnode Q { k: String @key }\nedge E: P -> P\n";
const REKEYED = PEOPLE.replace("k: String @key mail: String", "k: String mail: String @key");
const project = (proposed, rows, files) =>
  workspace({ "old.pg": PEOPLE, "new.pg": proposed, "rows.jsonl": jsonLines(rows), ...files });
const written = ({ read }) =>
  read("out.jsonl")
    .trim()
    .split("\n")
    .map((line) => describeRow(JSON.parse(line)));

test("--dedupe keeps the last row, and the edges of all lead to it", async () => {
  const rows = [
    person("a", "x"),
    person("b", "x"),
    person("c", "y"),
    ...["a", "b"].map((from) => ({ edge: "E", from, to: "c" })),
  ];
  const space = project(REKEYED.replace("P -> P", "P -> P { @key(@src, @dst) }"), rows);
  expect((await space.run(REWRITE)).stderr).toMatch("--dedupe P");
  expect((await space.run(`${REWRITE} --dedupe P --dedupe E`)).stdout).toMatch(
    "dropped 1 duplicate row",
  );
  expect(written(space)).toEqual([
    'P x {"k":"b","mail":"x"}',
    'P y {"k":"c","mail":"y"}',
    'E ["x","y"] x>y {}',
  ]);
});

test("--partial takes edges to absent nodes and loads by merge, unless ids change", async () => {
  const rows = [person("a", "x"), { edge: "E", from: "a", to: "elsewhere" }];
  const space = project(`${PEOPLE}node Z {}`, rows);
  expect(await space.run(REWRITE)).toMatchObject({ code: 1 });
  expect((await space.json(`${REWRITE} --partial`)).next).toMatchObject([
    { command: expect.stringContaining("--mode merge") },
  ]);
  expect(await project(REKEYED, rows).run(`${REWRITE} --partial`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("ids of P change"),
  });
});

test("--dry-run reports what changed, folds the rest, and writes nothing", async () => {
  const space = project(REKEYED, [person("a", "x"), { type: "Q", data: { k: "q" } }]);
  expect((await space.run(`${REWRITE} --dry-run`)).stdout).toMatch(
    /^Would write[^]*node P .*\n1 unchanged type /,
  );
  expect(readdirSync(space.root).sort()).toEqual(["new.pg", "old.pg", "rows.jsonl"]);
});

test("the route offers a move, and its transform names only those types and changes no row", async () => {
  const space = project(
    `${PEOPLE.replace("mail: String", "").replace(/node Q.*/, "")}node Mail { to: Date? }`,
    [person("a", "x")],
  );
  expect((await space.json(`schema plan ${SOURCES}`)).route.notes.join()).toMatch(
    /P.mail or Q.*schema transform/,
  );
  await space.run(`schema transform ${SOURCES}`);
  expect(space.read("transform.mjs").match(/row\.\w+ === "\w+"|function dropped/g)).toEqual([
    'row.type === "P"',
    "function dropped",
    'row.type === "Q"',
  ]);
  expect(await space.json(`${REWRITE} --transform transform.mjs`)).toMatchObject({
    rows_out: 1,
    values_discarded: 1,
  });
  space.write(
    "transform.mjs",
    'export default (row, { data }) => [row, { type: "Mail", id: data.mail }];',
  );
  expect(await space.json(`schema transform ${SOURCES}`)).toMatchObject({ written: false });
  expect((await space.run(`${REWRITE} --transform transform.mjs --force`)).stdout).toMatch(
    "the transform read 1 of the discarded values",
  );
});

test("a reversal under a new name is in the route", async () => {
  const space = workspace({
    "old.pg": `${PEOPLE}edge Likes: P -> Q`,
    "new.pg": `${PEOPLE}edge LikedBy: Q -> P`,
  });
  expect(
    (await space.json(`schema plan ${SOURCES}`)).route.steps.map(({ command }) => command).join(),
  ).toMatch("--backfill --reverse LikedBy");
});

test("the commonest offending values reach only the terminal", async () => {
  const { run } = project(PEOPLE.replace("mail: String", "mail: enum(ok)"), [
    person("a", "rare"),
    person("b", "often"),
    person("c", "often"),
  ]);
  const command = `schema plan ${SOURCES} --data rows.jsonl`;
  expect((await run(command)).stdout.replace(/\s+/g, " ")).toMatch(
    'The most common: "often" (2), "rare" (1).',
  );
  for (const format of ["json", "markdown"])
    expect((await run(`${command} --format ${format}`)).stdout).not.toMatch("often");
});

test("a new row cannot wait for the drop of a required property that a constraint binds", async () => {
  const { run } = workspace({
    "old.pg": "node P { k: String @key n: I32 @range(n, 1..9) }",
    "new.pg": "node P { k: String @key }",
    "rows.jsonl": jsonLines([{ type: "P", data: { k: "a", n: 1 } }]),
    "t.mjs": 'export default (row) => [row, { type: "P", data: { k: "b" } }];',
  });
  expect((await run(`${REWRITE} --backfill --transform t.mjs`)).stderr).toMatch(
    "a separate migration",
  );
});

test("by hand, a vector whose text changed is left for embed, with a warning for those that should stay empty", async () => {
  const schema = (name, rest) =>
    `node P { k: String @key ${name} v: Vector(1)? @embed("${name[0]}") ${rest} }`;
  const { json, read, run } = workspace({
    "old.pg": schema("t: String?", "gone: I32?"),
    "new.pg": schema('u: String? @rename_from("t")', ""),
    "rows.jsonl": jsonLines(["a", "b"].map((k) => ({ type: "P", data: { k, t: "old", v: [1] } }))),
    "t.mjs":
      'export default (row) => ({ ...row, data: { ...row.data, u: row.id === "a" ? "new" : null } });',
  });
  const command = `${REWRITE} --backfill --transform t.mjs --force`;
  expect((await json(command)).next.map(({ action }) => action)).toEqual([
    "embed",
    "load",
    "apply",
    "optimize",
  ]);
  expect([
    read("out.jsonl").includes('"v"'),
    JSON.parse(read("out.embed-1.json")).types.P.fields,
  ]).toEqual([false, ["t"]]);
  expect((await run(command)).stderr).toMatch("P.v should stay empty in 1 row");
});
