// `schema migrate` as a program: its files, its lock, signals, and what it tells other commands.
import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { approveAll, commitsOf, contentsOf, onceBefore } from "../support/migration.js";
import { finished } from "../support/program.js";
import {
  follow,
  isCluster,
  isPath,
  isStandalone,
  testOnTargets,
  withTarget,
} from "../support/targets.js";

const ACCEPTED = "node A { k: String @key note: String? }\nedge E: A -> A\n";
const ROWS = [
  { type: "A", data: { k: "a", note: "first" } },
  { type: "A", data: { k: "b" } },
  { edge: "E", from: "a", to: "b", data: {} },
];
const MOVED =
  'node A { k: String @key }\nedge E: A -> A\nnode Note { text: String v: Vector(2)? @embed("text") }\n';
const TRANSFORM =
  'export default (row, { data }) => data.note ? [row, { type: "Note", data: { text: data.note } }] : row;';
const RETYPED = ACCEPTED.replace("note: String?", "note: [String]?");
const ADDED = ACCEPTED.replace("note:", "n: I32? note:");

const failsWith = (code, text) => ({ code, stderr: expect.stringContaining(text) });
const indexing = ({ release }, { isRemote }) =>
  isRemote && release >= "0.14" ? [] : [{ action: "optimize" }];
const notesOf = ({ rowsOf }) => rowsOf().filter((row) => /^Note .*"first","v":\[/.test(row));

/** With the commands that migrate its graph. `proposed` is not approved yet. */
function proposing(engine, target, proposed, { accepted = ACCEPTED, rows = ROWS } = {}) {
  const space = withTarget(engine, target, accepted, rows, { "t.mjs": TRANSFORM });
  space.write(space.schema, proposed);
  const migrate = `schema migrate ${space.sources} --yes`;
  return { ...space, migrate, move: `${migrate} --transform t.mjs` };
}

async function prepared(...args) {
  const space = proposing(...args);
  await approveAll(space, space.sources);
  return space;
}

testOnTargets(
  "a graph whose migration is unfinished says so to every command, wherever it runs",
  async (engine, target) => {
    const space = await prepared(engine, target, MOVED);
    onceBefore(space, '"schema apply"*finish.pg*', "exit 1");
    expect(await space.run(space.move)).toMatchObject(failsWith(1, "The migration is unfinished"));
    const plan = await space.run(`schema plan ${space.sources} --fail-on unsupported --json`);
    expect(plan).toMatchObject(failsWith(3, "Do not apply the schema by hand"));
    expect(plan.stderr.replace(/\\\n */g, "")).toMatch(/schema migrate .*--transform t\.mjs/);
    expect(JSON.parse(plan.stdout)).toMatchObject({
      unfinished: engine.release === "0.10" ? {} : { loads_made: 1, loads: 1 },
      verdict: "breaking",
      route: { steps: [] },
    });
    for (const command of ["accept", "stage --out s", "migrate --rehearse"])
      expect(await space.run(`schema ${command} ${space.sources}`)).toMatchObject(
        failsWith(1, "is unfinished"),
      );

    space.sh("mkdir elsewhere");
    const moved = space.move.replace(/ (schema\.pg|\.\/g\.omni|t\.mjs)/g, " ../$1");
    const { actions } = await space.json(moved, { cwd: "elsewhere" });
    expect(actions).toMatchObject([
      { action: "export" },
      { stage: "finish" },
      ...indexing(engine, target),
      { action: "verify" },
      { stage: "close" },
    ]);
    expect(notesOf(space)).toHaveLength(1);
    expect(await space.json(`schema plan ${space.sources}`)).not.toHaveProperty("unfinished");
  },
  isStandalone,
);

for (const signal of ["INT", "TERM"])
  testOnTargets(
    `SIG${signal} lets the engine finish its write, and then stops the run`,
    async (engine, target) => {
      const space = await prepared(engine, target, ADDED);
      const history = commitsOf(space);
      onceBefore(space, '"schema apply"*', `kill -${signal} $PPID $$; sleep 0.3`);
      const stopped = await space.run(space.migrate);
      expect(stopped.signal).toBe(`SIG${signal}`);
      expect(stopped.stderr.replace(/\\\n\s+/g, "")).toMatch(`omnigraph ${space.migrate}`);
      expect([
        commitsOf(space).length - history.length,
        existsSync(space.path("g.omni.migrating")),
      ]).toEqual([1, false]);
      expect((await space.json(space.migrate)).actions).toEqual([
        ...indexing(engine, target),
        { action: "verify" },
      ]);
    },
    isStandalone,
  );

testOnTargets(
  "a journal stops a second conversion after a rollback by hand, even if the graph has moved",
  async (engine, target) => {
    const space = await prepared(engine, target, MOVED);
    onceBefore(space, "optimize*", "exit 1");
    await space.run(space.move);
    space.sh(`engine schema apply --schema old.pg ${space.at()}; mkdir moved; mv g.omni moved`);
    for (const flags of ["", " --work other"])
      expect(await space.run(space.move.replace("./g", "moved/g") + flags)).toMatchObject(
        failsWith(1, "not as that migration left it"),
      );
  },
  isPath,
);

testOnTargets(
  "a run waits for the engine of a run that was killed",
  async (engine, target) => {
    const space = await prepared(engine, target, MOVED);
    onceBefore(space, "load*", "kill -9 $PPID; while [ ! -e go ]; do sleep 0.05; done");
    await space.run(space.move);
    expect(await space.run(`${space.move} --timeout 3`)).toMatchObject(
      failsWith(1, "Another migration is running"),
    );
    const waiting = space.start(space.move, { env: space.env });
    waiting.stderr.once("data", () => space.write("go", ""));
    expect(await finished(waiting)).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining("Load the"),
    });
    expect(notesOf(space)).toHaveLength(1);
  },
  isStandalone,
);

