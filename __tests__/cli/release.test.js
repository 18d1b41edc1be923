// The plan is for the engine that the graph runs, and that engine has the last word.
import { NEWEST } from "../../src/engine/releases.js";
import { standIn, withEngine, withGraph } from "../support/engine.js";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";
import { serve } from "../support/server.js";

const ACCEPTED = node("x: I32?", "y: I32?");
const REQUIRED = node("x: I32", "y: I32?");
const PLAN = "schema plan --schema a.pg ./g.omni";

function scripted({ version = "0.17.1", steps = "printf '{\"steps\":[]}'", shown } = {}) {
  const show = JSON.stringify({ schema_source: ACCEPTED, ...shown });
  const script = `echo "$*" >> calls
    case "$1 $2" in
      --version*) echo omnigraph ${version} ;;
      "schema show") printf %s '${show}' ;;
      *) ${steps} ;;
    esac`;
  return withEngine({ release: "0.17", script }, { "a.pg": REQUIRED });
}

const answering = (...steps) => scripted({ steps: `printf %s '${JSON.stringify({ steps })}'` });

test.each([
  ["0.10.0", "", "0.10", "detected", /^$/],
  ["0.16.0-edge+9c2b367", "", "0.16", "detected", /^$/],
  ["0.9.2", "", "0.10", "detected", /is 0.9, which this planner does not know/],
  ["1.2.0", "", NEWEST.name, "detected", /is 1.2, which/],
  ["0.10.0", " --engine 0.15", "0.15", "flag", /engine is 0.10, but this plan is for 0.15/],
  ["unknown", "", NEWEST.name, "default", /does not say which release/],
])("an engine %s%s is planned as %s", async (version, flags, engine, from, warning) => {
  const { stdout, stderr } = await scripted({ version }).run(`${PLAN}${flags} --json`);
  expect([JSON.parse(stdout), stderr]).toMatchObject([
    { engine, engine_from: from },
    expect.stringMatching(warning),
  ]);
});

test.each([
  [{ version: "0.10.0" }, undefined, "0.10", 0],
  [{ version: "0.16.1" }, "0.14", "0.16", 0],
  [{}, "0.13", "0.13", 0],
  [{}, "0.14", "0.14", 1],
])(
  "a server with the health %j and the contract %s is %s",
  async (health, contract, engine, warnings) => {
    const headers = contract && { "omnigraph-http-api": contract };
    const { url } = await serve(({ url }) => [
      200,
      url === "/healthz" ? health : { schema_source: ACCEPTED },
      headers,
    ]);
    const plan = await workspace({ "a.pg": REQUIRED }).json(
      `schema plan --schema a.pg --server ${url} --graph g`,
    );
    expect([plan.engine, plan.engine_from, plan.diagnostics.length]).toEqual([
      engine,
      "detected",
      warnings,
    ]);
  },
);

test("a refusal that was not predicted trips the gate, whatever --engine says", async () => {
  const { run, json } = withGraph(standIn("0.10"), ACCEPTED, [], { "a.pg": REQUIRED });
  const { code, stdout } = await run(`${PLAN} --engine 0.17 --fail-on unsupported`);
  expect([code, stdout]).toEqual([3, expect.stringMatching("The engine refuses A.x")]);
  expect(stdout).not.toMatch("applies the plan");
  expect(await json(`${PLAN} --engine 0.17`)).toMatchObject({
    supported: false,
    route: { steps: [] },
  });
});

test("a drop that was not listed is breaking", async () => {
  const drop = { kind: "drop_property", type_kind: "node", type_name: "A", property_name: "y" };
  expect(await answering(drop).run(`${PLAN} --fail-on breaking`)).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/^BREAKING[^]*would\s+drop\s+A.y/),
  });
});

test("an engine that will not plan is quoted without its colours and backtrace", async () => {
  const steps = String.raw`printf 'Error: \n   0: \033[91mparse error\033[0m\n\nLocation:\n  main.rs' >&2; exit 1`;
  const { objections } = await scripted({ steps }).json(PLAN);
  expect(objections).toEqual([
    { kind: "refusal", message: expect.stringMatching(/The engine said: parse error$/) },
  ]);
});

test.each([
  [{ id: "id" }, false],
  [{ id: "__id" }, true],
])(
  "with the system columns %j, a property called id is supported: %s",
  async (columns, supported) => {
    const { json, write } = scripted({ shown: { system_columns: columns } });
    write("a.pg", ACCEPTED.replace("y:", "id: String?  y:"));
    expect(await json(PLAN)).toMatchObject({
      supported,
      route: { kind: supported ? "apply" : "rebuild" },
    });
  },
);

test.each([
  "--operator-config o.yaml",
  "--stats json",
  "--base b",
  "--as me --quiet",
  "--fail-on any",
])("%s before the command leaves the plan, and its gate, with the planner", async (flags) =>
  expect((await scripted().run(`${flags} ${PLAN} --fail-on any`)).code).toBe(3),
);

test("a flag that is not known is wrong usage there, and the operator's file reaches the engine", async () => {
  const { run, json, read } = scripted();
  expect((await run(`--future x ${PLAN}`)).code).toBe(64);
  const { route } = await json(`--operator-config o.yaml ${PLAN}`);
  expect(read("calls")).toMatch("schema show --target ./g.omni --operator-config o.yaml");
  expect(
    route.steps.filter(({ command }) => !command.includes("--operator-config o.yaml")),
  ).toEqual([]);
});

test.each([
  ["0.10", "--server URL --graph g", ["cluster apply --config CLUSTER", "Restart the server."]],
  ["0.13", "--server URL --graph g", ["cluster apply --server URL --config CLUSTER"]],
  ["0.14", "--server URL --graph g", ["cluster apply --target NAME --config CLUSTER"]],
  ["0.14", "--target prod --graph g", ["cluster apply --target prod --config CLUSTER"]],
])("on %s, %s applies through the cluster", async (version, source, expected) => {
  const { url } = await serve(() => [200, { schema_source: ACCEPTED, version }]);
  const { json, write } = scripted({ version });
  write("a.pg", ACCEPTED.replace("y:", "z: I32?  y:"));
  const { route } = await json(`schema plan --schema a.pg ${source.replace("URL", url)}`);
  const steps = route.steps.map(
    ({ command, description }) => command?.slice("omnigraph ".length) ?? description,
  );
  expect(steps.map((step) => step.replace(url, "URL"))).toEqual(expected);
});
