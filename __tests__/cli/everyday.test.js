import { repository } from "../support/git.js";
import { node, plan } from "../support/library.js";
import { nextCommand } from "../support/next-step.js";
import { workspace } from "../support/program.js";
import { terminal } from "../support/terminal.js";

const BEFORE = node("k: String @key", "fax: I32?", "name: String?");
const DROPPED = node("k: String @key", "name: String?");
const AS_TESTER = { env: { GIT_AUTHOR_NAME: "Tester" } };
const linesOf = (text) => text.trimEnd().split("\n");

test("in a repository with one edited schema, plan needs no flag, but a gate needs a source", async () => {
  const { run, write } = repository({ "schema.pg": BEFORE });
  write("schema.pg", DROPPED);
  expect(await run("schema plan")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^BREAKING/),
    stderr: expect.stringContaining("git's HEAD"),
  });
  expect(await run("schema plan --fail-on breaking")).toMatchObject({ code: 1 });
  write("new.pg", BEFORE);
  expect(await run("schema plan new.pg")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("no snapshot"),
  });
});

test("files can be arguments, or go unnamed", async () => {
  const { run, json } = workspace({ "old.pg": BEFORE, "new.pg": DROPPED, "one/only.pg": BEFORE });
  expect(await json("schema plan old.pg new.pg")).toMatchObject({
    uri: "old.pg",
    verdict: "breaking",
  });
  expect(await run("schema plan")).toMatchObject({
    code: 64,
    stderr: expect.stringContaining("new.pg and old.pg"),
  });
  for (const args of [
    "check",
    "check --schema only.pg",
    "accept only.pg",
    "accept",
    "plan only.pg",
    "plan",
  ])
    expect([args, (await run(`schema ${args}`, { cwd: "one" })).code]).toEqual([args, 0]);
});

test.each([
  ["fail_on: [any]\nshema: a.pg", /yaml:2: Unknown key "shema". Did you mean "schema"/],
  ["rules:\n  type-droped: block", /yaml:2: Unknown rule/],
  ["environments:\n  a:\n    taget: x", /yaml:3: Unknown key/],
  ["engine: 9.9", /yaml:1: Choose a release/],
  ["schema: a.pg\nschema: b.pg", /yaml:2: /],
])("a faulty project file is an error with its line: %j", async (text, message) =>
  expect(await workspace({ "omnigraph-plan.yaml": text }).run("schema plan")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  }),
);

test("the project file is found above, and its rules are policy and no class", async () => {
  const { run, json } = workspace({
    "omnigraph-plan.yaml":
      "schema: db/s.pg\nengine: 0.10\nfail_on: breaking\nrules: { property-dropped: allow, optional-property-added: block }\nenvironments:\n  live: { accepted: old.pg }",
    "old.pg": BEFORE,
    "db/s.pg": BEFORE.replace("fax: I32?", "when: Date?"),
  });
  const plan = await json("schema plan --env live", { cwd: "db" });
  expect(plan).toMatchObject({
    engine: "0.10",
    engine_from: "project",
    gate: { fail_on: ["breaking"], passed: false },
  });
  expect(plan.changes.map((change) => `${change.class} ${change.policy}`).sort()).toEqual([
    "breaking allow",
    "safe block",
  ]);
  const { stderr } = await run("schema plan --env live");
  await run(
    nextCommand(stderr).replace("omnigraph ", "").replace("'<reason>'", "Meant"),
    AS_TESTER,
  );
  expect(await run("schema plan --env live")).toMatchObject({ code: 0 });
});

test("a branch cannot loosen its gate, or hide a change by moving the schema", async () => {
  const repo = repository({
    "omnigraph-plan.yaml": "schema: a.pg\nfail_on: [breaking]",
    "a.pg": BEFORE,
  });
  repo.commit({
    "omnigraph-plan.yaml": "schema: b.pg\nrules: { property-dropped: allow }",
    "b.pg": DROPPED,
  });
  expect(await repo.run("schema plan --git main")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("schema, fail_on and rules"),
  });
});

const ENVIRONMENTS =
  "environments:\n  staging: { accepted: staging.pg }\n  production: { accepted: production.pg }";
const named = (name, from) => node(`${name}: I32${from ? ` @rename_from("${from}")` : ""}`);

