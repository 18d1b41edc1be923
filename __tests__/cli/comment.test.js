import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";
import { BOT, TOKEN } from "../support/forge.js";
import { node } from "../support/library.js";
import { baseEnv, finished } from "../support/program.js";
import { BASE_SCHEMA, pullRequest } from "../support/pull-request.js";
import { serve } from "../support/server.js";

describe.each(["github", "gitlab"])("%s", (name) => {
  test("one comment per schema is posted, then updated in place", async () => {
    const { forge, comment, write } = await pullRequest(name);
    expect((await comment()).code).toBe(0);
    expect(forge.comments[0].body).toMatch(
      /^<!-- .* -->\n## Schema plan: this change deletes data/,
    );
    await comment();
    expect(forge.writes()).toEqual(["POST"]);
    await comment("--schema ./a.pg", { cwd: "db" });
    expect(forge.comments).toHaveLength(1);

    write("db/b.pg", node("z: I32?"));
    await comment("--schema db/b.pg");
    write("db/a.pg", BASE_SCHEMA);
    await comment();
    expect(forge.comments.map(({ body }) => body.split("\n")[1])).toEqual([
      "## Schema plan: the schema does not change",
      "## Schema plan: this change is safe",
    ]);
  });

  test("ours is found on any page, and one that quotes it is left alone", async () => {
    const { forge, comment } = await pullRequest(name);
    const [marker] = (await comment("--schema db/a.pg --dry-run")).stdout.split("\n");
    expect(forge.requests).toEqual([]);
    forge.comments.push(
      ...Array.from({ length: 250 }, (_, id) => ({
        id,
        body: id === 120 ? `${marker}\nold` : `> ${marker}`,
        ...BOT,
      })),
    );
    await comment();
    expect(
      forge.comments.filter(({ body }) => body.includes("Breaking")).map(({ id }) => id),
    ).toEqual([120]);
  });

  test("nothing is posted without a change or a new warning", async () => {
    const { forge, comment, write } = await pullRequest(name);
    write("db/a.pg", `\n${BASE_SCHEMA}`);
    await comment();
    expect(forge.writes()).toEqual([]);
    write("db/a.pg", `# a new one\n${BASE_SCHEMA}`);
    await comment();
    expect(forge.comments[0].body).toMatch("cannot read lines 1 and 4 as written");
  });

  test("an invalid schema is posted, and an unreadable source takes an earlier verdict back", async () => {
    const { forge, comment, write } = await pullRequest(name);
    write("db/a.pg", node("x: Boolean"));
    expect((await comment()).code).toBe(1);
    expect(forge.comments[0].body).toMatch(/the schema has 1 error[^]*x: Boolean/);
    expect((await comment("--schema db/a.pg --git nope")).code).toBe(1);
    expect(forge.comments).toMatchObject([
      { body: expect.stringMatching("no plan could be made") },
    ]);
  });

  test("a read-only token warns, and the gate still decides", async () => {
    const interfere = ({ method }) =>
      method === "GET"
        ? undefined
        : [
            403,
            { message: "Resource not accessible" },
            { "x-ratelimit-remaining": "999", "x-ratelimit-reset": "9999999999" },
          ];
    const { comment } = await pullRequest(name, { interfere });
    expect(await comment()).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/warning: .*not allowed to write here: it needs/),
    });
    expect((await comment("--schema db/a.pg --fail-on breaking")).code).toBe(3);
  });

  test.each([[[502]], ["drop"]])(
    "a post that lands but answers %j is not repeated",
    async (answer) => {
      const { forge, comment } = await pullRequest(name, {
        interfere: (request, { carryOut }) =>
          request.method === "POST" ? carryOut(request) && answer : undefined,
      });
      expect((await comment()).code).toBe(0);
      expect(forge.comments).toHaveLength(1);
    },
  );

  test("flags stand in for the environment, and the base comes from the API", async () => {
    const { forge, run } = await pullRequest(name);
    const flags = `--forge ${name} --api-url ${forge.url}/api --repo ${name === "github" ? "o/r" : 42} --pr 7`;
    await run(`schema comment --schema db/a.pg ${flags}`, {
      env: { [`${name.toUpperCase()}_TOKEN`]: TOKEN },
    });
    expect(forge.comments[0].body).toMatch("this change deletes data");
  });
});

