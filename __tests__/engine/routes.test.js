// Each route is run as it is printed, and must end with the right rows.
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { ENGINES } from "../support/engine.js";
import { follow, rebuiltIn, testOnTargets, withCluster, withTarget } from "../support/targets.js";

const body = (properties, rest = "edge E: A -> A") =>
  `node A { k: String @key  ${properties} }\n${rest}`;
const a = (k, rest) => ({ type: "A", data: { k, ...rest } });
const EDGE = { edge: "E", from: "a", to: "b" };
const ROWS = [a("a", { x: 1, t: "one" }), a("b", { t: "two" }), EDGE];
const OLD = "x: I32?  t: String";
const KEPT = ['A a {"k":"a","t":"one","x":1}', 'A b {"k":"b","t":"two"}', "E a>b {}"];

const MIGRATIONS = [
  ["an optional property", body(`${OLD}  y: I32?`), KEPT],
  ["a drop", body("t: String"), ['A a {"k":"a","t":"one"}', KEPT[1], KEPT[2]]],
  ["a widening", body("x: I64?  t: String"), KEPT],
  [
    "a value made required",
    body("x: I32  t: String"),
    KEPT.with(1, 'A b {"k":"b","t":"two","x":7}'),
  ],
  [
    "a value made required, while others are renamed and dropped",
    body('y: I32 @rename_from("x")'),
    ['A a {"k":"a","y":1}', 'A b {"k":"b","y":7}', KEPT[2]],
  ],
  [
    "a required property, with a drop",
    body("x: I32?  y: I32"),
    ['A a {"k":"a","x":1,"y":7}', 'A b {"k":"b","y":7}', KEPT[2]],
  ],
  [
    "a key moved",
    "node A { k: String  x: I32?  t: String @key }\nedge E: A -> A",
    ['A one {"k":"a","t":"one","x":1}', 'A two {"k":"b","t":"two"}', "E one>two {}"],
  ],
  [
    "a minimum that one node lacks, and a description",
    body(OLD, 'edge E: A -> A @card(0..1) @description("d")'),
    KEPT,
  ],
];

/** Where the graph is once the route is followed. */
function resultOf({ kind, steps }, { graph }, target) {
  if (kind !== "rebuild") return graph;
  const init = steps.find(({ action }) => action === "init")?.command;
  return init ? `./${basename(init.split(" ").at(-1))}` : rebuiltIn(target);
}

async function migrated(engine, target, accepted, rows, proposed) {
  const space = withTarget(engine, target, accepted, rows);
  space.write(space.schema, proposed);
  const document = await space.json(`schema plan ${space.sources}`);
  const plan = document.graphs?.g ?? document;
  expect(plan).toMatchObject({ engine: engine.release, engine_from: "detected" });
  expect([plan.objections, plan.diagnostics.map(({ code }) => code)]).toEqual([
    undefined,
    expect.not.arrayContaining(["engine-not-asked"]),
  ]);
  follow(space, plan.route.steps);
  const path = resultOf(plan.route, space, target);
  const after = await space.json(`schema plan --schema ${space.schema} ${space.at(path)}`);
  expect(after.verdict).toBe("none");
  if (target.isCluster && !engine.program) expect(space.isServing()).toBe(true);
  return { ...space, result: path, plan };
}

for (const [title, proposed, expected] of MIGRATIONS)
  testOnTargets(title, async (engine, target) => {
    const { rowsOf, result, graph } = await migrated(engine, target, body(OLD), ROWS, proposed);
    expect([rowsOf(result), result === graph ? KEPT : rowsOf(graph)]).toEqual([expected, KEPT]);
  });

testOnTargets("a date key gives the stored number as its id", async (engine, target) => {
  const rows = [a("a", { d: "2024-01-01" }), { ...EDGE, to: "a" }];
  const proposed = "node A { k: String  d: Date @key }\nedge E: A -> A";
  const { rowsOf, result } = await migrated(engine, target, body("d: Date"), rows, proposed);
  expect(rowsOf(result).at(-1)).toBe("E 19723>19723 {}");
});

for (const [title, vectors, fresh] of [
  ["a new optional vector", 'v: Vector(2)? @embed("t")  w: Vector(3)? @embed("k")', ["w"]],
  ["a new required vector", 'v: Vector(2)? @embed("t")  w: Vector(2) @embed("t")', ["w"]],
  ["another source", 'v: Vector(2)? @embed("k")', ["v"]],
  [
    "another model and width",
    'v: Vector(3)? @embed("t", model="m")  w: Vector(3)? @embed("t")',
    ["v", "w"],
  ],
])
  testOnTargets(`${title} is embedded before the load`, async (engine, target) => {
    const rows = [a("a", { t: "one", v: [9, 9] })];
    const accepted = body('t: String  v: Vector(2)? @embed("t")');
    const proposed = body(`t: String  ${vectors}`);
    const { exportOf, result, plan } = await migrated(engine, target, accepted, rows, proposed);
    const [{ data }] = exportOf(result);
    expect(["v", "w"].filter((name) => data[name] && data[name][0] !== 9)).toEqual(fresh);
    expect(data).toMatchObject({ t: "one", v: expect.any(Array) });
    expect(plan.route.steps.find(({ action }) => action === "embed").description).toMatch(
      "to the provider",
    );
  });

testOnTargets(
  "a backfill of more rows than one merge takes is loaded in pieces",
  async (engine, target) => {
    const rows = Array.from({ length: 9000 }, (_, index) => a(`k${index}`, { t: "t" }));
    const space = withTarget(engine, target, body(OLD), rows);
    space.write(space.schema, body(`${OLD}  y: I32?`));
    space.sh(`engine export ${space.at(space.graph)} > old.jsonl`);
    const { next, pieces } = await space.json(
      `schema rewrite ${space.sources} --data old.jsonl --out b.jsonl --backfill --fill A.y=1`,
    );
    follow(space, next);
    expect(pieces).toEqual(["b.part-1.jsonl", "b.part-2.jsonl"]);
    expect(
      space.exportOf(space.graph).filter(({ data }) => data.y === 1 && data.t === "t"),
    ).toHaveLength(9000);
  },
);

describe.each(ENGINES)("in a cluster on $name", (engine) => {
  test.each([
    ["--config c --accepted old.pg", `--engine ${engine.release}`],
    ["--schema c/a.pg", "c/graphs/g.omni"],
    ["--schema c/a.pg", "--cluster c --graph g"],
    ["--config c", "--target ./c"],
  ])("%s %s applies through the cluster", async (subject, source) => {
    const space = withCluster(engine, body(OLD), ROWS);
    space.write("c/a.pg", body("t: String"));
    const document = await space.json(`schema plan ${subject} ${source}`);
    follow(space, (document.graphs?.g ?? document).route.steps);
    expect(space.rowsOf("c/graphs/g.omni")[0]).toBe('A a {"k":"a","t":"one"}');
    expect(space.read("old.jsonl")).toMatch('"x":1');
  });

  test("a removed graph is exported, and then deleted", async () => {
    const space = withCluster(engine, body(OLD), ROWS);
    await space.run("schema accept --config c");
    space.write("c/cluster.yaml", "version: 1\ngraphs:\n  h: { schema: a.pg }\n");
    const { graphs } = await space.json(`schema plan --config c --engine ${engine.release}`);
    follow(space, graphs.g.route.steps);
    expect([
      readdirSync(space.path("c/graphs")),
      space.read("old.jsonl").split("\n").length,
    ]).toEqual([["h.omni"], 4]);
  });
});
