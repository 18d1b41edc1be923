import { NEWEST } from "../../src/engine/releases.js";
import { checkQueries, checkSchema, planMigration, toJson, toMarkdown } from "../../src/index.js";
import { SchemaError } from "../../src/support/diagnostics.js";
import { node, plan } from "../support/library.js";

test("the document starts with the engine's four fields", () => {
  expect(Object.keys(plan("", node())).slice(0, 4)).toEqual([
    "uri",
    "supported",
    "step_count",
    "steps",
  ]);
});

test("a SchemaError holds the errors of both sides, each with its file", () => {
  expect.assertions(2);
  try {
    planMigration("node a {}", "node B { x: Int }");
  } catch (error) {
    expect(error).toBeInstanceOf(SchemaError);
    expect(error.diagnostics.map(({ file, code }) => `${file} ${code}`)).toEqual([
      "accepted.pg name-case",
      "schema.pg unknown-type",
    ]);
  }
});

test("an unknown release throws from planMigration and is a diagnostic from checkSchema", () => {
  expect(() => planMigration("", "", { engine: "0.9" })).toThrow(
    `Unknown engine release "0.9". Choose one from 0.10 to ${NEWEST.name}.`,
  );
  expect(checkSchema("", { engine: "0.9" })).toMatchObject([
    { severity: "error", code: "unknown-release" },
  ]);
});

test("a patch version names its release", () => {
  expect(plan("", "", "0.15.2").engine).toBe("0.15");
});

test("readable follows the proposed file alone", () => {
  expect(plan("# old\n", "").readable).toBe(true);
  expect(plan("", "# new\n").readable).toBe(false);
  expect(plan("", node('x: I32 @renamed_from("y")')).readable).toBe(true);
});

test("a Buffer in place of a schema is named as the fault", () => {
  const bytes = Buffer.from("node A {}");
  expect(checkSchema(bytes)).toMatchObject([{ severity: "error", code: "not-text" }]);
  expect(() => planMigration("", bytes)).toThrow("must be a string");
});

describe("the gate", () => {
  const drop = (options) => planMigration(node("x: I32"), node(), options);
  const [{ id }] = drop().changes;

  test.each([
    [{}, undefined],
    [{ failOn: ["breaking"] }, false],
    [{ failOn: ["breaking"], rules: { "property-dropped": "allow" } }, true],
    [{ rules: { "property-dropped": "block" } }, false],
    [{ failOn: ["breaking"], approvals: [{ id, by: "A", reason: "Unused" }] }, true],
    [{ failOn: ["any"], approvals: [{ id, by: "A", reason: "Unused" }] }, false],
  ])("with %j has passed: %s", (options, passed) =>
    expect(toJson(drop(options)).gate?.passed).toBe(passed),
  );

  test.each([
    [{ failOn: ["braking"] }, 'Did you mean "breaking"?'],
    [{ failOn: "breaking" }, "must be an array"],
    [{ fail_on: ["breaking"] }, "is written failOn"],
    ["0.10", "must be an object"],
    [{ rules: { "property-droped": "block" } }, "Unknown rule"],
    [{ approvals: [{ id }] }, "needs an"],
  ])("refuses %j", (options, message) => expect(() => drop(options)).toThrow(message));

  test("shows in the comment, with the files' own names", () => {
    const names = { accepted: "db/live.pg", proposed: "db/next.pg" };
    expect(toMarkdown(drop({ failOn: ["breaking"], names }))).toMatch(
      /Schema check failed[^]*--schema db\/next.pg --accepted db\/live.pg/,
    );
  });
});

test.each([
  [null, []],
  [{ engine: null }, []],
  [{ engine: 0.15 }, []],
  [{ engine: 0.1 }, ["unknown-release"]],
  [{ engine: {} }, ["unknown-release"]],
])("a check with the options %j does not throw", (options, codes) => {
  for (const diagnostics of [checkSchema(node(), options), checkQueries(node(), "", options)])
    expect(diagnostics.map(({ code }) => code)).toEqual(codes);
});
