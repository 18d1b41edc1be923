import { symlinkSync, unlinkSync } from "node:fs";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const properties = (prefix) =>
  Array.from({ length: 10 }, (_, index) => `${prefix}${index}: String?`);
const ORIGINAL = node(...properties("first"));
const entities = ({ changes }) => changes.map(({ rule, entity }) => `${rule} ${entity}`);

test("a branch that is behind shows no false drops, from a subfolder too", async () => {
  const { git, commit, json } = repository({ "db/a.pg": node() });
  git("checkout -q main");
  commit({ "db/a.pg": node("later: I32?") });
  git("checkout -q topic");
  commit({ "db/a.pg": node("mine: I32?") });
  const plan = await json("schema plan --schema a.pg --git main", { cwd: "db" });
  expect(entities(plan)).toEqual(["optional-property-added node:A.mine"]);
  expect(plan.uri).toBe(`git:${git("rev-parse main~").slice(0, 7)}:db/a.pg (merge base with main)`);
});

test("a moved file is followed, even if a later commit rewrites it", async () => {
  const { git, commit, json } = repository({ "old name.pg": "", "old.pg": ORIGINAL });
  git("mv old.pg new.pg");
  expect((await json("schema plan --schema new.pg --git main")).verdict).toBe("none");
  commit();
  commit({ "new.pg": node("other: Date") });
  expect((await json("schema plan --schema new.pg --git main")).summary.breaking).toBe(10);
});

test("a new file is a first schema, unless the branch deleted another", async () => {
  const { git, commit, run, json } = repository({ "old.pg": ORIGINAL });
  commit({ "new.pg": "node Other {}" });
  expect(await json("schema plan --schema new.pg --git main")).toMatchObject({
    verdict: "safe",
    uri: expect.stringMatching("first schema"),
  });
  git("rm -q old.pg");
  expect(await run("schema plan --schema new.pg --git main")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/new\.pg is new.*deletes old\.pg/),
  });
});

test("a link is read where it led at the base", async () => {
  const { git, commit, json, path } = repository({ "v1.pg": node("x: I32") });
  symlinkSync("v1.pg", path("a.pg"));
  commit();
  git("branch -f main");
  unlinkSync(path("a.pg"));
  symlinkSync("v2.pg", path("a.pg"));
  commit({ "v2.pg": node() });
  expect((await json("schema plan --schema a.pg --git main")).verdict).toBe("breaking");
});

test("an ignored file, a bad ref and no repository are errors", async () => {
  const { run } = repository({ ".gitignore": "made.pg", "made.pg": node(), "a.pg": node() });
  expect((await run("schema plan --schema made.pg --git main")).stderr).toMatch(
    "Git ignores made.pg",
  );
  for (const ref of ["nope", "--output=x"]) {
    expect(await run(`schema plan --schema a.pg --git=${ref}`)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching("Git cannot find the commit"),
    });
  }
  expect((await run(["schema", "plan", "--schema", "a.pg", "--git", ""])).code).toBe(64);
  expect(
    (await workspace({ "a.pg": "" }).run("schema plan --schema a.pg --git main")).stderr,
  ).toMatch("not a git repository");
});

test.each(["--single-branch", "--no-single-branch"])(
  "in a shallow clone (%s), the command in the error mends it",
  async (flag) => {
    const { git, commit, run, root } = repository({ "a.pg": node() });
    commit({ "a.pg": node("x: I32?") });
    git(`clone -q --depth 1 ${flag} --branch topic file://${root} clone`);
    const plan = () => run("schema plan --schema a.pg --git origin/main", { cwd: "clone" });
    const { code, stderr } = await plan();
    expect(code).toBe(1);
    git(/shallow.*Run: git (fetch --unshallow.*)/.exec(stderr)[1], "clone");
    expect((await plan()).stdout).toMatch(/^SAFE/);
  },
);

test("with no remote, the error suggests no fetch", async () => {
  const { run } = repository({ "a.pg": node() });
  expect((await run("schema plan --schema a.pg --git origin/main")).stderr).toMatch(
    /has no remote. Name a local branch.\n$/,
  );
});
