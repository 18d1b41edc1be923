// On the releases whose every command first runs crash recovery, reading a graph must not write to it.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { EARLY_ENGINES, withGraph } from "../support/engine.js";
import { approveAll, contentsOf, onceBefore } from "../support/migration.js";

const ACCEPTED = "node A { k: String @key }\n";
const PROPOSED = "node A { k: String @key n: I32? }\n";
const SOURCES = "--schema schema.pg --store g.omni";
const MIGRATE = `schema migrate ${SOURCES} --yes`;
const RECORD = JSON.stringify({ tables: [{ table_path: "./g.omni/nodes/1" }] });
const APPLY_LOCK = "g.omni/__manifest/_refs/branches/__schema_apply_lock__.json";

describe.each(EARLY_ENGINES)("on $name", (engine) => {
  const prepared = () =>
    withGraph(engine, ACCEPTED, [{ type: "A", data: { k: "a" } }], { "schema.pg": PROPOSED });

  test("while a write is in flight, a plan works, and no command opens the graph", async () => {
    const space = prepared();
    space.write("g.omni/__recovery/write.json", RECORD);
    space.write("before-engine", `echo "$*" >> '${space.path("calls")}'`);
    const before = contentsOf(space, "g.omni");
    expect(await space.json(`schema plan ${SOURCES}`)).toMatchObject({
      verdict: "safe",
      engine_from: "detected",
      diagnostics: [{ code: "write-in-flight" }],
    });
    for (const command of [MIGRATE, `${MIGRATE} --rehearse`])
      expect(await space.json(command)).toMatchObject({
        error: expect.stringContaining("is in progress, or was killed"),
        remedies: [{ command: "omnigraph snapshot --store ./g.omni" }],
      });
    expect(space.read("calls")).toMatch(/^schema plan .*scratch\.omni/m);
    expect([space.read("calls").includes("/g.omni"), contentsOf(space, "g.omni")]).toEqual([
      false,
      before,
    ]);
  });

  test("the graph of an unfinished rebuild is warned of, and is not accepted", async () => {
    const space = prepared();
    const rebuild = `${MIGRATE} --rebuild --to ./new.omni`;
    const onNew = "--schema schema.pg --store ./new.omni";
    onceBefore(space, "load*", "exit 1");
    await space.run(rebuild);
    expect((await space.json(`schema plan ${onNew}`)).diagnostics).toMatchObject([
      { code: "unfinished-rebuild" },
    ]);
    expect((await space.run(`schema accept ${onNew}`)).stderr).toMatch("Nothing is recorded.");
    await space.run(rebuild);
    expect(await space.run(`schema accept ${onNew}`)).toMatchObject({ code: 0 });
  });

  test("remote storage gets a warning", async () => {
    const space = prepared();
    const shown = JSON.stringify({ schema_source: "node A {}" });
    space.write(
      "before-engine",
      `case "$*" in "schema show"*) echo '${shown}'; exit;; *s3://*) exit 2;; esac`,
    );
    expect((await space.run("schema plan --schema schema.pg --store s3://b/g")).stderr).toMatch(
      "write-not-visible",
    );
  });

  // Only the stand-in takes these files for its own. The real engine is killed in real/interrupted.test.js.
  if (!engine.program) {
    test("a write is recovered if the lock shows that the migration's own engine died in it", async () => {
      const space = prepared();
      space.write("record.json", RECORD);
      onceBefore(
        space,
        "load*",
        "mkdir g.omni/__recovery; cp record.json g.omni/__recovery; kill -9 $$",
      );
      expect(await space.run(`${MIGRATE} --fill A.n=1`)).toMatchObject({ code: 1 });
      expect(await space.run(`${MIGRATE} --fill A.n=1`)).toMatchObject({ code: 0 });
      expect(space.rowsOf()).toEqual(['A a {"k":"a","n":1}']);
    });

    test("a write that fails and names its own record is recovered at once", async () => {
      const space = prepared();
      space.write("record.json", RECORD);
      const fails = "echo 'recovery required for operation OP1' >&2; exit 1";
      onceBefore(
        space,
        "optimize*",
        `mkdir g.omni/__recovery; cp record.json g.omni/__recovery/OP1.json; ${fails}`,
      );
      expect(await space.run(MIGRATE)).toMatchObject({ code: 1 });
      expect(await space.json(MIGRATE)).toMatchObject({ outcome: "migrated" });
    });

    test("a write that began after the migration's engine died is left alone", async () => {
      const space = prepared();
      onceBefore(space, "load*", "kill -9 $PPID $$");
      await space.run(`${MIGRATE} --fill A.n=1`);
      space.sh("sleep 0.5");
      space.write("g.omni/__recovery/write.json", RECORD);
      expect((await space.json(`${MIGRATE} --fill A.n=1`)).error).toMatch(
        "is in progress, or was killed",
      );
    });

    test("a stuck graph is never called migrated, and its remedy rebuilds it", async () => {
      const space = prepared();
      space.write("schema.pg", ACCEPTED);
      space.write(APPLY_LOCK, "");
      const { error, remedies } = await space.json(MIGRATE);
      expect(error).toMatch("is stuck");
      space.sh(remedies[0].command);
      expect(space.rowsOf("./g-new.omni")).toEqual(['A a {"k":"a"}']);
    });
  }

  describe("a migration that was killed before its load, with a journal of format version 1,", () => {
    const RECORDED = JSON.parse(
      readFileSync(new URL("../fixtures/journal-v1.json", import.meta.url), "utf8"),
    );
    const RESUME = `${MIGRATE} --transform t.mjs`;
    const hashOf = (text) => createHash("sha256").update(text).digest("hex");
    const valuesOf = ({ exportOf }, path) =>
      exportOf(path).map(({ data }) => [data.n, data.text, data.v.length]);
    const CONVERTED = [
      [100, "x", 2],
      [200, "none", 2],
    ];

    async function unfinished({ journal, files }, writeAgain, path) {
      const rows = files["g-migration/old.jsonl"].trim().split("\n");
      const space = withGraph(engine, files["g-migration/accepted.pg"], rows, files);
      await approveAll(space);
      space.sh(writeAgain);
      const headOf = (graph) =>
        JSON.parse(space.sh(`engine commit list --store ${graph} --json`)).commits[0]
          .graph_commit_id;
      const options =
        path &&
        hashOf(JSON.stringify([[], [], [], [], hashOf(files["t.mjs"]), space.path(path), false]));
      const fingerprint = {
        ...journal.fingerprint,
        graph: space.path("g.omni"),
        ...(path && { options }),
      };
      space.write(
        "g-migration/journal.json",
        JSON.stringify({
          ...journal,
          fingerprint,
          head: headOf("g.omni"),
          newHead: path && headOf(path),
        }),
      );
      return space;
    }

    const staged = () =>
      unfinished(
        RECORDED.staged,
        "engine schema apply --schema g-migration/stages/1.pg --store g.omni",
      );

    test.each([
      ["", ""],
      [
        ", if the load was made after all",
        "engine load --mode merge --data g-migration/backfill.embedded-1.jsonl --store g.omni",
      ],
    ])("resumes in place%s", async (_, script) => {
      const space = await staged();
      space.sh(script);
      expect((await space.json(MIGRATE)).error).toMatch("the data steps changed");
      const { actions } = await space.json(RESUME);
      expect(actions.map(({ action }) => action)).toEqual([
        ...(script ? [] : ["load"]),
        "apply",
        "optimize",
        "verify",
      ]);
      expect([valuesOf(space), space.read("g-migration/.gitignore")]).toEqual([
        CONVERTED,
        expect.stringContaining("*"),
      ]);
    });

    test("says that its load may have been made, if someone has edited those rows since", async () => {
      const space = await staged();
      space.sh(
        "engine load --mode merge --data g-migration/backfill.embedded-1.jsonl --store g.omni",
      );
      space.load([{ type: "A", data: { k: "a", n: 5 } }], "merge");
      expect((await space.json(RESUME)).error).toMatch(
        /^Someone else wrote.*Load 1 of 1 may have been made/,
      );
    });

    test("is known to a plan and a rehearsal, and to a run with another --work", async () => {
      const space = await staged();
      expect(await space.run(`schema plan ${SOURCES} --fail-on unsupported`)).toMatchObject({
        code: 3,
      });
      expect((await space.json(`${RESUME} --rehearse`)).error).toMatch("unfinished");
      expect(await space.json(`${RESUME} --work other`)).toMatchObject({ work: "g-migration" });
      expect(await space.json(`schema plan ${SOURCES}`)).not.toHaveProperty("unfinished");
    });

    test("follows its graph when that is moved, but not to a copy", async () => {
      const space = await staged();
      space.sh("mkdir copy moved; cp -R g.omni copy");
      expect((await space.json(RESUME.replace("g.omni", "copy/g.omni"))).error).toMatch(
        "is a copy",
      );
      space.sh("mv g.omni moved");
      await space.run(RESUME.replace("g.omni", "moved/g.omni"));
      expect(valuesOf(space, "moved/g.omni")).toEqual(CONVERTED);
    });

    test("stops if the schema was applied by hand, and its advice brings the values back", async () => {
      const space = await staged();
      space.sh("engine schema apply --schema schema.pg --store g.omni");
      const { error, remedies } = await space.json(`${RESUME} --force`);
      expect(error).toMatch("not as that migration left it");
      const { left } = JSON.parse(space.sh(remedies[0].command));
      const { next } = JSON.parse(
        space.sh(`${/omnigraph schema rewrite.*/.exec(left.at(-1))} --json`),
      );
      for (const { command } of next) space.sh(command.replace("GRAPH", "g.omni"));
      expect(valuesOf(space)).toEqual(CONVERTED);
    });

    test("can be finished by a rebuild", async () => {
      const space = await staged();
      await space.run(`${RESUME} --rebuild --to ./new.omni`);
      space.sh("rm -r g.omni; mv new.omni g.omni");
      expect(await space.json(RESUME)).toMatchObject({ outcome: "nothing-to-do" });
      expect(valuesOf(space)).toEqual(CONVERTED);
    });

    test("resumes as a rebuild", async () => {
      const space = await unfinished(
        RECORDED.rebuild,
        "engine init --schema schema.pg ./new.omni",
        "new.omni",
      );
      expect(await space.json(`${RESUME} --to new.omni`)).toMatchObject({ outcome: "migrated" });
      expect(valuesOf(space, "./new.omni")).toEqual(CONVERTED);
      expect(await space.json(`${RESUME} --to new.omni`)).toMatchObject({
        outcome: "nothing-to-do",
      });
    });
  });
});
