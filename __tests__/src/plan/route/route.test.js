import { node, plan } from "../../../support/library.js";

const route = (...args) => plan(...args).route;
const commands = (...args) => route(...args).steps.flatMap(({ command }) => command ?? []);
const rewriteOptions = (...args) =>
  commands(...args)
    .find((command) => command.includes("rewrite"))
    .split("new.jsonl")[1]
    .trim();

test("no change needs no step", () => {
  expect(route(node(), node())).toMatchObject({ kind: "none", steps: [], forced_by: [] });
});

test.each([
  ["0.13", "omnigraph schema apply --schema schema.pg --store GRAPH"],
  ["0.14", "omnigraph schema apply --schema schema.pg --target GRAPH"],
])("one apply, in the syntax of %s", (engine, command) => {
  expect(route(node(), node("x: I32?"), engine)).toMatchObject({
    kind: "apply",
    notes: ["In the commands, replace GRAPH with the graph's path or name."],
    steps: [{ command }],
  });
});

test.each([
  ["x: String", "apply", "export convert load apply"],
  ['x: String?  v: Vector(2)? @embed("x")', "apply", "export convert embed apply load"],
  ['x: String  v: Vector(2)? @embed("x")', "staged", "export convert stage embed apply load apply"],
  ["x: String @unique", "apply", "manual export manual manual convert load apply"],
])("a backfill for %s follows an export, and finds room in the graph", (after, kind, actions) => {
  const { steps, ...rest } = route(node("x: String?"), node(after));
  expect([rest.kind, steps.map(({ action }) => action).join(" ")]).toEqual([kind, actions]);
  expect(steps.find(({ action }) => action === "export").description).toMatch("Stop all writes");
  expect(steps.find(({ action }) => action === "load").description).toMatch(
    "rows must be complete",
  );
});

test("a drop is preceded by an export", () => {
  expect(commands(node("x: I32"), node())).toEqual([
    "omnigraph export --target GRAPH > old.jsonl",
    "omnigraph schema apply --schema schema.pg --target GRAPH",
  ]);
});

test("from 0.15, a required property is staged", () => {
  expect(commands(node(), node("x: I32"), "0.15")).toEqual([
    "omnigraph export --target GRAPH > old.jsonl",
    "omnigraph schema rewrite --schema schema.pg --accepted accepted.pg --engine 0.15 --data old.jsonl --out backfill.jsonl --backfill --fill A.x=VALUE",
    "omnigraph schema stage --schema schema.pg --accepted accepted.pg --engine 0.15 --out stages",
    "omnigraph schema apply --schema stages/1.pg --target GRAPH",
    "omnigraph load --mode merge --data backfill.jsonl --target GRAPH",
    "omnigraph schema apply --schema stages/2.pg --target GRAPH",
  ]);
});

test("before that it is a rebuild, which a newer release avoids", () => {
  expect(route(node(), node("x: I32"), "0.13")).toMatchObject({
    kind: "rebuild",
    summary: expect.stringContaining("without the history and the branches"),
    avoided_from: "0.15",
    notes: expect.arrayContaining([
      expect.stringContaining("from 0.15, the plan applies in stages"),
    ]),
  });
  expect(commands(node(), node("x: I32"), "0.13")).toEqual([
    "omnigraph export --store GRAPH > old.jsonl",
    "omnigraph schema rewrite --schema schema.pg --accepted accepted.pg --engine 0.13 --data old.jsonl --out new.jsonl --fill A.x=VALUE",
    "omnigraph init --schema schema.pg ./new.omni",
    "omnigraph load --mode overwrite --data new.jsonl --store ./new.omni",
    "omnigraph optimize --store ./new.omni",
  ]);
});

test("a rebuild names only the changes that no stage can make", () => {
  const { changes, route } = plan(node("x: I32"), node("x: I64", "y: I32", "z: I32?"));
  expect(route.forced_by).toEqual([changes.find(({ rule }) => rule === "type-widened").id]);
  expect(route.avoided_from).toBeUndefined();
});

test.each([
  [node(), node("x: I32 @key")],
  [node(), node("x: I32", "@range(x, 0..9)")],
  [node("x: I32?"), node("x: I64")],
])("no stage helps: %j to %j", (before, after) => {
  expect(route(before, after)).toMatchObject({
    kind: "rebuild",
    forced_by: expect.arrayContaining([expect.any(String)]),
  });
});

test.each([
  [node("x: enum(a, b, c)"), node("x: enum(a, d)"), "--map A.x:b=VALUE --map A.x:c=VALUE"],
  [node("x: I32?"), node("x: I64"), "--fill A.x=VALUE"],
  [node("x: I32"), node("x: I64", "y: String @unique"), "--transform transform.mjs"],
  [node("x: Vector(2)"), node("x: Vector(3)"), "--transform transform.mjs"],
  [node("x: Date", "y: I32"), node("x: DateTime"), ""],
  [
    "node A { x: I32? } edge A: A -> A",
    "node A { x: I64 } edge A: A -> A { y: I32 }",
    "--fill node:A.x=VALUE --fill edge:A.y=VALUE",
  ],
])("the rewrite's options for %j to %j", (before, after, options) => {
  expect(rewriteOptions(before, after)).toBe(options);
});

test("a file that the engine cannot read is respelled first", () => {
  expect(commands(node(), `# note\n${node("x: I32?")}`, "0.12")[0]).toBe(
    "omnigraph schema check --fix schema.pg --engine 0.12",
  );
  expect(route(node(), node("v: Vector(2)? @embed")).steps[0].description).toMatch(
    "edit the file to fix the 1 warning",
  );
});

test("a missing hint is pointed out before its data is lost", () => {
  expect(route(node("full_name: String"), node("fullname: String")).notes[0]).toMatch(
    /record them.*With the renames, the plan applies in place/,
  );
});

test("an option names the kind of a type that shares its name with an interface", () => {
  const schema = (body) => `interface A {} node A { ${body} }`;
  expect(JSON.stringify(plan(schema("n: I32"), schema("n: I64 x: String")).route)).toMatch(
    "--fill node:A.x=VALUE",
  );
});

test("a new type whose key must stay optional elsewhere waits for the last stage", () => {
  const schema = (shared, rest) => `interface I { ${shared} } node A implements I {} ${rest}`;
  const proposed = schema("x: String", "node N implements I { @key(x) } edge E: N -> A");
  expect(plan(schema("", ""), proposed).route.kind).toBe("staged");
});
