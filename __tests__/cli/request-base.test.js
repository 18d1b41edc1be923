// What a job takes as the base of a change, and how a broken base is fixed.
import { jobsFor, runJob, runnerFor } from "../support/ci.js";
import { serveForge, TOKEN } from "../support/forge.js";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";
import { BASE_SCHEMA, headings, pullRequest } from "../support/pull-request.js";
import { reading } from "../support/queries.js";
import { serve } from "../support/server.js";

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
  expect(forge.comments).toMatchObject([
    { body: expect.stringContaining("this change deletes data") },
  ]);
});

/** The branch topic is cut first, and main moves on. */
function behind(files, onMain, onTopic) {
  const origin = repository({ "schema.pg": WITH_FAX, ...files });
  origin.git("branch production");
  origin.commit(onTopic);
  origin.git("checkout -q main");
  origin.commit(onMain);
  origin.git("checkout -q topic");
  return origin;
}

const lateGate = (project = GATE) =>
  behind({}, { "omnigraph-plan.yaml": project }, { "schema.pg": WITHOUT_FAX });

test.each([
  [
    "pull_request",
    "git fetch -q --depth=2 origin $(git rev-parse HEAD)",
    "main could not be fetched",
  ],
  [
    "GitLab's branch",
    "git fetch -q --unshallow origin $(git rev-parse HEAD)",
    "its gate is unknown",
  ],
])("on %s, a gate that main gained is not lost with the remote", async (name, fetch, words) => {
  const origin = lateGate();
  const runner = runnerFor(origin, (await jobsFor(origin))[name]);
  runner.sh(`${fetch}; git remote set-url origin ../gone`);
  expect(await runner.comment()).toMatchObject({ code: 3, stderr: expect.stringContaining(words) });
});

test.each([
  ["pull_request", "origin/production"],
  ["GitLab's branch", "origin/production"],
  ["push", "origin/production"],
])("on %s, --git %s leaves the gate to the target branch", async (name, ref) =>
  expect((await runJob(lateGate(), name, `--git ${ref}`)).code).toBe(3),
);

test("outside CI, an environment's ref does not hide the gate here", async () => {
  const origin = lateGate(`${GATE}environments: { live: { git: production } }`);
  origin.git("merge -q -m merge main");
  expect((await origin.run("schema plan --env live")).code).toBe(3);
});

test.each([
  ["pull_request", ""],
  ["push", "--git origin/main"],
])("a %s job with %j still shows the drop once main holds it", async (name, flags) => {
  const origin = history({}, {}, { "schema.pg": WITHOUT_FAX });
  const job = (await jobsFor(origin))[name];
  origin.git(`branch -f main ${job.commit}`);
  expect((await runnerFor(origin, job).comment(flags)).code).toBe(3);
});

test("an environment's ref is paired with the schema that its own project file names", async () => {
  const project = (schema) => ({
    "omnigraph-plan.yaml": `${GATE}schema: ${schema}\nenvironments: { live: { git: origin/production } }`,
  });
  const origin = history(
    project("schema.pg"),
    { ...project("v2.pg"), "v2.pg": WITH_FAX },
    { "v2.pg": WITHOUT_FAX },
  );
  origin.git("branch production main~1");
  expect((await runJob(origin, "pull_request", "--env live")).code).toBe(3);
});

test("the bot warns of what a deploy over the environment's ref would drop", async () => {
  const origin = history(
    { "omnigraph-plan.yaml": "environments: { live: { git: origin/production } }" },
    {},
    {},
  );
  origin.git("checkout -q -b production main");
  origin.commit({ "schema.pg": node("hot: I32?", "name: String", "fax: String?") });
  expect((await runJob(origin, "pull_request", "--env live")).stderr).toContain(
    "would also drop A.hot",
  );
});

test("a request cannot change the accepted file that it is compared with", async () => {
  const marked = `// $Id$\n${WITHOUT_FAX}`;
  const origin = history(
    { "live/a.pg": WITH_FAX },
    {},
    { "schema.pg": WITHOUT_FAX, "live/a.pg": marked, ".gitattributes": "live/a.pg ident\n" },
  );
  expect((await runJob(origin, "pull_request", "--accepted live/a.pg")).code).toBe(3);
});

test("a request may add the schema that the base's cluster lacks", async () => {
  const cluster = "version: 1\ngraphs: { a: { schema: schema.pg }, b: { schema: b.pg } }";
  expect(
    (await runJob(history({ "cluster.yaml": cluster }, {}, { "b.pg": node() }), "pull_request"))
      .code,
  ).toBe(0);
});

test("the last valid schema is found under the path that it had", async () => {
  const long = node("name: String", "fax: String?", "first: String?", "second: String?");
  const origin = repository({ "omnigraph-plan.yaml": GATE, "a/schema.pg": long });
  origin.git("mv a b");
  origin.commit({ "b/schema.pg": `${long}node {` });
  origin.write("b/schema.pg", long.replace("fax: String?", ""));
  expect((await origin.run("schema plan b/schema.pg --git HEAD")).code).toBe(3);
});

