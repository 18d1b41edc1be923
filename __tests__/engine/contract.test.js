// What the planner relies on. The stand-in and the real engine must both do it.
import { ENGINES, jsonLines, withEngine, withGraph } from "../support/engine.js";
import { withCluster } from "../support/targets.js";

const SCHEMA = "node A { k: String @key  x: I32?  y: String? }\nnode B { n: I32 }\nedge E: A -> A";
const a = (k, rest) => ({ type: "A", data: { k, ...rest } });
const ROWS = [
  a("a", { x: 1, y: "y" }),
  a("b"),
  { type: "B", data: { n: 1 } },
  { edge: "E", from: "a", to: "b" },
];

describe.each(ENGINES)("$name", (engine) => {
  const graph = () => withGraph(engine, SCHEMA, ROWS);
  const answer = ({ sh, at }, command) => JSON.parse(sh(`engine ${command} ${at()} --json`));

  test("it names its release, shows its schema, and exports edges first", () => {
    const space = graph();
    expect(space.sh("engine --version")).toMatch(`omnigraph ${engine.release}.`);
    expect(answer(space, "schema show").schema_source).toBe(SCHEMA);
    expect(space.exportOf()[0].edge).toBe("E");
    expect(space.rowsOf()).toEqual([
      'A a {"k":"a","x":1,"y":"y"}',
      'A b {"k":"b"}',
      'B {"n":1}',
      "E a>b {}",
    ]);
  });

  test("init refuses a graph, and a graph's path takes no --graph", () => {
    const { succeeds, at } = graph();
    expect(succeeds("engine init --schema old.pg ./g.omni")).toBe(false);
    expect(succeeds(`engine export ${at()} --graph g`)).toBe(false);
  });

  test("a merge replaces whole rows, an append refuses them, and an overwrite replaces a type", () => {
    const { load, rowsOf } = graph();
    load([a("a", { x: 5 })], "merge");
    expect(load([a("a")], "append").status).toBe(1);
    load([{ type: "B", data: { n: 2 } }]);
    expect(rowsOf()).toEqual(['A a {"k":"a","x":5}', 'A b {"k":"b"}', 'B {"n":2}', "E a>b {}"]);
  });

  test("a load is one commit, which names its parent", () => {
    const space = graph();
    const head = () => answer(space, "commit list --branch main").commits[0].graph_commit_id;
    const before = head();
    const { commit } = JSON.parse(space.load([a("c")], "merge").stdout);
    expect(commit).toMatchObject({ parent_commit_id: before, graph_commit_id: head() });
  });

  test("a load refuses what does not fit, and a merge more than 8,192 rows", () => {
    const { load } = graph();
    const many = Array.from({ length: 8193 }, (_, index) => a(`k${index}`));
    const refused = [
      [a("c", { z: 1 })],
      [a("c", { x: "1" })],
      [{ type: "B" }],
      [{ edge: "E", from: "a", to: "z" }],
      many,
    ];
    expect(refused.map((rows) => load(rows, "merge").status)).toEqual([1, 1, 1, 1, 1]);
  });

  test("it plans a refusal with exit 0, and applies only with no branch but main", () => {
    const space = graph();
    const { write, succeeds, sh, at, rowsOf } = space;
    write("a.pg", SCHEMA.replace("x: I32?", "x: I64?"));
    expect(answer(space, "schema plan --schema a.pg").supported).toBe(false);
    const apply = () => succeeds(`engine schema apply --schema a.pg ${at()}`);
    expect(apply()).toBe(false);
    write("a.pg", SCHEMA.replace("x: I32?  y: String?", 'z: I32? @rename_from("x")'));
    expect([apply(), rowsOf()[0]]).toEqual([true, 'A a {"k":"a","z":1}']);
    sh(`engine branch create side ${at()}`);
    write("a.pg", SCHEMA.replace("x: I32?  y: String?", ""));
    expect([answer(space, "branch list").branches.sort(), apply()]).toEqual([
      ["main", "side"],
      false,
    ]);
  });

  test("embed fills only the empty vectors of a file", () => {
    const { sh, read } = withEngine(engine, {
      "in.jsonl": jsonLines([a("a"), a("b", { v: [1, 2] })]),
      "spec.json": '{"dimension":2,"types":{"A":{"target":"v","fields":["k"]}}}',
    });
    sh("engine embed --input in.jsonl --output out.jsonl --spec spec.json");
    const vectors = read("out.jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).data.v);
    expect(vectors).toEqual([
      [expect.any(Number), expect.any(Number)],
      [1, 2],
    ]);
  });

  test("a graph in a cluster takes no schema apply", () => {
    const { succeeds, at } = withCluster(engine, SCHEMA, ROWS);
    expect(succeeds(`engine schema apply --schema old.pg ${at("c/graphs/g.omni")}`)).toBe(false);
  });
});
