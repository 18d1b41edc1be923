// What a job takes as the base of a change, and how a broken base is fixed.
import { jobsFor, runJob, runnerFor } from "../support/ci.js";
import { serveForge, TOKEN } from "../support/forge.js";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const GATE = "fail_on: [breaking]\n";
const WITH_FAX = node("name: String", "fax: String?");
const WITHOUT_FAX = node("name: String");

/** `onMain` is committed after the first files, and the branch topic is cut after that. */
function history(files, onMain, onTopic) {
  const origin = repository({ "omnigraph-plan.yaml": GATE, "schema.pg": WITH_FAX, ...files });
  origin.git("checkout -q main");
  origin.commit(onMain);
  origin.git("checkout -q -B topic");
  origin.commit(onTopic);
  return origin;
}

test.each(["push", "GitLab's push"])(
  "on %s, a force push is compared with what it replaced",
  async (name) => {
    const origin = repository({ "omnigraph-plan.yaml": GATE, "schema.pg": WITHOUT_FAX });
    origin.commit({ "notes.txt": "rewritten" });
    origin.git("checkout -q main");
    origin.commit({ "schema.pg": WITH_FAX });
    const job = (await jobsFor(origin))[name];
    const runner = runnerFor(origin, { ...job, commit: origin.git("rev-parse topic") });
    expect(await runner.comment()).toMatchObject({
      code: 3,
      stdout: expect.stringContaining("A.fax"),
    });
  },
);

test("the first push of a branch is compared with the default branch", async () => {
  const origin = history({}, {}, { "schema.pg": WITHOUT_FAX });
  const event = { before: "0".repeat(40), repository: { default_branch: "main" } };
  const { push } = await jobsFor(origin);
  expect((await runnerFor(origin, { ...push, event }).comment()).code).toBe(3);
});

test.each([
  [WITH_FAX, 0],
  [WITHOUT_FAX, 3],
])(
  "a request that fixes an invalid schema is judged by the last valid one",
  async (fixed, code) => {
    const origin = history({}, { "schema.pg": "node A {" }, { "schema.pg": fixed });
    expect(await runJob(origin, "pull_request")).toMatchObject({
      code,
      stderr: expect.stringMatching(/base's file, \w+:schema.pg, is invalid/),
    });
  },
);

test("a base that was never valid names the way out", async () => {
  const origin = history({ "schema.pg": "node A {" }, {}, { "schema.pg": WITH_FAX });
  expect(await runJob(origin, "pull_request")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--accepted"),
  });
  expect((await runJob(origin, "pull_request", "--accepted /dev/null")).code).toBe(0);
});

test.each([
  ["fixes it", { "omnigraph-plan.yaml": GATE }, 0],
  ["fixes it and drops a property", { "omnigraph-plan.yaml": "{}", "schema.pg": WITHOUT_FAX }, 3],
  ["leaves it", { "notes.txt": "" }, 1],
])(
  "under an invalid project file, a request that %s gets its exit code",
  async (_, files, code) => {
    const origin = history({}, { "omnigraph-plan.yaml": "fail_on: [braking]" }, files);
    expect(await runJob(origin, "pull_request_target")).toMatchObject({
      code,
      stderr: expect.stringContaining("A change passes if it fixes that file"),
    });
  },
);

test("a branch that cannot be fetched is taken from the clone, with a warning", async () => {
  const origin = history({}, {}, { "schema.pg": WITHOUT_FAX });
  const runner = runnerFor(origin, (await jobsFor(origin)).pull_request);
  runner.sh(
    "git fetch -q --unshallow origin $(git rev-parse HEAD); git remote set-url origin ../gone",
  );
  expect(await runner.comment()).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("The branch main could not be fetched"),
  });
});

test("a schema that conflicts is planned as the branch has it, with a warning", async () => {
  const origin = history({}, {}, { "schema.pg": WITHOUT_FAX });
  origin.git("checkout -q main");
  origin.commit({ "schema.pg": node("name: String", "fax: String? @index") });
  origin.git("checkout -q topic");
  expect(await origin.run("schema plan --git main")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("conflicts with main"),
  });
});

test("a branch can approve its drop after main has moved the folder", async () => {
  const origin = repository({ "db/omnigraph-plan.yaml": GATE, "db/schema.pg": WITH_FAX });
  origin.commit({ "db/schema.pg": WITHOUT_FAX });
  origin.git("checkout -q main");
  origin.git("mv db store");
  origin.commit();
  origin.git("checkout -q topic");
  const run = (command) => origin.run(`schema ${command} --git main`, { cwd: "db" });
  expect((await run("plan")).code).toBe(3);
  expect(await run("approve A.fax --reason Unused")).toMatchObject({ code: 0 });
  expect((await run("plan")).code).toBe(0);
});

describe("with an environment that is a ref", () => {
  const files = {
    "omnigraph-plan.yaml": `${GATE}environments: { live: { git: origin/production } }`,
  };

  async function approvedOnMain() {
    const origin = repository({ ...files, "schema.pg": WITH_FAX });
    origin.git("checkout -q main");
    origin.git("branch production");
    origin.write("schema.pg", WITHOUT_FAX);
    await origin.run("schema approve A.fax --git production --reason Unused");
    origin.commit();
    return origin;
  }

  test("the job fetches the ref, and the base's approval allows what the base itself drops", async () => {
    const origin = await approvedOnMain();
    origin.git("checkout -q -B topic");
    origin.commit({ "notes.txt": "" });
    const { code, stdout } = await runJob(origin, "pull_request", "--env live --json");
    expect([code, JSON.parse(stdout).verdict]).toEqual([0, "breaking"]);
  });

  test("the base's approval does not allow a new drop", async () => {
    const origin = await approvedOnMain();
    origin.commit({ "schema.pg": WITH_FAX });
    origin.git("checkout -q -B topic");
    origin.commit({ "schema.pg": WITHOUT_FAX });
    expect((await runJob(origin, "pull_request", "--env live")).code).toBe(3);
  });
});

test("two named files are compared in a folder that is no git repository", async () => {
  const forge = await serveForge("github", { head: "b".repeat(40) });
  const request = {
    number: 7,
    base: { ref: "main", sha: "a".repeat(40) },
    head: { sha: "b".repeat(40) },
  };
  const { run } = workspace({
    "a.pg": WITH_FAX,
    "b.pg": WITHOUT_FAX,
    "event.json": JSON.stringify({ pull_request: request }),
  });
  const env = {
    GITHUB_EVENT_NAME: "pull_request",
    GITHUB_EVENT_PATH: "event.json",
    GITHUB_REPOSITORY: "o/r",
    GITHUB_API_URL: `${forge.url}/api`,
    GITHUB_TOKEN: TOKEN,
  };
  expect((await run("schema comment --accepted a.pg --schema b.pg", { env })).code).toBe(0);
  expect(forge.comments).toMatchObject([{ body: expect.stringContaining("## Breaking") }]);
});
