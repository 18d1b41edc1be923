import { existsSync } from "node:fs";
import { ENGINES, jsonLines, withCluster, withGraph } from "../support/engine.js";
import { approveAll, commitsOf, onceBefore } from "../support/migration.js";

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
const MIGRATE = "schema migrate --schema schema.pg --target ./g.omni --yes";
const TIMEOUT = 900_000;

// The recipes run on each stand-in. These take long, and differ little by release.
describe.each(ENGINES.slice(-1))("on $name", (engine) => {
  async function prepared(proposed, rows = ROWS) {
    const space = withGraph(engine, ACCEPTED, rows, { "schema.pg": proposed, "t.mjs": TRANSFORM });
    await approveAll(space);
    space.write("other.jsonl", jsonLines([{ type: "A", data: { k: "late" } }]));
    return {
      ...space,
      otherWrite: `other-writer load --mode merge --data other.jsonl ${space.at()} >/dev/null 2>&1`,
    };
  }

  /** Kills the planner at the next call that does work: before the engine makes it, and the next time after. */
  const KILLER = `case "$1 $2" in export*|embed*|init*|load*|optimize*|"schema apply")
    key=$(echo "$*" | cksum | cut -d' ' -f1)
    if [ ! -e "before-$key" ]; then touch "before-$key"; kill -9 $PPID; exit 1; fi
    if [ ! -e "after-$key" ]; then touch "after-$key"; other-writer "$@"; kill -9 $PPID; exit 0; fi;; esac`;

  test.each([
    ["in stages", MOVED, " --transform t.mjs", undefined, /^Note .*"first","v":\[/, 10],
    ["by a rebuild", RETYPED, " --to ./new.omni", "./new.omni", /^A a .*\["first"\]/, 10],
  ])(
    "killed before and after each step, a migration %s goes on",
    async (_, proposed, flags, path, row, kills) => {
      const space = await prepared(proposed);
      space.write("before-engine", KILLER);
      const endings = [];
      for (
        let result;
        result?.code === undefined || result.code === null;
        endings.push(result.signal ?? result)
      )
        result = await space.run(MIGRATE + flags);
      expect(endings).toMatchObject([...Array(kills).fill("SIGKILL"), { code: 0 }]);
      space.write("before-engine", "");
      expect(space.rowsOf(path).filter((text) => row.test(text))).toHaveLength(1);
      expect(space.read("g-migration/old.jsonl")).toMatch("first");
      expect(await space.run(MIGRATE + flags)).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(/nothing to|finished/),
      });
    },
    TIMEOUT,
  );

  test(
    "it does not go on with other options, or another schema",
    async () => {
      const space = await prepared(MOVED);
      onceBefore(space, "load*", "kill -9 $PPID; exit 1");
      await space.run(`${MIGRATE} --transform t.mjs`);
      expect(await space.run(MIGRATE)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("the options"),
      });
      space.write("schema.pg", `${MOVED}node Z {}`);
      expect(await space.run(`${MIGRATE} --transform t.mjs`)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("the proposed schema changed"),
      });
    },
    TIMEOUT,
  );

  test.each([
    ["embed*", MOVED, " --transform t.mjs", "Nothing is changed or lost"],
    ["load*", MOVED, " --transform t.mjs", "may be lost"],
    ['"schema apply"*', ACCEPTED.replace("note: String?", ""), "", "in no export"],
    ["optimize*", RETYPED, " --to ./new.omni", "lacks that write"],
  ])(
    "another write just before %s is exit 1, with its cost",
    async (call, proposed, flags, cost) => {
      const space = await prepared(proposed);
      onceBefore(space, call, space.otherWrite);
      expect(await space.run(MIGRATE + flags)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(cost),
      });
    },
    TIMEOUT,
  );

  test(
    "a load that writes another value fails the proof",
    async () => {
      const space = await prepared(RETYPED);
      onceBefore(space, "load*", "sed -i.bak s/first/wrong/ g-migration/new.jsonl");
      expect(await space.run(`${MIGRATE} --to ./new.omni`)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('1 A row has other values ("a")'),
      });
    },
    TIMEOUT,
  );

  test(
    "a second run is refused while the first works",
    async () => {
      const space = await prepared(RETYPED);
      onceBefore(
        space,
        "init*",
        `OMNIGRAPH_PLANNER_TRIED= omnigraph ${MIGRATE} --to ./two.omni --work two 2> second.txt || true`,
      );
      expect(await space.run(`${MIGRATE} --to ./new.omni`)).toMatchObject({ code: 0 });
      expect(space.read("second.txt")).toMatch("Another migration is running");
    },
    TIMEOUT,
  );

  test(
    "nothing is written without consent, an approval, a free path or rows that fit",
    async () => {
      const space = withGraph(engine, ACCEPTED, ROWS, {
        "schema.pg": ACCEPTED.replace("note: String?", "n: I32"),
        "taken/x": "",
      });
      const history = commitsOf(space);
      const codeOfRun = async (args) => (await space.run(args)).code;
      expect(await codeOfRun(`${MIGRATE} --to ./new.omni`)).toBe(3);
      await approveAll(space);
      expect(await codeOfRun(`${MIGRATE.replace(" --yes", "")} --to ./new.omni`)).toBe(64);
      expect(await space.run(`${MIGRATE} --to ./new.omni`)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("--fill A.n=VALUE"),
      });
      expect([commitsOf(space), existsSync(space.path("new.omni"))]).toEqual([history, false]);
      space.write("schema.pg", RETYPED);
      await approveAll(space);
      expect([await codeOfRun(MIGRATE), await codeOfRun(`${MIGRATE} --to ./taken`)]).toEqual([
        64, 1,
      ]);
      space.sh(`engine branch create draft ${space.at()}`);
      expect(await space.run(`${MIGRATE} --to ./new.omni --fail-on unsupported`)).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('Open branches: "draft"'),
      });
    },
    TIMEOUT,
  );

  test(
    "an empty graph is rebuilt",
    async () => {
      const space = await prepared(RETYPED, []);
      expect(await space.json(`${MIGRATE} --to ./new.omni`)).toMatchObject({
        outcome: "migrated",
        types: [],
      });
    },
    TIMEOUT,
  );

  test(
    "a rehearsal needs no approval or provider, and leaves the graph alone",
    async () => {
      const space = withGraph(engine, ACCEPTED, ROWS, { "schema.pg": MOVED, "t.mjs": TRANSFORM });
      const history = commitsOf(space);
      const result = await space.json(`${MIGRATE} --rehearse --transform t.mjs --fail-on any`, {
        env: { OMNIGRAPH_EMBED_PROVIDER: "" },
      });
      expect(result).toMatchObject({
        outcome: "rehearsed",
        types: expect.arrayContaining([
          expect.objectContaining({ entity: "node:Note", rows_out: 1 }),
        ]),
      });
      expect(commitsOf(space)).toEqual(history);
    },
    TIMEOUT,
  );

  test(
    "a cluster's graph is only rehearsed",
    async () => {
      const space = withCluster(engine, ACCEPTED, ROWS);
      space.write("c/a.pg", RETYPED);
      const command = `schema migrate --config c --target c/graphs/g.omni --yes`;
      expect(await space.run(command)).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/Rehearsed[^]*Route: rebuild/),
      });
      expect(await space.run(`${command} --rehearse`)).toMatchObject({ code: 0 });
    },
    TIMEOUT,
  );
});
