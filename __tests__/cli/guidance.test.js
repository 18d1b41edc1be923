// What a new user is told: help, suggestions for typos, placeholders, the assumed release, and completion.
import { standIn, withGraph } from "../support/engine.js";
import { node } from "../support/library.js";
import { nextCommand } from "../support/next-step.js";
import { workspace } from "../support/program.js";

const BEFORE = node("k: String @key", "cadence_days: I32?", "fax: String?");
const FILES = {
  "schema.pg": node("k: String @key", "every: I32?"),
  "my files/next one.pg": BEFORE,
  "omnigraph-plan.yaml":
    "environments:\n  production: { target: ./g.omni }\n  pre prod: { accepted: old.pg }",
};
const AS_TESTER = { env: { GIT_AUTHOR_NAME: "Tester" } };

let space;
beforeAll(() => (space = withGraph(standIn("0.14"), BEFORE, [], FILES)));

test("the help leads with the everyday commands, and hides options that still work", async () => {
  const { stdout } = await space.run("schema --help");
  expect(stdout).toMatch(/Everyday commands:\n {2}init[^]*migrate[^]*Other commands:[^]*rewrite/);
  expect((await space.run("schema migrate --help")).stdout).not.toMatch(/--store|--snapshots/);
  expect(await space.run("schema rename --store ./g.omni --timeout 9")).toMatchObject({ code: 0 });
});

test.each([
  ["migrate --env production", 64, "omnigraph schema migrate --env production"],
  ["schema migrat", 64, '"schema migrate"'],
  ["schema rollback", 64, '"omnigraph schema --help"'],
  ["schema migrate --dry-run", 64, "--rehearse"],
  ["shema plan", 64, '"schema plan"'],
  ["init", 64, '"schema init"'],
  ["schema plan old.pg shema.pg", 1, '"schema.pg"'],
  ["schema plan schema.gp", 1, '"schema.pg"'],
  ["schema plan --schema shema.pg", 1, '"schema.pg"'],
  ["schema check shema.pg", 1, '"schema.pg"'],
  [["schema", "plan", "--accepted", "my flies/next one.pg"], 1, '"my files/next one.pg"'],
  ["schema plan --env prodution", 64, '"production"'],
  ["schema plan --fail-on any,braking", 64, '"breaking"'],
  ["schema approve A.fx --accepted old.pg --reason Unused", 1, '"A.fax"'],
  ["schema rename A.cadnce_days every --accepted old.pg", 1, '"cadence_days"'],
  ["schema rename A.cadence_days evry --accepted old.pg", 1, '"every"'],
])("a typo in %j gets a suggestion, although the engine is installed", async (args, code, meant) =>
  expect(await space.run(args)).toMatchObject({ code, stderr: expect.stringContaining(meant) }),
);

test("a command that a newer engine has goes to that engine, whatever it is called", async () => {
  const { run, write, path } = workspace();
  write("engine", '#!/bin/sh\necho "engine $*"\n', { mode: 0o755 });
  expect(await run("status now", { env: { OMNIGRAPH_BIN: path("engine") } })).toMatchObject({
    code: 0,
    stdout: "engine status now\n",
  });
});

test.each([
  ["schema", "approve", "A.fax", "--accepted", "old.pg", "--reason", "<reason>"],
  ["schema", "approve", "A.fax", "--accepted", "old.pg", "--reason=<reason>"],
  ["schema", "migrate", "--env", "production", "--rehearse", "--fill", "A.every=<value>"],
  ["schema", "rename", "A.fax", "<new name>"],
  ["export", "--store=<graph>"],
  ["init", "--schema", "old.pg", "<new root>/graphs/a.omni"],
])("a placeholder that is pasted unchanged is refused: %s %s", async (...args) => {
  expect(await space.run(args, AS_TESTER)).toMatchObject({
    code: 64,
    stderr: expect.stringContaining("placeholder"),
  });
  expect(space.succeeds("test -e schema.approvals.json")).toBe(false);
});