testOnTargets(
  "the lock is taken before any call to the engine, and keeps a rehearsal out too",
  async (engine, target) => {
    const space = await prepared(engine, target, ADDED);
    const second = (flags) =>
      `OMNIGRAPH_PLANNER_TRIED= omnigraph ${space.migrate} ${flags} 2>> others.txt || true`;
    onceBefore(space, "*", `${second("")}; ${second("--rehearse")}`);
    expect(await space.run(space.migrate)).toMatchObject({ code: 0 });
    expect(space.read("others.txt").match(/Another migration is running/g)).toHaveLength(2);
  },
  isPath,
);

testOnTargets(
  "a half-made graph is cleared only by the run whose journal made it",
  async (engine, target) => {
    const space = await prepared(engine, target, RETYPED);
    const rebuild = `${space.migrate} --to ./new.omni`;
    onceBefore(space, "init*new.omni", "touch new.omni/half; kill -9 $PPID; exit 1");
    await space.run(rebuild);
    expect(await space.run(`${rebuild} --work other`)).toMatchObject(
      failsWith(1, "already exists"),
    );
    expect(existsSync(space.path("new.omni/half"))).toBe(true);
    expect(await space.run(rebuild)).toMatchObject({ code: 0 });
    expect(space.sh("ls -A new.omni")).not.toMatch(/half|unfinished/);
    space.sh("rm -r new.omni/*");
    expect(await space.run(rebuild)).toMatchObject(failsWith(1, "no longer holds its result"));
  },
  isStandalone,
);

testOnTargets(
  "exports are private, and each graph and each run has a folder of its own",
  async (engine, target) => {
    const space = await prepared(engine, target, RETYPED);
    space.sh("git init -q; mkdir prod; cp -R g.omni prod; chmod 750 g.omni");
    const first = await space.json(`${space.migrate} --to ./new.omni`);
    const second = await space.json(`${space.migrate} --to ./newer.omni`);
    const other = await space.json(`${space.migrate.replace("./g", "prod/g")} --to prod/new.omni`);
    expect(
      [dirname(second.work), dirname(other.work)].map((one) => one === dirname(first.work)),
    ).toEqual([true, false]);
    expect([second.export === first.export, space.read(first.export)]).toEqual([
      false,
      expect.stringContaining("first"),
    ]);
    expect(space.sh("git add -A; git ls-files")).not.toMatch("migration");
    expect(space.sh("find *-migration -perm /077")).toBe("");
    expect(statSync(space.path("new.omni")).mode & 0o777).toBe(0o750);
  },
  isPath,
);

testOnTargets(
  "a folder that is given as --work keeps its mode, and git still sees its other files",
  async (engine, target) => {
    const space = await prepared(engine, target, ADDED);
    space.sh("git init -q; chmod 755 .");
    await space.run(`${space.migrate} --work .`);
    expect(space.sh("git add -A; git ls-files").match(/^(schema\.pg|run-1.*)$/gm)).toEqual([
      "schema.pg",
    ]);
    expect(statSync(space.root).mode & 0o777).toBe(0o755);
  },
  isStandalone,
);