test("a fixed project file is planned by its own schema, and not by another at the top", async () => {
  const project = (key) => ({ "omnigraph-plan.yaml": `schema: db/a.pg\n${key}: [breaking]` });
  const origin = history({ "db/a.pg": node(), ...project("failon") }, {}, project("fail_on"));
  expect((await origin.run("schema plan --git main")).code).toBe(0);
});

describe("the queries of a merge", () => {
  const query = (name, property) =>
    `${reading("$a: A", `$a.${property}`).replace(" q(", ` ${name}(`)}\n`;
  const first = { "q/a.gq": query("a", "name"), "q/b.gq": query("b", "name") };
  const plan = (origin) =>
    origin.json("schema plan --git main --fail-on queries --queries q/a.gq q/b.gq");

  test("follow a shell's pattern to what main has added and deleted", async () => {
    const origin = behind(first, { "q/c.gq": query("c", "fax") }, { "schema.pg": WITHOUT_FAX });
    origin.git("checkout -q main");
    origin.git("rm -q q/b.gq");
    origin.commit();
    origin.git("checkout -q topic");
    expect((await plan(origin)).queries).toMatchObject({ checked: 2, broken: [{ name: "c" }] });
  });

  test("are not all checked if a file conflicts", async () => {
    const origin = behind(
      first,
      { "q/b.gq": query("b", "fax") },
      { "q/b.gq": query("other", "name") },
    );
    expect(await plan(origin)).toMatchObject({
      gate: { passed: false },
      queries: { unchecked: [{ file: "q/b.gq" }] },
    });
  });

  const renamed = {
    "schema.pg": WITH_FAX.replace("fax: String?", 'tel: String? @rename_from("fax")'),
  };

  test("that only main has are not left to a rename", async () => {
    const origin = behind({}, { "queries/c.gq": query("c", "fax") }, renamed);
    expect((await runJob(origin, "pull_request", "--fail-on queries")).stderr).toContain(
      "Merge origin/main first",
    );
  });

  test("that only main's project file names are fixed by the printed command", async () => {
    const origin = behind(
      { "app/c.gq": query("c", "fax") },
      { "omnigraph-plan.yaml": "fail_on: [queries]\nqueries: app" },
      renamed,
    );
    const { stderr } = await origin.run("schema plan --git main");
    await origin.run(/schema rename .*/.exec(stderr)[0]);
    expect((await origin.run("schema plan --git main")).code).toBe(0);
  });
});

test("a comment names the folder for its command, and no address from a variable", async () => {
  const server = await serve(() => [200, { schema_source: WITH_FAX }]);
  const project = `${GATE}environments: { live: { server: "\${LIVE}", graph: g } }`;
  const origin = history({ "db/omnigraph-plan.yaml": project, "db/a.pg": WITHOUT_FAX }, {}, {});
  const job = (await jobsFor(origin)).pull_request;
  const runner = runnerFor(origin, { ...job, env: { ...job.env, LIVE: `${server.url}/private` } });
  const { stdout } = await runner.comment("--env live --dry-run", "db");
  expect(stdout).toMatch(/\$\{LIVE\}\/graphs[^]*Run the commands in the folder `db`/);
  expect(stdout).not.toContain(server.url);
});

test("after a squash, a job that runs again leaves the comment alone", async () => {
  const interfere = ({ url }) =>
    url.endsWith("/pulls/7") && isMerged ? [200, { merged: true }] : undefined;
  let isMerged = false;
  const { comment, push, forge } = await pullRequest("github", { interfere });
  await comment();
  isMerged = true;
  push({ "db/a.pg": BASE_SCHEMA });
  expect((await comment()).stderr).toContain("merged already");
  expect(headings(forge)).toEqual(["this change deletes data"]);
});

test("a request that also records its drop as deployed is told why that does not count", async () => {
  const origin = history(
    { "snapshots/schema/0001.pg": WITH_FAX },
    {},
    { "schema.pg": WITHOUT_FAX, "snapshots/schema/0002.pg": WITHOUT_FAX },
  );
  expect(await runJob(origin, "pull_request", "--snapshots snapshots")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("edits the record of what is deployed"),
  });
});

test("an edited request does not trust its old merge commit, even with no remote to ask", async () => {
  const origin = history({}, {}, { "schema.pg": WITHOUT_FAX });
  origin.git("branch first");
  origin.commit({ "notes.txt": "" });
  const job = (await jobsFor(origin, "first")).pull_request;
  const runner = runnerFor(origin, { ...job, event: { ...job.event, action: "edited" } });
  runner.sh(
    "git fetch -q --unshallow origin $(git rev-parse HEAD); git remote set-url origin ../gone",
  );
  expect((await runner.comment()).code).toBe(3);
});
