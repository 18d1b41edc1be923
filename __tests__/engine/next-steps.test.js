// A user who only pastes each "Next" command, and fills in its placeholders, must reach the goal.
import { withTwoGraphs } from "../support/cluster.js";
import { ENGINES, withGraph } from "../support/engine.js";
import { node } from "../support/library.js";
import { onceBefore } from "../support/migration.js";
import { nextCommand } from "../support/next-step.js";

const ENDS = [ENGINES[0], ...ENGINES.slice(1).slice(-1)];
const MOST_STEPS = 12;

const schema = (...lines) => node("k: String @key", ...lines);
const BEFORE = schema("cadence_days: I32?", "email: String?", "kind: enum(a, b)?");
const edited = (from, to) => BEFORE.replace(from, to);
const ROWS = [
  { type: "A", data: { k: "x", cadence_days: 7, email: "x@example.com", kind: "a" } },
  { type: "A", data: { k: "y", kind: "b" } },
];
const QUERY = "query due() { match { $a: A } return { $a.cadence_days as days } }\n";
const PROJECT =
  "fail_on: [needs-backfill, unsupported]\nenvironments:\n  live: { target: ./g.omni }\n";

/** Runs the first command and then each next one, and lists them by name, such as "migrate --rehearse". */
function follow(space, first, { release, between = () => {} }) {
  space.write(".gitconfig", "[user]\nname = Reader\nemail = reader@example.com\n");
  const answers = { reason: "Meant", value: "a", graph: "./g.omni", release, "your name": "me" };
  const names = [];
  for (let command = first; command !== undefined;) {
    if (names.length === MOST_STEPS) throw new Error(`The steps lead in a circle: ${names}`);
    const words = command.split(" ");
    const isReal = words[2] === "migrate" && !words.includes("--rehearse");
    const filled = command.replace(/<([a-z ]+)>/g, (_, name) => answers[name]);
    if (filled !== command)
      expect(space.trying(command)).toMatchObject({
        status: 64,
        stderr: expect.stringContaining("placeholder"),
      });
    // A person would answer the question with "y".
    const { status, stdout, stderr } = space.trying(isReal ? `${filled} --yes` : filled);
    if (status !== 0 && !(words[2] === "plan" && status === 3))
      throw new Error(`${filled}\nexited ${status}: ${stderr}`);
    expect((stdout + stderr).match(/^Next:/gm)?.length ?? 0).toBeLessThan(2);
    const marks = ["--rehearse", "--save", "--rebuild", "--fix", "--suggested"];
    names.push([words[2], ...marks.filter((mark) => words.includes(mark))].join(" "));
    between(names.at(-1), stdout);
    command = nextCommand(stdout + stderr);
  }
  return names;
}

const PLAN = "omnigraph-plan schema plan";
const LIVE = `${PLAN} --target ./g.omni`;
const MIGRATED = ["migrate --rehearse", "migrate"];