testOnTargets(
  "nothing is written without consent, an approval, a free path or rows that fit",
  async (engine, target) => {
    const space = proposing(engine, target, ACCEPTED.replace("note: String?", "n: I32"));
    space.write("taken/x", "");
    const history = commitsOf(space);
    const codeOfRun = async (args) => (await space.run(args)).code;
    expect(await codeOfRun(`${space.migrate} --to ./new.omni`)).toBe(3);
    await approveAll(space, space.sources);
    expect(await codeOfRun(`${space.migrate} --to ./new.omni --fail-on any`)).toBe(3);
    expect(await codeOfRun(`${space.migrate.replace(" --yes", "")} --to ./new.omni`)).toBe(64);
    expect(await space.run(`${space.migrate} --to ./new.omni`)).toMatchObject(
      failsWith(1, "--fill 'A.n=<value>'"),
    );
    expect([commitsOf(space), existsSync(space.path("new.omni"))]).toEqual([history, false]);
    space.write("schema.pg", RETYPED);
    await approveAll(space, space.sources);
    expect([
      await codeOfRun(space.migrate),
      await codeOfRun(`${space.migrate} --to ./taken`),
    ]).toEqual([64, 1]);
    space.sh(`engine branch create draft ${space.at()}`);
    expect(await space.run(`${space.migrate} --to ./new.omni --fail-on unsupported`)).toMatchObject(
      {
        code: 0,
        stdout: expect.stringContaining('Open branches: "draft"'),
      },
    );
  },
  isStandalone,
);

testOnTargets(
  "with nothing to migrate, the plan's warnings are still printed",
  async (engine, target) => {
    const schema = "node A { a: I32? b: I32? }";
    const space = proposing(engine, target, schema.replace(" }", ' @rename_from("a") }'), {
      accepted: schema,
      rows: [],
    });
    expect(await space.run(space.migrate)).toMatchObject(
      failsWith(0, "This @rename_from is ignored"),
    );
  },
  isStandalone,
);

testOnTargets(
  "an empty graph is rebuilt",
  async (engine, target) => {
    const space = await prepared(engine, target, RETYPED, { rows: [] });
    expect(await space.json(`${space.migrate} --to ./new.omni`)).toMatchObject({
      outcome: "migrated",
      types: [],
    });
  },
  isStandalone,
);

testOnTargets(
  "a rehearsal needs no approval or provider, and leaves the graph and its branches alone",
  async (engine, target) => {
    const space = proposing(engine, target, MOVED);
    space.sh(`engine branch create draft ${space.at(space.path("g.omni"))}`);
    const before = contentsOf(space, "g.omni");
    const result = await space.json(`${space.move} --rehearse --fail-on any`, {
      env: { OMNIGRAPH_EMBED_PROVIDER: "" },
    });
    expect(result).toMatchObject({
      outcome: "rehearsed",
      types: expect.arrayContaining([
        expect.objectContaining({ entity: "node:Note", rows_out: 1 }),
      ]),
      left: expect.arrayContaining([expect.stringMatching(/"draft".*real run needs them deleted/)]),
    });
    expect(contentsOf(space, "g.omni")).toBe(before);
    expect(await space.run(space.move)).toMatchObject({ code: 3 });
    await approveAll(space, space.sources);
    space.sh(`engine branch delete draft ${space.at()}`);
    const withoutIndexing = ({ actions }) => actions.filter(({ action }) => action !== "optimize");
    expect(withoutIndexing(await space.json(space.move))).toEqual(withoutIndexing(result));
  },
  isStandalone,
);

testOnTargets(
  "the route of a rehearsed cluster carries the data steps",
  async (engine, target) => {
    const space = proposing(engine, target, MOVED);
    const { plan } = await space.json(`${space.move} --rehearse`);
    follow(space, plan.route.steps);
    expect(notesOf({ rowsOf: () => space.rowsOf("c/graphs/g.omni") })).toHaveLength(1);
  },
  isCluster,
);

testOnTargets(
  "a cluster's graph is only rehearsed",
  async (engine, target) => {
    const space = proposing(engine, target, RETYPED);
    const history = commitsOf(space, space.graph);
    // With no --config, only the kind of the target shows that the graph is in a cluster.
    const command = `schema migrate --schema c/a.pg ${target.source} --yes`;
    expect(await space.run(command)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/Rehearsed[^]*Route by hand: rebuild/),
    });
    expect(await space.run(`${command} --rehearse`)).toMatchObject({ code: 0 });
    expect(commitsOf(space, space.graph)).toEqual(history);
  },
  isCluster,
);
