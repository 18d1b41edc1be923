// Runs the manual's workflow step by step, from a checkout of depth 1.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";
import { serveForge, TOKEN } from "../support/forge.js";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { baseEnv, finished, workspace } from "../support/program.js";
import { reading } from "../support/queries.js";
import { serve } from "../support/server.js";

const project = fileURLToPath(new URL("../..", import.meta.url));
const action = parse(readFileSync(join(project, "action.yml"), "utf8"));
const [, workflowText] = /```yaml\n([^]*?)```/.exec(
  readFileSync(join(project, "docs/pull-requests.md"), "utf8"),
);
const workflow = parse(workflowText);

async function runWorkflow(
  event,
  { inputs = {}, files = { "schema.pg": node("y: I32") }, interfere, comments } = {},
) {
  const origin = repository({ "schema.pg": node("x: I32", "y: I32") });
  origin.commit(files);
  origin.commit({ "notes.txt": "later" });
  const [base, head] = ["main", "topic"].map((ref) => origin.git(`rev-parse ${ref}`));
  origin.git("checkout -q --detach main");
  origin.git("merge -q --no-ff -m merge topic");
  origin.git("config uploadpack.allowAnySHA1InWant true");
  const merge = origin.git("rev-parse HEAD");
  const request = {
    pull_request: { number: 7, base: { sha: base, ref: "main" }, head: { sha: head } },
  };
  const [sha, payload] = {
    pull_request: [merge, request],
    pull_request_target: [base, request],
    merge_group: [merge, { merge_group: { base_sha: base, head_sha: merge } }],
    push: [head, { before: base, after: head }],
  }[event];
  const forge = await serveForge("github", { base, head, interfere, comments });
  const runner = workspace({
    "event.json": JSON.stringify(payload),
    summary: "",
    output: "",
    "checkout/.keep": "",
  });
  const env = {
    ...baseEnv(runner.root),
    GITHUB_ACTIONS: "true",
    GITHUB_ACTION_PATH: project,
    GITHUB_EVENT_NAME: event,
    GITHUB_EVENT_PATH: runner.path("event.json"),
    GITHUB_REPOSITORY: "o/r",
    GITHUB_API_URL: `${forge.url}/api`,
    GITHUB_STEP_SUMMARY: runner.path("summary"),
    GITHUB_OUTPUT: runner.path("output"),
  };
  const bash = (script, more) =>
    finished(
      spawn("bash", ["-eo", "pipefail", "-c", script], {
        cwd: runner.path("checkout"),
        env: { ...env, ...more },
      }),
    );
  let result;
  for (const { uses, with: given } of workflow.jobs.plan.steps) {
    if (uses.startsWith("actions/checkout"))
      await bash(
        `git init -q; git remote add origin file://${origin.root}; git fetch -q --depth=1 origin ${sha}; git checkout -q ${sha}`,
      );
    for (const step of uses.startsWith("OWNER") ? action.runs.steps : []) {
      const values = { token: TOKEN, ...given, ...inputs };
      const variables = Object.entries(step.env ?? {}).map(([name, text]) => [
        name,
        values[/inputs\.([\w-]+)/.exec(text)[1]] ?? "",
      ]);
      result = await bash(step.run, Object.fromEntries(variables));
    }
  }
  return {
    ...result,
    forge,
    head,
    base,
    summary: runner.read("summary"),
    output: runner.read("output"),
  };
}

test.each(["pull_request", "pull_request_target", "merge_group", "push"])(
  "on %s, a drop fails the check and a safe change passes",
  async (event) => {
    const { code, forge, summary, output } = await runWorkflow(event);
    expect({ code, output }).toEqual({ code: 3, output: "verdict=breaking\nsupported=true\n" });
    expect(summary).toMatch(/Schema check failed[^]*omnigraph-plan schema approve A\.x /);
    expect(forge.comments).toHaveLength(event.startsWith("pull") ? 1 : 0);
    const safe = await runWorkflow(event, {
      files: { "schema.pg": node("x: I32", "y: I32", "z: Date?") },
    });
    expect(safe).toMatchObject({
      code: 0,
      summary: expect.stringContaining("Schema check passed"),
    });
  },
  60_000,
);

test("the comment names the schema and the commit, and links each line", async () => {
  const files = { "schema.pg": node("y: I32"), "q/a b.gq": reading("$a: A", "$a.x") };
  const { forge, head, base, stdout } = await runWorkflow("pull_request_target", {
    files,
    inputs: { queries: "q\n", base: "main" },
  });
  const [{ body }] = forge.comments;
  expect(body).toContain(`\`schema.pg\` at \`${head.slice(0, 7)}\``);
  expect(body).toContain(`/o/r/blob/${base.slice(0, 7)}/schema.pg#L2)`);
  expect(body).toContain(`/o/r/blob/${head}/q/a%20b.gq#L1)`);
  expect(stdout).toMatch(/^::error file=q\/a b.gq,line=1,/m);
});

test("a likely rename is annotated with its hint, and with nothing else", async () => {
  const { stdout } = await runWorkflow("pull_request", {
    files: { "schema.pg": node("x_pos: I32", "y: I32") },
  });
  expect(stdout.match(/^::.*/gm)).toEqual([
    expect.stringMatching(/^::error file=schema.pg,line=2,.*x_pos: I32 @rename_from\("x"\)$/),
  ]);
});

test("two comment ids keep two comments", async () => {
  const comments = [];
  for (const id of ["one", "two", "one"])
    await runWorkflow("pull_request", { comments, inputs: { "comment-id": id } });
  expect(comments).toHaveLength(2);
}, 60_000);

test.each([
  [{ "fail-on": "braking" }, undefined, 64, "Choose from"],
  [{ token: "" }, undefined, 64, "GITHUB_TOKEN"],
  [{ accepted: "gone.pg" }, undefined, 1, "gone.pg"],
  [
    { "fail-on": "" },
    () => [422, { message: "Failed", errors: [{ message: "Locked out" }] }],
    1,
    "Failed: Locked out",
  ],
])("the fault of %j is an annotation", async (inputs, interfere, code, cause) =>
  expect(await runWorkflow("pull_request", { inputs, interfere })).toMatchObject({
    code,
    stdout: expect.stringMatching(new RegExp(`^::error title.*${cause}`, "m")),
  }),
);

test(
  "an outage does not fail a request that changes no schema",
  async () =>
    expect(
      await runWorkflow("pull_request", { files: {}, interfere: () => [503, {}] }),
    ).toMatchObject({ code: 0 }),
  60_000,
);

test("a server that only the request's project file names is never asked", async () => {
  const server = await serve(() => [200, { schema_source: "" }]);
  const files = {
    "omnigraph-plan.yaml": `environments: { live: { server: "${server.url}", graph: g } }`,
  };
  expect(await runWorkflow("pull_request", { files, inputs: { env: "live" } })).toMatchObject({
    code: 64,
  });
  expect(server.requests).toEqual([]);
});