describe.each(ENDS)("on $name", (engine) => {
  const start = (proposed, files = {}) =>
    withGraph(engine, BEFORE, ROWS, { "schema.pg": proposed, ...files });
  const result = (space) =>
    space.rowsOf(space.succeeds("test -d g-new.omni") ? "./g-new.omni" : "./g.omni");

  test.each([
    [
      "a safe change",
      schema("cadence_days: I32?", "email: String?", "kind: enum(a, b)?", "z: Bool?"),
      LIVE,
      ["plan", ...MIGRATED],
      '"cadence_days":7',
    ],
    [
      "a plan of two files, which names no graph",
      edited("kind", "z: Bool? kind"),
      `${PLAN} old.pg schema.pg`,
      ["plan", ...MIGRATED],
      '"cadence_days":7',
    ],
    [
      "a drop",
      edited("email: String?", ""),
      LIVE,
      ["plan", "approve", "plan", ...MIGRATED],
      '{"cadence_days":7,"k":"x","kind":"a"}',
    ],
    [
      "a likely rename",
      edited("email", "email_address"),
      LIVE,
      ["plan", "rename", "plan", ...MIGRATED],
      '"email_address":"x@example.com"',
    ],
    [
      "two likely renames",
      edited("email", "emails").replace("kind", "kinds"),
      LIVE,
      ["plan", "rename --suggested", "plan", ...MIGRATED],
      '"kinds":"b"',
    ],
    [
      "a property that becomes required",
      edited("email: String?", "email: String"),
      LIVE,
      ["plan", ...MIGRATED],
      '{"email":"a","k":"y"',
    ],
    [
      "an enum that loses a value, and so needs a rebuild",
      edited("a, b", "a"),
      LIVE,
      ["plan", "approve", "plan", ...MIGRATED],
      '{"k":"y","kind":"a"}',
    ],
    [
      "a file that the engine cannot parse",
      `# A note.\n${edited("kind", "z: Bool? kind")}`,
      LIVE,
      ["plan", "check --fix"],
      '"cadence_days":7',
    ],
  ])("%s", (_, proposed, first, steps, value) => {
    const space = start(proposed);
    expect(follow(space, first, engine)).toEqual(steps);
    expect(result(space).join("\n")).toContain(value);
    const graph = space.succeeds("test -d g-new.omni") ? "./g-new.omni" : "./g.omni";
    const plan = JSON.parse(space.sh(`${PLAN} --target ${graph} --json`));
    expect(plan).toMatchObject({
      readable: true,
      verdict: steps.includes("migrate") ? "none" : "safe",
    });
  });

  test("a less sure rename that breaks a query comes before any approval", () => {
    const space = start(edited("cadence_days", "contact_every"), { "q.gq": QUERY });
    expect(follow(space, `${LIVE} --fail-on breaking,queries`, engine)).toEqual([
      ...["plan", "rename", "plan"],
      ...MIGRATED,
    ]);
    expect(space.read("q.gq")).toContain("$a.contact_every as days");
    expect(result(space)[0]).toContain('"contact_every":7');
  });

  test("a hint that was written by hand leads to the queries", () => {
    const space = start(edited("cadence_days: I32?", 'days: I32? @rename_from("cadence_days")'), {
      "q.gq": QUERY,
    });
    expect(follow(space, LIVE, engine)).toEqual(["plan", "rename", "plan", ...MIGRATED]);
    expect(space.read("q.gq")).toContain("$a.days as days");
  });

  test("a second rename in an editor is offered, and no older snapshot is", () => {
    const space = start(edited("email", "email_address"), { "snapshots/schema/0001.pg": BEFORE });
    expect(follow(space, LIVE, engine).at(-1)).toBe("accept");
    space.write("schema.pg", space.read("schema.pg").replace("email_address", "mail"));
    const { stderr } = space.trying(LIVE);
    expect(stderr).not.toMatch("0001.pg");
    const [, rename] = /run: (.*) \[invalid-hint/.exec(stderr);
    expect(follow(space, rename, engine)).toEqual(["rename", "plan", ...MIGRATED, "accept"]);
    expect(result(space)[0]).toContain('"mail":"x@example.com"');
  });

  test("rows that do not fit lead to the flags, or else to a transform", () => {
    const space = start(edited("email: String?", "email: String"));
    const next = () =>
      nextCommand(
        space.trying("omnigraph-plan schema migrate --target ./g.omni --rehearse").stderr,
      );
    expect(next()).toMatch(/--rehearse --fill 'A.email=<value>'$/);
    space.write("schema.pg", edited("email: String?", "email: I32?"));
    expect(space.sh(next())).toMatch(/^Wrote migrations\/a-email-/);
  });

  test("a finished rebuild leads to the project file, and not to a second rebuild", () => {
    const space = start(edited("I32", "I64"), { "omnigraph-plan.yaml": PROJECT });
    space.sh("omnigraph-plan schema migrate --env live --to ./g-new.omni --yes");
    expect(space.sh("omnigraph-plan schema status")).toMatch("rebuilt as g-new.omni");
    const plan = () => space.sh(`${PLAN} --env live --fail-on breaking`);
    expect(plan()).toMatch(/Next: .*was rebuilt[^]*Change\s+line\s+3/);
    space.sh("rm -r g-new.omni");
    expect(nextCommand(plan())).toMatch("migrate");
  });

  test("an assumed release is named before the file is rewritten for it", () => {
    const space = start(`# A note.\n${BEFORE}`);
    expect(follow(space, `${PLAN} old.pg schema.pg`, engine)).toEqual([
      "plan",
      "plan",
      "check --fix",
    ]);
    expect(space.read("schema.pg")).toMatch(/^\/\/ A note/);
  });

  test("rows that no constant fits lead to a transform", () => {
    const space = start(edited("kind", "code: String @unique kind"));
    const between = (name, stdout) => {
      if (name !== "transform") return;
      const [, file] = /^Wrote (migrations\/\S+\.mjs)/.exec(stdout);
      space.write(
        file,
        "export default (row) => ({ ...row, data: { ...row.data, code: row.data.k } });",
      );
    };
    expect(follow(space, LIVE, { ...engine, between })).toEqual(["plan", "transform", ...MIGRATED]);
    expect(result(space)[1]).toContain('"code":"y"');
  });

  test("in a project, a branch is approved, rehearsed, saved, migrated and recorded", () => {
    const space = start(BEFORE, {
      "omnigraph-plan.yaml": `engine: "${engine.release}"\n${PROJECT}`,
    });
    space.sh(
      "git init -qb main; git add schema.pg *.yaml; git -c user.name=a -c user.email=a@example.com commit -qm first",
    );
    space.write("schema.pg", edited("email: String?", "email: String"));
    // After a rebuild, the output asks for this edit.
    const between = (name, stdout) => {
      if (name === "migrate" && stdout.includes("Change line"))
        space.sh("sed -i s/g.omni/g-new.omni/ omnigraph-plan.yaml");
    };
    const steps = follow(space, `${PLAN} --git main`, { ...engine, between });
    expect(steps.slice(0, 2)).toEqual(["plan", "approve"]);
    expect(steps.slice(-4)).toEqual([
      "migrate --rehearse",
      "migrate --rehearse --save",
      "migrate",
      "accept",
    ]);
    expect(space.sh("omnigraph-plan schema status")).toMatch(/^live .* up to date\n$/);
    expect(result(space)[1]).toContain('"email":"a"');
  });

  test("status leads to the end of an unfinished migration", () => {
    const space = start(edited("kind", "n: I32? kind"), { "omnigraph-plan.yaml": PROJECT });
    onceBefore(space, "load*", "exit 1");
    expect(space.succeeds("omnigraph-plan schema migrate --env live --fill A.n=3 --yes")).toBe(
      false,
    );
    expect(space.sh("omnigraph-plan schema status")).toContain("in an unfinished migration");
    expect(follow(space, "omnigraph-plan schema status", engine)).toEqual([
      "status",
      "plan",
      "migrate",
      "accept",
    ]);
    expect(result(space)[1]).toContain('"n":3');
  });

  test("a rollback restores the dropped values", () => {
    const space = start(edited("email: String?", ""));
    follow(space, LIVE, engine);
    space.sh("rm schema.approvals.json; cp old.pg schema.pg");
    expect(follow(space, LIVE, engine)).toEqual(["plan", ...MIGRATED]);
    expect(result(space)[0]).toContain('"email":"x@example.com"');
  });

  test("init with no source leads to a first snapshot", () => {
    const space = start(BEFORE);
    expect(follow(space, "omnigraph-plan schema init", engine)).toEqual(["init", "accept"]);
    expect(space.sh(PLAN)).toMatch(/^NO CHANGES/);
  });

  test("a cluster that needs data steps and a new root ends with its snapshots up to date", () => {
    const space = withTwoGraphs(engine);
    space.sh("omnigraph-plan schema accept --config c");
    space.write(
      "c/shop.pg",
      space.read("c/shop.pg").replace("I32", "I64").replace("note: String?", "note: String"),
    );
    const between = (name, stdout) => {
      if (name === "migrate")
        space.sh(`echo '${/^ +(storage: .*)/m.exec(stdout)[1]}' >> c/cluster.yaml`);
    };
    const first = `${PLAN} --config c --target ./c`;
    expect(follow(space, first, { ...engine, between })).toEqual(["plan", ...MIGRATED, "accept"]);
    expect(space.sh(`${PLAN} --config c`)).toMatch(/^NO CHANGES/);
  });

  test("a cluster gets one next step for all its graphs", () => {
    const space = withTwoGraphs(engine);
    for (const file of space.sh("ls c/*.pg").trim().split("\n"))
      space.write(file, `${space.read(file)}\nnode Extra { note: String? }\n`);
    space.write("c/shop.pg", space.read("c/shop.pg").replace("note: String?", ""));
    const first = `${PLAN} --config c --target ./c`;
    expect(follow(space, first, engine)).toEqual(["plan", "approve", "plan", ...MIGRATED]);
    expect(JSON.parse(space.sh(`${first} --json`)).verdict).toBe("none");
  });
});
