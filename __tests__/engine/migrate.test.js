// `schema migrate` as a program: its files, its lock, signals, and what it tells other commands.
import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { ENGINES, follow, withCluster, withGraph } from "../support/engine.js";
import { approveAll, commitsOf, contentsOf, onceBefore } from "../support/migration.js";
import { finished } from "../support/program.js";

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
const SOURCES = "--schema schema.pg --target ./g.omni";
const MIGRATE = `schema migrate ${SOURCES} --yes`;
const MOVE = `${MIGRATE} --transform t.mjs`;

const failsWith = (code, text) => ({ code, stderr: expect.stringContaining(text) });
const notesOf = ({ rowsOf }) => rowsOf().filter((row) => /^Note .*"first","v":\[/.test(row));

// The recipes run on each stand-in. These differ little by release.
describe.each(ENGINES.slice(-1))("on $name", (engine) => {
  async function prepared(proposed, rows = ROWS) {
    const space = withGraph(engine, ACCEPTED, rows, { "schema.pg": proposed, "t.mjs": TRANSFORM });
    await approveAll(space);
    return space;
  }

  test("a graph whose migration is unfinished says so to every command, wherever it runs", async () => {
    const space = await prepared(MOVED);
    onceBefore(space, "optimize*", "exit 1");
    expect(await space.run(MOVE)).toMatchObject(failsWith(1, "The migration is unfinished"));
    const plan = await space.run(`schema plan ${SOURCES} --fail-on unsupported --json`);
    expect(plan).toMatchObject(failsWith(3, "Do not apply the schema by hand"));
    expect(plan.stderr.replace(/\\\n */g, "")).toMatch(/schema migrate .*--transform t\.mjs/);
    expect(JSON.parse(plan.stdout)).toMatchObject({
      unfinished: engine.release === "0.10" ? {} : { loads_made: 1, loads: 1 },
      verdict: "breaking",
      route: { steps: [] },
    });
    for (const command of ["accept", "stage --out s", "migrate --rehearse"])
      expect(await space.run(`schema ${command} ${SOURCES}`)).toMatchObject(
        failsWith(1, "is unfinished"),
      );

    space.sh("mkdir elsewhere");
    const moved = MOVE.replace(/ (schema\.pg|\.\/g\.omni|t\.mjs)/g, " ../$1");
    const { actions } = await space.json(moved, { cwd: "elsewhere" });
    expect(actions.map(({ action }) => action)).toEqual(["export", "optimize", "verify", "apply"]);
    expect(notesOf(space)).toHaveLength(1);
    expect(await space.json(`schema plan ${SOURCES}`)).not.toHaveProperty("unfinished");
  });

  test.each(["INT", "TERM"])(
    "SIG%s lets the engine finish its write, and then stops the run",
    async (signal) => {
      const space = await prepared(ADDED);
      const history = commitsOf(space);
      onceBefore(space, '"schema apply"*', `kill -${signal} $PPID $$; sleep 0.3`);
      expect(await space.run(MIGRATE)).toMatchObject({
        signal: `SIG${signal}`,
        stderr: expect.stringContaining(`omnigraph ${MIGRATE}`),
      });
      expect([
        commitsOf(space).length - history.length,
        existsSync(space.path("g.omni.migrating")),
      ]).toEqual([1, false]);
      expect((await space.json(MIGRATE)).actions).toEqual([
        { action: "optimize" },
        { action: "verify" },
      ]);
    },
  );

  test("a journal stops a second conversion after a rollback by hand, even if the graph has moved", async () => {
    const space = await prepared(MOVED);
    onceBefore(space, "optimize*", "exit 1");
    await space.run(MOVE);
    space.sh(`engine schema apply --schema old.pg ${space.at()}; mkdir moved; mv g.omni moved`);
    for (const flags of ["", " --work other"])
      expect(await space.run(MOVE.replace("./g", "moved/g") + flags)).toMatchObject(
        failsWith(1, "not as that migration left it"),
      );
  });

  test("a run waits for the engine of a run that was killed", async () => {
    const space = await prepared(MOVED);
    onceBefore(space, "load*", "kill -9 $PPID; while [ ! -e go ]; do sleep 0.05; done");
    await space.run(MOVE);
    expect(await space.run(`${MOVE} --timeout 0.2`)).toMatchObject(
      failsWith(1, "Another migration is running"),
    );
    const waiting = space.start(MOVE, { env: space.env });
    waiting.stderr.once("data", () => space.write("go", ""));
    expect(await finished(waiting)).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining("Load the"),
    });
    expect(notesOf(space)).toHaveLength(1);
  });

  test("the lock is taken before any call to the engine, and keeps a rehearsal out too", async () => {
    const space = await prepared(ADDED);
    const second = (flags) =>
      `OMNIGRAPH_PLANNER_TRIED= omnigraph ${MIGRATE} ${flags} 2>> others.txt || true`;
    onceBefore(space, "*", `${second("")}; ${second("--rehearse")}`);
    expect(await space.run(MIGRATE)).toMatchObject({ code: 0 });
    expect(space.read("others.txt").match(/Another migration is running/g)).toHaveLength(2);
  });

  test("a half-made graph is cleared only by the run whose journal made it", async () => {
    const space = await prepared(RETYPED);
    const rebuild = `${MIGRATE} --to ./new.omni`;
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
  });

  test("exports are private, and each graph and each run has a folder of its own", async () => {
    const space = await prepared(RETYPED);
    space.sh("git init -q; mkdir prod; cp -R g.omni prod; chmod 750 g.omni");
    const first = await space.json(`${MIGRATE} --to ./new.omni`);
    const second = await space.json(`${MIGRATE} --to ./newer.omni`);
    const other = await space.json(`${MIGRATE.replace("./g", "prod/g")} --to prod/new.omni`);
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
  });

  test("a folder that is given as --work keeps its mode, and git still sees its other files", async () => {
    const space = await prepared(ADDED);
    space.sh("git init -q; chmod 755 .");
    await space.run(`${MIGRATE} --work .`);
    expect(space.sh("git add -A; git ls-files").match(/^(schema\.pg|run-1.*)$/gm)).toEqual([
      "schema.pg",
    ]);
    expect(statSync(space.root).mode & 0o777).toBe(0o755);
  });

  test("nothing is written without consent, an approval, a free path or rows that fit", async () => {
    const space = withGraph(engine, ACCEPTED, ROWS, {
      "schema.pg": ACCEPTED.replace("note: String?", "n: I32"),
      "taken/x": "",
    });
    const history = commitsOf(space);
    const codeOfRun = async (args) => (await space.run(args)).code;
    expect(await codeOfRun(`${MIGRATE} --to ./new.omni`)).toBe(3);
    await approveAll(space);
    expect(await codeOfRun(`${MIGRATE} --to ./new.omni --fail-on any`)).toBe(3);
    expect(await codeOfRun(`${MIGRATE.replace(" --yes", "")} --to ./new.omni`)).toBe(64);
    expect(await space.run(`${MIGRATE} --to ./new.omni`)).toMatchObject(
      failsWith(1, "--fill A.n=VALUE"),
    );
    expect([commitsOf(space), existsSync(space.path("new.omni"))]).toEqual([history, false]);
    space.write("schema.pg", RETYPED);
    await approveAll(space);
    expect([await codeOfRun(MIGRATE), await codeOfRun(`${MIGRATE} --to ./taken`)]).toEqual([64, 1]);
    space.sh(`engine branch create draft ${space.at()}`);
    expect(await space.run(`${MIGRATE} --to ./new.omni --fail-on unsupported`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Open branches: "draft"'),
    });
  });

  test("with nothing to migrate, the plan's warnings are still printed", async () => {
    const schema = "node A { a: I32? b: I32? }";
    const space = withGraph(engine, schema, [], {
      "schema.pg": schema.replace(" }", ' @rename_from("a") }'),
    });
    expect(await space.run(MIGRATE)).toMatchObject(failsWith(0, "This hint is ignored"));
  });

  test("an empty graph is rebuilt", async () => {
    const space = await prepared(RETYPED, []);
    expect(await space.json(`${MIGRATE} --to ./new.omni`)).toMatchObject({
      outcome: "migrated",
      types: [],
    });
  });

  test("a rehearsal needs no approval or provider, and leaves the graph and its branches alone", async () => {
    const space = withGraph(engine, ACCEPTED, ROWS, { "schema.pg": MOVED, "t.mjs": TRANSFORM });
    space.sh(`engine branch create draft ${space.at(space.path("g.omni"))}`);
    const before = contentsOf(space, "g.omni");
    const result = await space.json(`${MOVE} --rehearse --fail-on any`, {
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
    expect(await space.run(MOVE)).toMatchObject({ code: 3 });
    await approveAll(space);
    space.sh(`engine branch delete draft ${space.at()}`);
    expect((await space.json(MOVE)).actions).toEqual(result.actions);
  });

  test("the route of a rehearsed cluster carries the data steps", async () => {
    const space = withCluster(engine, ACCEPTED, ROWS);
    space.write("c/a.pg", MOVED);
    space.write("t.mjs", TRANSFORM);
    const { plan } = await space.json(
      "schema migrate --config c --target c/graphs/g.omni --rehearse --transform t.mjs",
    );
    follow(space, plan.route.steps);
    expect(notesOf({ rowsOf: () => space.rowsOf("c/graphs/g.omni") })).toHaveLength(1);
  });

  test("a cluster's graph is only rehearsed", async () => {
    const space = withCluster(engine, ACCEPTED, ROWS);
    space.write("c/a.pg", RETYPED);
    const command = `schema migrate --config c --target c/graphs/g.omni --yes`;
    expect(await space.run(command)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/Rehearsed[^]*Route: rebuild/),
    });
    expect(await space.run(`${command} --rehearse`)).toMatchObject({ code: 0 });
  });
});