test("the JSON keeps its upper-case words, and a user's own angle brackets stay as they are", async () => {
  const { run, json, read } = workspace({
    "old.pg": node("s: String?"),
    "new.pg": node("s: String"),
    "rows.jsonl": '{"type":"A","id":"a","data":{}}\n',
  });
  const route = JSON.stringify((await json("schema plan old.pg new.pg")).route);
  expect(route).toMatch(/replace GRAPH with.*--target GRAPH.*--fill A.s=VALUE/);
  expect(route).not.toContain("<");
  await run("schema rewrite old.pg new.pg --data rows.jsonl --out out.jsonl --fill A.s=<name>");
  expect(read("out.jsonl")).toContain('"s":"<name>"');
});

test("the route by hand is behind --verbose", async () => {
  const { run } = workspace({ "old.pg": node("s: String?"), "new.pg": node("s: String") });
  const { stdout } = await run("schema plan old.pg new.pg");
  expect(nextCommand(stdout)).toBe(
    "omnigraph schema migrate --schema new.pg --target '<graph>' --rehearse --fill 'A.s=<value>'",
  );
  expect(stdout).not.toContain("omnigraph export");
  expect((await run("schema plan old.pg new.pg --verbose")).stdout).toContain(
    "omnigraph export --target '<graph>'",
  );
});

test("a rename that is less sure is named by --suggested, and dismissed by approving its drop", async () => {
  const { run, read } = workspace({
    "old.pg": node("phone: I32?"),
    "schema.pg": node("cell: I32?"),
  });
  const rename = "omnigraph schema rename A.phone cell --accepted old.pg";
  expect((await run("schema rename --suggested --accepted old.pg")).stdout).toContain(rename);
  expect(read("schema.pg")).not.toContain("@rename_from");
  expect(nextCommand((await run("schema plan --accepted old.pg")).stdout)).toBe(rename);
  await run("schema approve A.phone --accepted old.pg --reason Unused", AS_TESTER);
  expect(nextCommand((await run("schema plan --accepted old.pg")).stdout)).toMatch(
    "schema migrate",
  );
});

test("a fix for an assumed release is not offered first, and warns of the releases that it loses", async () => {
  const schema = "node A {}\nedge E: A -> A { @unique(src, dst) }\n";
  const { run, read } = workspace({ "old.pg": "node A {}", "schema.pg": schema });
  const { stdout, stderr } = await run("schema plan --accepted old.pg --fail-on unsupported");
  expect(stdout).toMatch(/engine: +\S+ \(assumed\)\n +Set the release with --engine/);
  expect(nextCommand(stderr)).toMatch(/schema plan .*--engine '<release>'$/);
  expect(stdout + stderr).not.toContain("--fix");
  expect((await run("schema check --fix schema.pg")).stderr).toMatch(
    "engine 0.10 can no longer parse",
  );
  await run("schema check --fix schema.pg --engine 0.10");
  expect(read("schema.pg")).toBe(schema);
});

describe("bash completion", () => {
  /** The words are as bash splits them, which is also at "=" and ":". */
  const offered = (...words) => {
    const line = words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
    space.write(
      "complete.sh",
      `source <(omnigraph schema completion bash); COMP_WORDS=(omnigraph schema ${line}); COMP_CWORD=${words.length + 1}; _omnigraph_schema; printf '%s\\n' "\${COMPREPLY[@]}"`,
    );
    return space.sh("bash complete.sh").split("\n").filter(Boolean);
  };

  test.each([
    [["mig"], ["migrate"]],
    [["migrate", "--reh"], ["--rehearse"]],
    [["migrate", "--sto"], ["--store"]],
    [["explain", "type-dr"], ["type-dropped"]],
    [["plan", "--fail-on", "breaking,q"], ["breaking,queries"]],
    [
      ["plan", "--fail-on", "=", "any,"],
      ["any,breaking", "any,needs-backfill", "any,unsupported", "any,queries"],
    ],
    [
      ["plan", "--env", "="],
      ["production", "pre\\ prod"],
    ],
    [["plan", "--env", "pre\\ "], ["pre\\ prod"]],
    [["plan", "--accepted", "=", "my\\ files/n"], ["my files/next one.pg"]],
    [["plan", "'my f"], ["my files"]],
    [["migrate", "--fill", "A.e"], ["A.every="]],
    [["approve", "--accepted", "=", "old.pg", "A.f"], ["A.fax"]],
    [["rename", "--env", "production", "A.c"], ["A.cadence_days"]],
    [["rename", "--schema", "my\\ files/next\\ one.pg", "A.f"], ["A.fax"]],
    [["approve", "--reason", ""], []],
  ])("%j", (words, offers) => expect(offered(...words)).toEqual(offers));

  test("change ids", async () => {
    const [{ id }] = (await space.json("schema plan --accepted old.pg")).changes;
    expect(offered("approve", "--accepted", "old.pg", id.slice(0, 5))).toEqual([id]);
  });
});

