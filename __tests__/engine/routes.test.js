// Each route is run as it is printed, and must end with the right rows.
import { readdirSync } from "node:fs";
import { ENGINES, follow, withCluster, withGraph } from "../support/engine.js";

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

describe.each(ENGINES)("$name", (engine) => {
  async function migrated(accepted, rows, proposed, options) {
    const space = withGraph(engine, accepted, rows, { "a.pg": proposed });
    const plan = await space.json(`schema plan --schema a.pg ${space.at()}`);
    expect(plan).toMatchObject({ engine: engine.release, engine_from: "detected" });
    expect(plan.objections).toBeUndefined();
    follow(space, plan.route.steps, options);
    const path = plan.route.kind === "rebuild" ? "./g-new.omni" : "./g.omni";
    expect((await space.json(`schema plan --schema a.pg ${space.at(path)}`)).verdict).toBe("none");
    return { ...space, path, plan };
  }

  test.each(MIGRATIONS)("%s", async (_, proposed, expected) => {
    const { rowsOf, path } = await migrated(body(OLD), ROWS, proposed);
    expect(rowsOf(path)).toEqual(expected);
  });

  test("a date key gives the stored number as its id", async () => {
    const rows = [a("a", { d: "2024-01-01" }), { ...EDGE, to: "a" }];
    const { rowsOf, path } = await migrated(
      body("d: Date"),
      rows,
      "node A { k: String  d: Date @key }\nedge E: A -> A",
    );
    expect(rowsOf(path).at(-1)).toBe("E 19723>19723 {}");
  });

  test.each([
    ["a new optional vector", 'v: Vector(2)? @embed("t")  w: Vector(3)? @embed("k")', ["w"]],
    ["a new required vector", 'v: Vector(2)? @embed("t")  w: Vector(2) @embed("t")', ["w"]],
    ["another source", 'v: Vector(2)? @embed("k")', ["v"]],
    [
      "another model and width",
      'v: Vector(3)? @embed("t", model="m")  w: Vector(3)? @embed("t")',
      ["v", "w"],
    ],
  ])("%s is embedded before the load", async (_, vectors, fresh) => {
    const rows = [a("a", { t: "one", v: [9, 9] })];
    const accepted = body('t: String  v: Vector(2)? @embed("t")');
    const { exportOf, path, plan } = await migrated(accepted, rows, body(`t: String  ${vectors}`));
    const [{ data }] = exportOf(path);
    expect(["v", "w"].filter((name) => data[name] && data[name][0] !== 9)).toEqual(fresh);
    expect(data).toMatchObject({ t: "one", v: expect.any(Array) });
    expect(plan.route.steps.find(({ action }) => action === "embed").description).toMatch(
      "to the provider",
    );
  });

  test("a backfill of more rows than one merge takes is loaded in pieces", async () => {
    const rows = Array.from({ length: 9000 }, (_, index) => a(`k${index}`, { t: "t" }));
    const space = withGraph(engine, body(OLD), rows, { "a.pg": body(`${OLD}  y: I32?`) });
    space.sh(`engine export ${space.at()} > old.jsonl`);
    const rewrite = `schema rewrite --schema a.pg ${space.at()} --data old.jsonl --out b.jsonl --backfill --fill A.y=1`;
    const { next, pieces } = await space.json(rewrite);
    follow(space, next);
    expect(pieces).toEqual(["b.part-1.jsonl", "b.part-2.jsonl"]);
    expect(space.exportOf().filter(({ data }) => data.y === 1 && data.t === "t")).toHaveLength(
      9000,
    );
  });

  describe("in a cluster", () => {
    const OLD_ID = "version: 1\ngraphs:\n  g: { schema: ../old.pg }\n";

    test.each([
      ["--config c --accepted old.pg", `--engine ${engine.release}`],
      ["--schema c/a.pg", "c/graphs/g.omni"],
      ["--schema c/a.pg", "--cluster c --graph g"],
    ])("%s %s applies through the cluster", async (subject, source) => {
      const space = withCluster(engine, body(OLD), ROWS);
      space.write("c/a.pg", body("t: String"));
      const document = await space.json(`schema plan ${subject} ${source}`);
      follow(space, (document.graphs?.g ?? document).route.steps);
      expect(space.rowsOf("c/graphs/g.omni")[0]).toBe('A a {"k":"a","t":"one"}');
      expect(space.read("old.jsonl")).toMatch('"x":1');
    });

    test("a rebuild goes to a new id, and keeps the old graph", async () => {
      const space = withCluster(engine, body(OLD), ROWS);
      space.write("c/a.pg", body("x: I64?  t: String"));
      const { graphs } = await space.json(
        `schema plan --config c --accepted old.pg --engine ${engine.release}`,
      );
      const byHand = ({ description }) => {
        if (description.includes("declare the graph g-new with c/a.pg"))
          space.write("c/cluster.yaml", `${OLD_ID}  g-new: { schema: a.pg }\n`);
      };
      follow(space, graphs.g.route.steps, { byHand });
      expect(["g", "g-new"].map((id) => space.rowsOf(`c/graphs/${id}.omni`))).toEqual([KEPT, KEPT]);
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
});