test.each([
  [429, () => ({ "retry-after": "1" })],
  [403, () => ({ "retry-after": "1" })],
  [
    403,
    () => ({
      "x-ratelimit-remaining": "0",
      "x-ratelimit-reset": String(Math.ceil(Date.now() / 1000) + 1),
    }),
  ],
])("a rate limit as %i is waited out", async (status, headers) => {
  const { forge, comment } = await pullRequest("github", {
    interfere: (_, { count }) => (count === 2 ? [status, {}, headers()] : undefined),
  });
  await comment();
  expect(forge.comments).toHaveLength(1);
  expect(forge.requests[2].time - forge.requests[1].time).toBeGreaterThan(900);
});

test.each([
  [[429, {}, { "retry-after": "3600" }], "again in 60 minutes", 1],
  [[500], "answered 500", 4],
  [[401, { message: `Bad ${TOKEN}` }], "Check GITHUB_TOKEN", 1],
])("%j ends in an error without the token", async (answer, message, tries) => {
  const { forge, comment } = await pullRequest("github", { interfere: () => answer });
  const { code, stdout, stderr } = await comment();
  expect([code, stderr, forge.requests.length]).toEqual([
    1,
    expect.stringContaining(message),
    tries,
  ]);
  expect(stdout + stderr).not.toContain(TOKEN);
});

test("neither a redirect nor a page link takes the token to another host", async () => {
  const other = await serve(() => [200, []]);
  for (const answer of [
    [307, {}, { location: other.url }],
    [200, [], { link: `<${other.url}>; rel="next"` }],
  ]) {
    await (
      await pullRequest("github", {
        interfere: (_, { count }) => (count === 1 ? answer : undefined),
      })
    ).comment();
  }
  expect(other.requests).toEqual([]);
});

test("a merge with a newer base shows only the pull request's changes", async () => {
  const { forge, comment, git, commit } = await pullRequest("github");
  git("checkout -q main");
  commit({ "db/b.pg": node("theirs: I32") });
  git("checkout -q --detach");
  git("merge -q --no-edit topic");
  expect((await comment("--schema db/b.pg")).code).toBe(0);
  expect(forge.writes()).toEqual([]);
});

test("the action writes the summary, the annotations and the outputs", async () => {
  const { root, env, path, read, write, forge } = await pullRequest("github");
  const file = "db/a, $(b).pg";
  write(file, node("t: String", '@check(t, "100% ##[error]x\\n::stop-commands::y")'));
  write("old.pg", node("t: String", ...Array.from({ length: 12 }, (_, index) => `p${index}: I32`)));
  const action = fileURLToPath(new URL("../..", import.meta.url));
  const { run } = parse(readFileSync(`${action}/action.yml`, "utf8")).runs.steps.at(-1);
  expect(run).not.toContain("${{");
  const actions = {
    GITHUB_ACTIONS: "true",
    GITHUB_ACTION_PATH: action,
    GITHUB_STEP_SUMMARY: path("summary"),
    GITHUB_OUTPUT: path("outputs"),
  };
  const script = `${run.trim()} --accepted old.pg`;
  const { code, stdout } = await finished(
    spawn("bash", ["-eo", "pipefail", "-c", script], {
      cwd: root,
      env: {
        ...baseEnv(root),
        ...env,
        ...actions,
        PLAN_SCHEMA: file,
        PLAN_FAIL_ON: "breaking",
        PLAN_CONFIG: "",
      },
    }),
  );

  expect([code, read("outputs")]).toEqual([3, "verdict=breaking\nsupported=false\n"]);
  expect(forge.comments[0].body).toContain(read("summary").trim());
  const commands = stdout.split("\n").filter((line) => /^\s*::|##\[/.test(line));
  expect(commands.map((line) => line.split(" ")[0])).toEqual([
    ...Array(10).fill("::error"),
    "::warning",
  ]);
  expect(commands.at(-1)).toMatch(
    'file=db/a%2C $(b).pg,line=3,title=Needs backfill%3A check-added::A.t gains @check(t, "100%25',
  );
});
