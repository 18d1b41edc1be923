// A cluster is migrated, and a real server then answers from the result.
import { IN_PLACE, killedAtEveryStep, REBUILT, withTwoGraphs } from "../../support/cluster.js";
import { ENGINES } from "../../support/engine.js";
import { onceBefore } from "../../support/migration.js";
import { serverOf } from "../../support/real-server.js";

const [engine] = ENGINES;
const TOKENS = { ada: "token-of-ada", eve: "token-of-eve" };

/** What each stored query gives the token that the policy allows, and the status that the other token gets. */
async function answersOf(space) {
  const { address, restart, stop } = await serverOf(engine, space, TOKENS);
  const ask = (path, token, body) =>
    fetch(`http://${address}/graphs/${path}`, {
      method: body ? "POST" : "GET",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body,
    });
  try {
    await restart();
    const answers = {};
    for (const [id, query] of Object.entries({ shop: "items", crm: "people" })) {
      const { rows } = await (await ask(`${id}/queries/${query}`, TOKENS.ada, "{}")).json();
      answers[id] = rows?.map(({ value }) => value);
      answers[`${id} for eve`] = (await ask(`${id}/schema`, TOKENS.eve)).status;
    }
    return answers;
  } finally {
    await stop();
  }
}

const DENIED = { "shop for eve": 403, "crm for eve": 403 };

test.each([
  ["in place", IN_PLACE, "", "c"],
  ["to a new root", REBUILT, "--to c-new", "c-new"],
])(
  "a cluster is migrated %s, also if that is killed at any step",
  async (_, change, flags, root) => {
    const first = withTwoGraphs(engine);
    expect(await answersOf(first)).toEqual({ shop: [3, 4], crm: [36], ...DENIED });
    await first.proposeSaved(change);
    function setUp() {
      const space = withTwoGraphs(engine);
      space.propose({
        ...change.files,
        "c/shop.migrations.yaml": first.read("c/shop.migrations.yaml"),
      });
      return space;
    }
    const steps = await killedAtEveryStep(setUp, flags, async (space) => {
      if (root !== "c") space.useRoot(root);
      expect([space.rowsIn(root), space.pending(), await answersOf(space)]).toEqual([
        change.rows,
        [],
        { shop: [300, 400], crm: [36], ...DENIED },
      ]);
    });
    expect(steps).toBeGreaterThan(8);
  },
);

test("a server that runs on the cluster stops a migration in place, and not a rehearsal", async () => {
  const space = withTwoGraphs(engine);
  const { restart, stop } = await serverOf(engine, space, TOKENS);
  try {
    await restart();
    await space.proposeSaved(IN_PLACE);
    expect((await space.json(space.migrate)).error).toMatch("A server is running on c");
  } finally {
    await stop();
  }
});

test.each([
  ["its own engine", "$$", 0],
  ["another process", "1", 1],
])("a lock that %s left is released only if it is the migration's own", async (_, pid, code) => {
  const space = withTwoGraphs(engine);
  await space.proposeSaved(IN_PLACE);
  const lock = `{"version":1,"lock_id":"01LEFT","operation":"apply","created_at":"'$(date -u +%FT%TZ)'","pid":'${pid}'}`;
  onceBefore(space, '"cluster apply"*', `echo '${lock}' > c/__cluster/lock.json; kill -9 $PPID $$`);
  await space.run(space.migrate);
  const second = await space.run(`${space.migrate} --json`);
  expect(second.code).toBe(code);
  for (const { command } of JSON.parse(second.stdout).remedies ?? []) space.sh(command);
  expect([(await space.run(space.migrate)).code, space.rowsIn()]).toEqual([0, IN_PLACE.rows]);
});
