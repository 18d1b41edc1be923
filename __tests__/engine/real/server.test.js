import { ENGINES } from "../../support/engine.js";
import { reading } from "../../support/queries.js";
import { serverOf } from "../../support/real-server.js";
import { follow, withCluster } from "../../support/targets.js";

const [engine] = ENGINES;
const ACCEPTED = "node A { k: String @key  x: I32? }";

test("a served graph is planned for its own release, and rebuilt as printed", async () => {
  const space = withCluster(engine, ACCEPTED, [{ type: "A", data: { k: "a" } }]);
  const { address, restart, stop } = await serverOf(engine, space);
  try {
    await restart();
    space.write("c/a.pg", "node A { k: String @key  x: I64 }");
    const plan = `schema plan --config c --graph g --server http://${address}`;
    expect((await space.run(`${plan} --fail-on unsupported`)).code).toBe(3);
    const { g } = (await space.json(plan)).graphs;
    expect(g).toMatchObject({ engine: engine.release, engine_from: "detected", diagnostics: [] });
    follow(space, g.route.steps);
    await restart();
    expect([(await space.json(plan)).verdict, space.rowsOf("c-new/graphs/g.omni")]).toEqual([
      "none",
      ['A a {"k":"a","x":7}'],
    ]);
  } finally {
    await stop();
  }
});

test("a stored query that the server has and the files lack is listed as removed", async () => {
  const space = withCluster(engine, ACCEPTED, [{ type: "A", data: { k: "a" } }]);
  const plain = space.read("c/cluster.yaml");
  space.write("c/stored/q.gq", reading("$a: A", "$a.k"));
  space.write("c/cluster.yaml", plain.replace("a.pg", "a.pg, queries: stored"));
  space.sh("engine cluster apply --config c");
  const { address, restart, stop } = await serverOf(engine, space);
  try {
    await restart();
    const plan = `schema plan --config c --graph g --server http://${address} --fail-on any`;
    expect((await space.run(plan)).code).toBe(0);
    space.write("c/cluster.yaml", plain);
    expect(await space.json(plan)).toMatchObject({
      gate: { passed: false },
      graphs: { g: { queries: { removed: [{ name: "q" }] } } },
    });
  } finally {
    await stop();
  }
});

test("a backfill of more than one request takes is loaded through the server in pieces", async () => {
  // An escape makes the file six times as large as the rows are in memory.
  const text = "\u0001".repeat(500_000);
  const rows = Array.from({ length: 12 }, (_, index) => ({
    type: "A",
    data: { k: `k${index}`, text },
  }));
  const accepted = ACCEPTED.replace("x:", "text: String  x:");
  const space = withCluster(engine, accepted, rows);
  const { address, restart, stop } = await serverOf(engine, space);
  try {
    await restart();
    space.write("c/a.pg", accepted.replace("x:", "y: I32?  x:"));
    const sources = `--config c --graph g --server http://${address}`;
    space.sh("engine export --store c/graphs/g.omni > old.jsonl");
    const { next, pieces } = await space.json(
      `schema rewrite ${sources} --data old.jsonl --out new.jsonl --backfill --fill A.y=1`,
    );
    for (const step of next) {
      if (step.description.startsWith("Restart")) await restart();
      else follow(space, [step]);
    }
    const filled = space.exportOf("c/graphs/g.omni").filter(({ data }) => data.y === 1);
    expect([pieces.length, filled.length]).toEqual([2, 12]);
    const whole = `engine load --mode merge --data new.jsonl --server http://${address} --graph g`;
    expect(space.succeeds(whole)).toBe(false);
  } finally {
    await stop();
  }
});
