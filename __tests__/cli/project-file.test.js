// Which project file governs, and what its environments are sent.
import { readdirSync, symlinkSync } from "node:fs";
import { tokenVariableOf } from "../../src/project/settings/environment.js";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";
import { reading } from "../support/queries.js";
import { serve } from "../support/server.js";

const GATE = "fail_on: [breaking]\n";
const WITH_FAX = node("name: String", "fax: String?");
const WITHOUT_FAX = node("name: String");
const DROP = { "old.pg": WITH_FAX, "services/lib/schema.pg": WITHOUT_FAX };

test.each([
  ["services/lib/omnigraph-plan.yaml", "--schema services/lib/schema.pg"],
  ["services/omnigraph-plan.yml", "services/lib/schema.pg"],
  ["omnigraph-plan.yaml", "--schema services/lib/schema.pg"],
  ["services/lib/gate.yaml", "--project services/lib/gate.yaml"],
])("%s governs a plan with %s", async (file, flags) => {
  const { run } = workspace({ ...DROP, [file]: GATE });
  expect((await run(`schema plan --accepted old.pg ${flags}`)).code).toBe(3);
});

test("a --project that is missing is an error", async () =>
  expect(await workspace(DROP).run("schema plan --project gone.yaml")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("gone.yaml"),
  }));

test.each([
  ["unsupported", 0, true],
  ["needs-backfill", 3, false],
])("--fail-on %s exits %i, and is called weaker: %s", async (condition, code, isWeaker) => {
  const { run } = workspace({
    "omnigraph-plan.yaml": GATE,
    "old.pg": WITH_FAX,
    "schema.pg": WITHOUT_FAX,
  });
  const result = await run(`schema plan --accepted old.pg --fail-on ${condition}`);
  expect([result.code, result.stderr.includes("breaking is not checked")]).toEqual([
    code,
    isWeaker,
  ]);
});

test("a second schema that changed is named, unless a flag picks the schema", async () => {
  const { commit, json } = repository({
    "schema.pg": WITH_FAX,
    "other.pg": WITH_FAX,
    "same.pg": node(),
  });
  commit({ "other.pg": WITHOUT_FAX });
  expect((await json("schema plan --git main")).diagnostics).toMatchObject([
    { code: "schema-not-planned", file: "other.pg" },
  ]);
  expect((await json("schema plan --git main --schema schema.pg")).diagnostics).toEqual([]);
});

test.each(["old", "new"])("a broken query is found in the %s folder of queries", async (folder) => {
  const project = (queries) => ({
    "omnigraph-plan.yaml": `fail_on: [queries]\nqueries: ${queries}`,
  });
  const fine = reading("$a: A", "$a.name");
  const { commit, json } = repository({
    ...project("old"),
    "schema.pg": WITH_FAX,
    "old/a.gq": fine,
  });
  commit({
    ...project("new"),
    "schema.pg": WITHOUT_FAX,
    "new/a.gq": fine,
    [`${folder}/fax.gq`]: reading("$a: A", "$a.fax"),
  });
  expect(await json("schema plan --git main")).toMatchObject({
    gate: { passed: false },
    queries: { broken: [{ file: `${folder}/fax.gq` }] },
  });
});

