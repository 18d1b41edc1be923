// A cluster's lock, its deployments and its server, which only the stand-in has.
import { BEFORE, IN_PLACE, killedAtEveryStep, REBUILT, withTwoGraphs } from "../support/cluster.js";
import { standIn } from "../support/engine.js";
import { onceBefore } from "../support/migration.js";

const ENGINES = Object.fromEntries(
  ["0.13", "0.14", "0.17", "0.18"].map((one) => [one, standIn(one)]),
);

async function saved(release, change = IN_PLACE) {
  const space = withTwoGraphs(ENGINES[release]);
  await space.proposeSaved(change);
  return space;
}

async function served(release, features = "operation-routes", change = IN_PLACE) {
  const space = await saved(release, change);
  space.sh(`engine server start c ${features}`);
  return { ...space, migrate: "schema migrate --target prod --yes" };
}

const sent = ({ read }) => read("c/__cluster/sent").trim().split("\n").length;

describe("through a server", () => {
  test("a cluster is rehearsed and migrated with no restart, and its lock is left alone", async () => {
    const space = await served("0.17");
    const lock = space.lockOf();
    expect(await space.json(`${space.migrate} --rehearse`)).toMatchObject({ outcome: "rehearsed" });
    const { code, stdout } = await space.run(space.migrate);
    expect([code, space.rowsIn(), space.pending(), space.lockOf()]).toEqual([
      0,
      IN_PLACE.rows,
      [],
      lock,
    ]);
    expect(stdout.replace(/\s+/g, " ")).toMatch("not served: items of shop and people of crm");
  });

  test.each([
    ["0.14", "A server of 0.14 cannot run optimize"],
    ["0.17", "the operation routes are off"],
  ])("an optimize that %s cannot run does not block the proof", async (release, advice) => {
    const space = await served(release, "");
    const { outcome, left } = await space.json(space.migrate);
    expect([outcome, left.join()]).toEqual(["migrated", expect.stringMatching(advice)]);
  });

  test.each([false, true])(
    "a deployment that outlasts its command is sent once (killed: %s)",
    async (isKilled) => {
      const quick = await served("0.17");
      await quick.run(quick.migrate);
      const space = await served("0.17");
      space.write("c/__cluster/slow", "");
      if (isKilled) {
        onceBefore(space, '"cluster apply"*', "kill -9 $PPID");
        await space.run(space.migrate);
      }
      const { code, stderr } = await space.run(space.migrate);
      expect([code, space.rowsIn(), sent(space)]).toEqual([0, IN_PLACE.rows, sent(quick)]);
      expect(stderr).toMatch(
        `Waiting for the deployment ${space.read("c/__cluster/sent").split("\n")[0]}`,
      );
    },
  );

  test("a rebuild reads through the server, and writes the new root directly", async () => {
    const space = await served("0.17", "", REBUILT);
    expect(await space.run(`${space.migrate} --to c-new`)).toMatchObject({
      code: 64,
      stderr: expect.stringMatching("--as"),
    });
    expect(await space.run(`${space.migrate} --to c-new --as ada`)).toMatchObject({ code: 0 });
    expect([space.rowsIn(), space.rowsIn("c-new"), space.lockOf("./c-new")]).toEqual([
      BEFORE,
      REBUILT.rows,
      null,
    ]);
    space.sh(
      "engine server stop c; cp -r c files; mv c c-old; ln -s c-new c; engine server start c",
    );
    expect(await space.json(`${space.migrate} --config files --to c-new`)).toMatchObject({
      outcome: "nothing-to-do",
    });
    expect((await space.run(`${space.migrate} --config files --to prod`)).stderr).toMatch(
      "is a registered name",
    );
  });

  test.each([
    ["0.17", "--target cloud", "a hosted cluster cannot be migrated"],
    ["0.17", "--server http://127.0.0.1:1", "needs the server's registered name"],
    ["0.13", "--server http://127.0.0.1:1", "That needs engine 0.14 or later"],
    ["0.17", "--accepted c/crm.pg", "the schemas that the live graphs have"],
  ])("on %s, %s is refused with the reason", async (release, source, reason) => {
    const space = withTwoGraphs(ENGINES[release]);
    expect((await space.json(`schema migrate ${source} --yes`)).error).toMatch(reason);
  });
});

