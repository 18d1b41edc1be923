import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { sleep } from "../../../src/io/http/request.js";
import { ENGINES } from "../../support/engine.js";
import { reading } from "../../support/queries.js";
import { serve } from "../../support/server.js";
import { follow, withCluster } from "../../support/targets.js";

const [engine] = ENGINES;
const ACCEPTED = "node A { k: String @key  x: I32? }";

async function freePort() {
  const { url, close } = await serve(() => undefined);
  await new Promise((resolve) => close().on("close", resolve));
  return new URL(url).host;
}

/** The server of the cluster in the folder c. It reads the cluster only when it starts. */
async function serverOf(space) {
  const address = await freePort();
  let server;
  async function restart() {
    if (server) await Promise.all([once(server, "exit"), server.kill("SIGKILL")]);
    const flags = ["--cluster", "c", "--bind", address, "--unauthenticated"];
    server = spawn(join(dirname(engine.program), "omnigraph-server"), flags, {
      cwd: space.root,
      env: space.env,
      stdio: "ignore",
    });
    await once(server, "spawn");
    for (let tries = 0; tries < 100; tries++) {
      if (await fetch(`http://${address}/healthz`).catch(() => undefined)) return;
      await sleep(0.2);
    }
  }
  return { address, restart, stop: () => server?.kill("SIGKILL") };
}

test("a served graph is planned for its own release, and rebuilt as printed", async () => {
  const space = withCluster(engine, ACCEPTED, [{ type: "A", data: { k: "a" } }]);
  const { address, restart, stop } = await serverOf(space);
  try {
    await restart();
    space.write("c/a.pg", "node A { k: String @key  x: I64 }");
    const plan = `schema plan --config c --graph g --server http://${address}`;
    expect((await space.run(`${plan} --fail-on unsupported`)).code).toBe(3);
    const { g } = (await space.json(plan)).graphs;
    expect(g).toMatchObject({ engine: engine.release, engine_from: "detected", diagnostics: [] });
    for (const step of g.route.steps) {
      if (step.description.startsWith("Restart")) await restart();
      else follow(space, [step]);
    }
    expect(space.rowsOf("c/graphs/g-new.omni")).toEqual(['A a {"k":"a","x":7}']);
  } finally {
    stop();
  }
});

test("a stored query that the server has and the files lack is listed as removed", async () => {
  const space = withCluster(engine, ACCEPTED, [{ type: "A", data: { k: "a" } }]);
  const plain = space.read("c/cluster.yaml");
  space.write("c/stored/q.gq", reading("$a: A", "$a.k"));
  space.write("c/cluster.yaml", plain.replace("a.pg", "a.pg, queries: stored"));
  space.sh("engine cluster apply --config c");
  const { address, restart, stop } = await serverOf(space);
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
    stop();
  }
});

test("a rebuild of more than one request takes is loaded through the server in pieces", async () => {
  // An escape makes the file six times as large as the rows are in memory.
  const text = "\u0001".repeat(500_000);
  const rows = Array.from({ length: 12 }, (_, index) => ({
    type: "A",
    data: { k: `k${index}`, text },
  }));
  const space = withCluster(engine, ACCEPTED.replace("x:", "text: String  x:"), rows);
  const { address, restart, stop } = await serverOf(space);
  try {
    await restart();
    space.write("c/a.pg", "node A { k: String @key  text: String  x: I64? }");
    const sources = `--config c --graph g --server http://${address}`;
    space.sh("engine export --store c/graphs/g.omni > old.jsonl");
    const { next, pieces } = await space.json(
      `schema rewrite ${sources} --data old.jsonl --out new.jsonl`,
    );
    for (const step of next) {
      if (step.description.startsWith("Restart")) await restart();
      else follow(space, [step]);
    }
    expect([pieces.length, space.exportOf("c/graphs/g-new.omni").length]).toEqual([2, 12]);
    const whole = `engine load --mode overwrite --data new.jsonl --server http://${address} --graph g-new --yes`;
    expect(space.succeeds(whole)).toBe(false);
  } finally {
    stop();
  }
});