describe("a token", () => {
  async function acceptProduction(keys, env, flags = "--env production") {
    const [staging, production] = await Promise.all(
      [WITH_FAX, WITHOUT_FAX].map((schema) => serve(() => [200, { schema_source: schema }])),
    );
    const space = workspace({
      "old.pg": WITH_FAX,
      "schema.pg": WITHOUT_FAX,
      "omnigraph-plan.yaml": `environments:
  staging: { server: "${staging.url}", graph: g, ${keys.staging ?? ""} }
  production: { server: "${production.url}", graph: g, ${keys.production ?? ""} }`,
    });
    space.write(".gitconfig", "[user]\nname = A\nemail = a@example.com\n");
    await space.run("schema approve A.fax --accepted old.pg --reason Unused");
    const result = await space.run(`schema accept ${flags}`, { env });
    const sent = ({ requests }) => [
      ...new Set(requests.map(({ headers }) => headers.authorization)),
    ];
    return { ...result, sent: [staging, production].map(sent) };
  }

  test("that is shared goes only to the environment that the command names", async () =>
    expect((await acceptProduction({}, { OMNIGRAPH_BEARER_TOKEN: "p" })).sent).toEqual([
      [undefined],
      ["Bearer p"],
    ]));

  test("that is shared goes to no server if the command names none of the two", async () => {
    const env = { P: "p", OMNIGRAPH_BEARER_TOKEN: "p" };
    const { sent } = await acceptProduction({ production: "token_env: P" }, env, "schema.pg");
    expect(sent).toEqual([[undefined], ["Bearer p"]]);
  });

  test.each([
    [
      { profile: "staging", target: "library" },
      { profile: "production", target: "library" },
      undefined,
    ],
    [{ server: "http://127.0.0.1:1" }, { target: "http://127.0.0.1:2" }, undefined],
    [{ server: "http://127.0.0.1:1" }, { target: "./g.omni" }, "OMNIGRAPH_BEARER_TOKEN"],
    [{ server: "one", graph: "a" }, { server: "one", graph: "b" }, "OMNIGRAPH_BEARER_TOKEN"],
  ])("for %j, while the command names %j, is %s", (other, named, variable) => {
    const project = {
      file: "omnigraph-plan.yaml",
      environments: new Map(Object.entries({ other, named })),
    };
    expect(tokenVariableOf("other", project, { environment: "named", address: named })).toBe(
      variable,
    );
  });

  test("of token_env goes only to its environment", async () => {
    const keys = { staging: "token_env: S", production: "token_env: P" };
    const { sent } = await acceptProduction(keys, { S: "s", P: "p", OMNIGRAPH_BEARER_TOKEN: "x" });
    expect(sent).toEqual([["Bearer s"], ["Bearer p"]]);
  });

  test("of token_env that is not set is an error, and no other is sent", async () =>
    expect(
      await acceptProduction({ production: "token_env: P" }, { OMNIGRAPH_BEARER_TOKEN: "x" }),
    ).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("from P, which is not set"),
      sent: [[], []],
    }));
});

test.each([
  ["~/old.pg", {}, 3, "breaking"],
  ["${NAME}.pg", { NAME: "old" }, 3, "breaking"],
  ["${NAME}old.pg", {}, 1, "NAME is not set"],
  ["${NAME}old.pg", { NAME: "" }, 1, "NAME is not set"],
])("the address %s with %j exits %i", async (address, env, code, words) => {
  const { run } = workspace({
    "omnigraph-plan.yaml": `${GATE}environments: { live: { accepted: "${address}" }, other: { server: "\${UNSET}" } }`,
    "old.pg": WITH_FAX,
    "schema.pg": WITHOUT_FAX,
  });
  expect(await run("schema plan --env live", { env })).toMatchObject({
    code,
    stderr: expect.stringContaining(words),
  });
});

describe("an environment that holds an older snapshot", () => {
  async function accept(files) {
    const space = workspace({
      "omnigraph-plan.yaml":
        "environments: { live: { accepted: deployed/live.pg }, next: { accepted: deployed/next.pg } }",
      "snapshots/schema/0001.pg": WITH_FAX,
      "snapshots/schema/0002.pg": WITHOUT_FAX,
      "deployed/live.pg": WITH_FAX,
      ...files,
    });
    const { code, stderr } = await space.run("schema accept --env live");
    expect(code).toBe(0);
    space.write("schema.pg", WITHOUT_FAX);
    const { verdict } = await space.json("schema plan");
    return { stderr, verdict, snapshots: readdirSync(space.path("snapshots/schema")).length };
  }

  test.each([
    ["with the file", { "schema.pg": WITH_FAX, "deployed/next.pg": WITHOUT_FAX }],
    [
      "with a file that has moved on",
      { "schema.pg": `${WITH_FAX}node B {}`, "deployed/next.pg": WITHOUT_FAX },
    ],
    ["with every other environment", { "schema.pg": WITHOUT_FAX, "deployed/next.pg": WITH_FAX }],
  ])("was rolled back %s, so a second drop shows", async (_, files) =>
    expect(await accept(files)).toMatchObject({ snapshots: 3, verdict: "breaking" }),
  );

  test("is only behind while another has the newest", async () =>
    expect(
      await accept({ "schema.pg": WITHOUT_FAX, "deployed/next.pg": WITHOUT_FAX }),
    ).toMatchObject({ snapshots: 2 }));

  test("gets a warning if another cannot be read", async () =>
    expect(await accept({ "schema.pg": WITHOUT_FAX })).toMatchObject({
      snapshots: 2,
      stderr: expect.stringContaining("If live was rolled back"),
    }));
});