describe("a printed command does no more than the plan showed", () => {
  test.each([
    ["the project's own schema", "--accepted old.pg", "--env production"],
    ["another schema", "--schema other.pg --accepted old.pg", "--target '<graph>'"],
    ["an environment that is no graph", "--env past", "--target '<graph>'"],
  ])("the graph to rehearse on, for %s", async (_, options, graph) => {
    const { run } = workspace({
      "omnigraph-plan.yaml":
        "environments: { past: { accepted: old.pg }, production: { target: ./g.omni } }",
      "old.pg": node(),
      "schema.pg": node("a: I32?"),
      "other.pg": node("b: I32?"),
    });
    expect(nextCommand((await run(`schema plan ${options}`)).stdout)).toContain(
      `${graph} --rehearse`,
    );
  });

  test("an old approval command does not approve a drop that came later", async () => {
    const { run, write } = workspace({
      "old.pg": node("nick: String?"),
      "schema.pg": node("nick: String"),
    });
    const { stderr } = await run("schema plan --accepted old.pg --fail-on needs-backfill");
    write("schema.pg", node());
    const args = nextCommand(stderr).replace("'<reason>'", "Filled").split(" ").slice(1);
    expect(await run(args, AS_TESTER)).toMatchObject({ code: 1 });
  });

  test("a failed gate offers a less sure rename, and not the fixes that it makes needless", async () => {
    const { run } = workspace({
      "old.pg": node("phone: I32?"),
      "schema.pg": node("cell: I32?"),
      "q.gq": "query q() { match { $a: A } return { $a.phone } }",
    });
    const { stdout, stderr } = await run(
      "schema plan --accepted old.pg --fail-on breaking,queries",
    );
    expect(nextCommand(stderr)).toMatch("rename A.phone cell");
    expect(stdout + stderr).not.toMatch(/Fix the|anyway|transform/);
  });

  test("a likely rename whose drop is approved counts as a drop, also for --suggested", async () => {
    const { run, read } = workspace({
      "old.pg": node("email: String?", "kind: I32?"),
      "schema.pg": node("emails: String?", "kinds: I32?"),
    });
    await run("schema approve A.kind --accepted old.pg --reason Unused", AS_TESTER);
    expect((await run("schema plan --accepted old.pg")).stdout.replace(/\s+/g, " ")).toMatch(
      /deletes data\..*counts as 2 changes.*recorded, 1 change is breaking/,
    );
    await run("schema rename --suggested --accepted old.pg");
    expect(read("schema.pg")).toBe(node('emails: String? @rename_from("email")', "kinds: I32?"));
  });

  test("hints that were carried over are corrected only on request, and then all are reported", async () => {
    const hinted = (b, d) =>
      node(`${b}: I32 @rename_from("a")`, `${d}: Bool @rename_from("z")`, "age: I32");
    const { run, read, json } = workspace({
      "old.pg": hinted("b", "d"),
      "schema.pg": hinted("c", "e"),
    });
    expect(await run("schema rename A.age years --accepted old.pg")).toMatchObject({ code: 1 });
    expect(read("schema.pg")).toBe(hinted("c", "e"));
    expect((await json("schema rename A.b c --accepted old.pg")).renames).toEqual([
      { entity: "node:A.c", rename_from: "b" },
      { entity: "node:A.e", rename_from: "d" },
    ]);
  });
});