describe.each(["0.13", "0.17"])("directly, on %s", (release) => {
  test("a lock that another process took is never released", async () => {
    const space = await saved(release);
    space.sh("engine server start c");
    const lock = space.lockOf();
    const { error, remedies } = await space.json(space.migrate);
    expect([error, space.lockOf(), space.rowsIn()]).toEqual([
      expect.stringMatching("Stop the server"),
      lock,
      BEFORE,
    ]);
    space.sh(remedies[0].command);
    // This server starts between two steps, so the engine's refusal names its lock.
    onceBefore(space, "load*", "other-writer server start c");
    expect((await space.json(space.migrate)).error).toMatch("state_lock_held");
    expect((await space.json(space.migrate)).error).toMatch(`The lock ${space.lockOf()}`);
  });

  test("an apply of its own that dies is settled, and the next run goes on", async () => {
    const space = await saved(release);
    space.write("c/__cluster/fatal", "");
    expect([(await space.run(space.migrate)).code, space.lockOf()]).toEqual([1, null]);
    expect([(await space.run(space.migrate)).code, space.rowsIn()]).toEqual([0, IN_PLACE.rows]);
  });

  test("another's apply that died is settled only by the printed commands", async () => {
    const space = withTwoGraphs(ENGINES[release]);
    space.write("c/__cluster/fatal", "");
    expect(() => space.applyFolder()).toThrow("exited 137");
    await space.proposeSaved(IN_PLACE);
    const commands = [];
    for (let answer; (answer = await space.json(space.migrate)).error && commands.length < 5;) {
      commands.push(answer.remedies[0].command);
      space.succeeds(commands.at(-1));
    }
    expect(commands.map((one) => one.split(" ")[2])).toEqual([
      "force-unlock",
      "apply",
      "force-unlock",
    ]);
    expect(space.rowsIn()).toEqual(IN_PLACE.rows);
  });

  test("the command after a rehearsal asks for the actor, and refuses its placeholder", async () => {
    const space = await saved(release);
    const next = (await space.json("schema migrate --yes --rehearse")).left
      .at(-1)
      .replace(/^.*?: /, "");
    expect([space.succeeds(next), space.succeeds(next.replace("ACTOR", "ada"))]).toEqual([
      false,
      true,
    ]);
  });

  test("a rebuild refuses an object store that holds another cluster", async () => {
    const space = await saved(release, REBUILT);
    space.write(
      "other/cluster.yaml",
      "version: 1\nstorage: s3://bucket/x\ngraphs: { log: { schema: ../c/crm.pg } }\n",
    );
    space.sh(
      `engine cluster apply ${release < "0.14" ? "" : "--target s3://bucket/x"} --config other --as bo`,
    );
    expect((await space.json(`${space.migrate} --to s3://bucket/x`)).error).toMatch(
      "s3://bucket/x is not empty",
    );
  });

  test("a signal waits until the lock is released", async () => {
    const space = await saved(release);
    onceBefore(space, "load*", "kill -TERM $PPID; sleep 0.2");
    expect((await space.run(space.migrate)).stderr).toMatch("stopped by SIGTERM");
    expect(space.lockOf()).toBe(null);
  });
});

test("an unknown release rehearses the whole cluster before it writes", async () => {
  const space = withTwoGraphs(ENGINES["0.18"]);
  space.propose({ ...IN_PLACE.files, ...REBUILT.files, "c/shop.pg": IN_PLACE.files["c/shop.pg"] });
  const command = `${space.migrate} --transform t.mjs`;
  expect((await space.json(command)).error).toMatch("The rehearsal on engine 0.18 failed");
  expect(space.rowsIn()).toEqual(BEFORE);
  expect([(await space.run(`${command} --to c-new`)).code, space.rowsIn("c-new")]).toEqual([
    0,
    REBUILT.rows,
  ]);
});

test.each([
  ["in place", IN_PLACE, "", "c"],
  ["to a new root", REBUILT, "--to c-new", "c-new"],
])(
  "a migration %s that is killed at any step goes on, and leaves no lock",
  async (_, change, flags, root) => {
    const first = await saved("0.14", change);
    const setUp = () => {
      const space = withTwoGraphs(ENGINES["0.14"]);
      const steps = first.read("c/shop.migrations.yaml");
      space.propose({ ...change.files, "c/shop.migrations.yaml": steps });
      return space;
    };
    const steps = await killedAtEveryStep(setUp, flags, (space) =>
      expect([space.rowsIn(root), space.pending(`./${root}`), space.lockOf(`./${root}`)]).toEqual([
        change.rows,
        [],
        null,
      ]),
    );
    expect(steps).toBeGreaterThan(12);
  },
  600_000,
);