test("the project file is found through a link to the schema's folder", async () => {
  const { path, run } = repository({ ...DROP, "services/omnigraph-plan.yaml": GATE });
  symlinkSync("services/lib", path("db"));
  expect((await run("schema plan old.pg db/schema.pg")).code).toBe(3);
});

test("an environment of the outer project keeps the gate of the inner one", async () => {
  const { run } = workspace({
    ...DROP,
    "omnigraph-plan.yaml": "environments: { live: { accepted: old.pg } }",
    "services/lib/omnigraph-plan.yaml": GATE,
  });
  expect((await run("schema plan services/lib/schema.pg --env live")).code).toBe(3);
});

test("--project leads to the repository from outside it", async () => {
  const { path, write } = repository({ "omnigraph-plan.yaml": GATE, "schema.pg": WITH_FAX });
  write("schema.pg", WITHOUT_FAX);
  expect(
    (await workspace().run(`schema plan --git main --project ${path("omnigraph-plan.yaml")}`)).code,
  ).toBe(3);
});

describe("a change does not escape its gate", () => {
  const BASE = { "omnigraph-plan.yaml": GATE, "schema.pg": WITH_FAX };

  test("by moving another folder's schema over its own", async () => {
    const { git, run } = repository({
      ...BASE,
      "drafts/omnigraph-plan.yaml": "fail_on: []",
      "drafts/next.pg": WITHOUT_FAX,
    });
    git("mv drafts/next.pg next.pg");
    git("rm -q schema.pg");
    expect((await run("schema plan --git main")).code).toBe(3);
  });

  test("by a new file that --project names", async () => {
    const { commit, run } = repository({ "schema.pg": WITH_FAX });
    commit({ "schema.pg": WITHOUT_FAX, "p.yaml": "rules: { property-dropped: allow }" });
    expect((await run("schema plan --git main --project p.yaml --fail-on breaking")).code).toBe(3);
  });

  test("by a new schema in the folder that the job runs in", async () => {
    const { commit, run } = repository({ ...BASE, "tools/notes.txt": "" });
    commit({ "schema.pg": WITHOUT_FAX, "tools/example.pg": node() });
    expect(await run("schema plan --git main", { cwd: "tools" })).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("--schema example.pg"),
    });
  });

  test("by a copy that becomes the default", async () => {
    const { commit, json } = repository({ "library.pg": WITH_FAX });
    commit({ "library.pg": WITHOUT_FAX, "schema.pg": WITH_FAX });
    expect((await json("schema plan --git main")).verdict).toBe("breaking");
    commit({ "schema.pg": node("name: String", "fax: String?", "mail: String?") });
    expect((await json("schema plan --git main")).diagnostics).toMatchObject([
      { code: "schema-not-planned", file: "library.pg" },
    ]);
  });

  test("by naming another schema, whose printed approval then works", async () => {
    const { commit, run } = repository(BASE);
    commit({ "omnigraph-plan.yaml": `${GATE}schema: v2.pg`, "v2.pg": WITHOUT_FAX });
    const { code, stderr } = await run("schema plan --git main");
    await run(/schema approve .*/.exec(stderr.replace(/ \\\n +/g, " "))[0]);
    expect([code, (await run("schema plan --git main")).code]).toEqual([3, 0]);
  });
});

test.each([
  ["--project new/omnigraph-plan.yaml", "."],
  ["--schema new/schema.pg", "."],
  ["--verbose", "new"],
])("a new service is a first schema with %s in %s", async (flags, cwd) => {
  const { commit, run } = repository({
    "omnigraph-plan.yaml": `${GATE}schema: schema.pg`,
    "schema.pg": WITH_FAX,
  });
  commit({ "new/omnigraph-plan.yaml": GATE, "new/schema.pg": "node Order {}" });
  expect(await run(`schema plan --git main ${flags}`, { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("first schema"),
  });
});

test.each([
  ['engine: "0.15"', 3],
  ["fail_on: []", 0],
])(
  "under a gated project, a service whose file says %s exits %i in any folder",
  async (text, code) => {
    const { commit, run } = repository({
      "omnigraph-plan.yaml": GATE,
      "lib/omnigraph-plan.yaml": text,
      "lib/schema.pg": WITH_FAX,
    });
    commit({ "lib/schema.pg": WITHOUT_FAX });
    const runs = [
      run("schema plan --git main lib/schema.pg"),
      run("schema plan --git main", { cwd: "lib" }),
      run("schema plan --git main --project lib/omnigraph-plan.yaml"),
    ];
    expect(await Promise.all(runs)).toMatchObject([{ code }, { code }, { code }]);
  },
);