test("an environment behind two renames is told which snapshot to apply", async () => {
  const { run } = workspace({
    "omnigraph-plan.yaml": ENVIRONMENTS,
    "production.pg": named("a"),
    "snapshots/schema/0001.pg": named("a"),
    "snapshots/schema/0002.pg": named("b", "a"),
    "snapshots/schema/0003.pg": named("c", "b"),
    "schema.pg": named("c", "b"),
  });
  expect((await run("schema plan --env production")).stderr).toMatch(
    "apply snapshots/schema/0002.pg",
  );
});

test("rename --prune removes a hint only once every environment is known to have passed it", async () => {
  const hinted = named("b", "a");
  const { run, read, write } = workspace({
    "omnigraph-plan.yaml": ENVIRONMENTS,
    "staging.pg": hinted,
    "schema.pg": hinted,
  });
  expect(await run("schema rename --prune")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("production"),
  });
  write("production.pg", named("a"));
  await run("schema rename --prune --env staging");
  expect(read("schema.pg")).toBe(hinted);
  write("production.pg", hinted);
  await run("schema rename --prune");
  expect(read("schema.pg")).toBe(named("b"));
});

test("a spent hint on a reused name says to delete it", () => {
  const reused = node('b: I32 @rename_from("a")', "a: Date?");
  expect(plan(reused, reused).diagnostics[0].message).toMatch("Delete the @rename_from");
});

test("likely renames are one entry, whose ids and route stay out of sight", async () => {
  const schema = (name) =>
    `node ${name} { k: String @key size: I32 tag: Date }\nnode P {}\nedge Has: P -> ${name}\n`;
  const { run, json } = workspace({ "old.pg": schema("Firm"), "new.pg": schema("Firms") });
  const { stdout, stderr } = await run("schema plan old.pg new.pg --fail-on breaking");
  expect(stdout).toMatch(
    /^BREAKING[^]*Likely renames \(1\)\n {2}\? Firm to Firms[^]*data is deleted/,
  );
  expect(stderr).toMatch(/Next: .*\n.*\n {2}omnigraph schema rename Firm Firms/);
  const ids = (await json("schema plan old.pg new.pg")).changes.map(({ id }) => id);
  expect(stdout + stderr).not.toMatch(new RegExp(`${ids.join("|")}|omnigraph export`));
  expect((await run("schema plan old.pg new.pg --verbose")).stdout).toMatch(
    new RegExp(`${ids[0]}[^]*omnigraph export`),
  );
});

test("moving two properties of 18 nodes into an interface fits a screen, and is not just safe", async () => {
  const nodes = (header, body) =>
    Array.from(
      { length: 18 },
      (_, index) => `node LongTypeName${index} ${header}{ k: String @key ${body} }\n`,
    ).join("");
  const stamps = "createdAt: DateTime updatedAt: DateTime?";
  const { run } = workspace({
    "old.pg": nodes("", stamps),
    "new.pg": `interface Stamped { ${stamps} }\n${nodes("implements Stamped ", "")}`,
  });
  const { stdout } = await run("schema plan old.pg new.pg");
  expect(linesOf(stdout).length).toBeLessThanOrEqual(40);
  expect(stdout).toMatch(/^SAFE: 55 changes are safe\nThis plan needs a rebuild[^]*LongTypeName17/);
  expect(stdout).not.toMatch("in place");
  const whole = linesOf((await run("schema plan old.pg new.pg --verbose")).stdout);
  expect(whole.lastIndexOf(whole[0])).toBeGreaterThan(whole.length - 10);
});

test("the review approves all that it shows, undoes that, and opens the editor at the change", async () => {
  const { root, read } = workspace({
    "old.pg": `${BEFORE}node B {}`,
    "schema.pg": `\n${DROPPED}`,
    "ed.sh": 'echo "$1" > line.txt; echo "node C {}" >> "$2"',
  });
  const review = terminal(root, "schema review --accepted old.pg", {
    EDITOR: "sh ed.sh",
    ...AS_TESTER.env,
  });
  await review.sees("old.pg → schema.pg");
  review.type("A");
  await review.sees("Reason for 2 changes");
  for (const keys of ["xused", "\x01", "\x1b[3~", "un"]) {
    review.type(keys);
    await new Promise((resume) => setTimeout(resume, 50));
  }
  await review.sees("un▏used");
  review.type("\r");
  await review.sees("0 unapproved");
  expect(JSON.parse(read("schema.approvals.json")).approvals).toMatchObject([
    { reason: "unused" },
    { reason: "unused" },
  ]);
  review.type("u");
  await review.sees("2 unapproved");
  review.type("/fax\re");
  await review.sees("1 safe");
  expect(read("line.txt")).toBe("+2\n");
  review.type("q");
  await review.exited;
});
