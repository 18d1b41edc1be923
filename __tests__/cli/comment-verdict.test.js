// The verdict on show is that of the request's newest commit.
import { rmSync, symlinkSync } from "node:fs";
import { PERSON } from "../support/forge.js";
import { node } from "../support/library.js";
import { BASE_SCHEMA, headings, pullRequest } from "../support/pull-request.js";

const LOSES = "this change deletes data";
const SAFE = "this change is safe";
const SAME = "the schema does not change";
const GATED = "--schema db/a.pg --fail-on breaking";
const readOnly =
  (state) =>
  ({ method }) =>
    state.isReadOnly && method !== "GET" ? [403, { message: "Forbidden" }] : undefined;

describe("with the default branch checked out", () => {
  const TARGET = { env: { GITHUB_EVENT_NAME: "pull_request_target" } };

  test.each([
    ["pull_request_target", undefined, ""],
    ["issue_comment", { issue: { number: 7, pull_request: {} } }, ""],
    ["workflow_run", { workflow_run: {} }, " --pr 7"],
  ])("%s plans the head, and checks nothing out", async (name, event, flags) => {
    const { git, comment, forge, setEvent, read } = await pullRequest("github");
    git("checkout -q main");
    if (event) setEvent(event);
    const env = { GITHUB_EVENT_NAME: name };
    expect((await comment(GATED + flags, { env })).code).toBe(3);
    expect((await comment(`${GATED}${flags} --dry-run`, { env })).code).toBe(3);
    expect([headings(forge), read("db/a.pg")]).toEqual([[LOSES], BASE_SCHEMA]);
  });

  test("so does a GitLab pipeline that is given --pr", async () => {
    const { git, comment } = await pullRequest("gitlab");
    git("checkout -q main");
    expect((await comment(`${GATED} --pr 7`, { env: { CI_MERGE_REQUEST_IID: "" } })).code).toBe(3);
  });

  test.each(["--git main", "--accepted db/a.pg", "--snapshots history"])(
    "and with %s",
    async (source) => {
      const files = { "history/a/0001.pg": BASE_SCHEMA };
      const { git, comment } = await pullRequest("github", { files });
      git("checkout -q main");
      expect((await comment(`${GATED} ${source}`, TARGET)).code).toBe(3);
    },
  );

  test("a head that the clone lacks is fetched, and one that cannot be had stops the job", async () => {
    const { git, comment, forge, root } = await pullRequest("github");
    for (const folder of ["one", "two"])
      git(`clone -q --depth 1 -b main file://${root} .git/${folder}`);
    expect((await comment(GATED, { ...TARGET, cwd: ".git/one" })).code).toBe(3);
    git("remote remove origin", ".git/two");
    expect(await comment(GATED, { ...TARGET, cwd: ".git/two" })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/lacks the request's head.*refs\/pull\/7\/head/),
    });
    expect(headings(forge)).toEqual(["no plan could be made"]);
  });

  test("a head that the forge does not name stops the job", async () => {
    const { comment, forge, setEvent } = await pullRequest("github");
    setEvent({});
    forge.request.head = undefined;
    expect((await comment(`${GATED} --pr 7`)).stderr).toMatch(
      "head commit of pull request 7 is unknown",
    );
  });

  test("the head's approvals count, and its links lead to no file of the runner's", async () => {
    const { git, comment, run, push, path } = await pullRequest("github");
    await run("schema approve A.x --schema db/a.pg --git main --reason Unused");
    push();
    git("checkout -q main");
    expect((await comment(GATED, TARGET)).code).toBe(0);
    git("checkout -q topic");
    rmSync(path("db/a.pg"));
    symlinkSync(path("db/b.pg"), path("db/a.pg"));
    push();
    git("checkout -q main");
    expect((await comment(GATED, TARGET)).stderr).toMatch("leads out of the repository");
  });
});

test("a snapshot that the request adds does not hide its change", async () => {
  const files = { "history/a/0001.pg": BASE_SCHEMA };
  const { comment, push, read } = await pullRequest("github", { files });
  push({ "history/a/0002.pg": read("db/a.pg") });
  expect((await comment(`${GATED} --snapshots history`)).code).toBe(3);
});

describe.each(["github", "gitlab"])("%s", (name) => {
  test("another account's copy is left alone, and a new comment follows it", async () => {
    const { comment, forge, push } = await pullRequest(name);
    await comment();
    Object.assign(forge.comments[0], PERSON);
    push({ "db/a.pg": BASE_SCHEMA });
    await comment();
    await comment();
    expect(headings(forge)).toEqual([LOSES, SAME]);
    expect(forge.writes()).toEqual(["POST", "POST"]);
  });

  test("an update that is refused is posted anew, and two own comments both change", async () => {
    const state = {};
    const interfere = ({ method }) =>
      state.isLocked && /PUT|PATCH/.test(method) ? [403] : undefined;
    const { comment, forge, push } = await pullRequest(name, { interfere });
    await comment();
    state.isLocked = true;
    push({ "db/a.pg": node("x: I32", "y: I32", "z: I32?") });
    await comment();
    expect(headings(forge)).toEqual([LOSES, SAFE]);
    state.isLocked = false;
    push({ "db/a.pg": BASE_SCHEMA });
    await comment();
    expect(headings(forge)).toEqual([SAME, SAME]);
  });

  test("an older pipeline that finishes last leaves the newer verdict, and still gates", async () => {
    const { comment, forge, push, git, env, read, write } = await pullRequest(name);
    const older = { env: { ...env }, event: read(".git/event.json") };
    push({ "db/a.pg": node("x: I32", "y: I32", "z: I32?") });
    await comment();
    git("checkout -q HEAD~");
    write(".git/event.json", older.event);
    expect(await comment(GATED, { env: older.env })).toMatchObject({
      code: 3,
      stderr: expect.stringMatching("has a newer commit"),
    });
    expect(headings(forge)).toEqual([SAFE]);
  });

  test("a token that may not write fails the job only over an outdated verdict", async () => {
    const state = {};
    const { comment, push } = await pullRequest(name, { interfere: readOnly(state) });
    await comment();
    state.isReadOnly = true;
    push({ "db/a.pg": `\n${node("y: I32")}` });
    const same = await comment(undefined, { env: name === "github" && { GITHUB_ACTIONS: "true" } });
    expect([same.code, same.stderr]).toEqual([
      0,
      expect.stringMatching("not allowed to write here"),
    ]);
    expect(/^::warning title=.*No comment is posted/m.test(same.stdout)).toBe(name === "github");
    push({ "db/a.pg": node("x: I32") });
    expect(await comment()).toMatchObject({
      code: 1,
      stderr: expect.stringMatching("outdated verdict"),
    });
  });
});

test("a fork's refusal names the fork", async () => {
  const { comment, setEvent, forge } = await pullRequest("github", {
    interfere: readOnly({ isReadOnly: true }),
  });
  const { base, head } = forge.request;
  const side = (sha, full_name) => ({ sha, repo: { full_name } });
  setEvent({ pull_request: { number: 7, base: side(base, "o/r"), head: side(head, "f/r") } });
  expect(await comment()).toMatchObject({
    code: 0,
    stderr: expect.stringMatching("fork's token is read-only"),
  });
});
