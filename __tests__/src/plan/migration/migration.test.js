import { planMigration } from "../../../../src/index.js";
import { splitMark, withMark } from "../../../../src/plan/migration/mark.js";
import { migrationOf } from "../../../../src/plan/migration/migration.js";
import { dataStepsOf } from "../../../../src/project/convert/steps.js";
import { node, plan } from "../../../support/library.js";

function outline(before, after, options = {}) {
  const planned = planMigration(before, after);
  const { kind, timing, actions } = migrationOf(planned, dataStepsOf(planned, options), options);
  const names = actions.map(({ action, stage }) => stage ?? action).slice(2);
  return [kind, ...(names.includes("open") ? [timing.when] : []), ...names].join(" ");
}

const TRANSFORM = { transform: "t.mjs" };

test.each([
  [node(), node(), {}, "none"],
  [node(), node("x: I32?"), {}, "apply whole verify"],
  [node("k: String @key"), node("k: String @key", "x: I32?"), {}, "apply whole optimize verify"],
  [node(), node("x: I32?"), { fill: ["A.x=1"] }, "apply after open load verify close"],
  [
    node("x: I32?"),
    node("x: I32"),
    { fill: ["A.x=1"] },
    "apply before open load finish verify close",
  ],
  [node(), node("x: I32"), { fill: ["A.x=1"] }, "staged between open load finish verify close"],
  [node(), node("x: I32?"), { rebuild: true }, "rebuild init load optimize verify"],
  [node("x: I32"), node("x: I64"), {}, "rebuild init load optimize verify"],
])("%j to %j with %j is: %s", (before, after, options, expected) => {
  expect(outline(before, after, options)).toBe(expected);
});

test.each([
  ["into a property that exists", node("a: I32?", "b: I32?"), node("b: I32?"), "apply before"],
  ["into a new property", node("a: I32?"), node("b: I32?"), "staged between"],
  [
    "into edges that a wider @card allows",
    `${node("a: I32?")}edge E: A -> A @card(0..1)`,
    `${node()}edge E: A -> A`,
    "staged between",
  ],
  [
    "into an edge that cannot exist beside the old one",
    `${node()}edge Likes: A -> A`,
    `${node()}edge LIKES: A -> A`,
    "rebuild",
  ],
])("what a transform may copy %s is not dropped before the load", (_, before, after, expected) => {
  expect(outline(before, after, TRANSFORM)).toMatch(new RegExp(`^${expected} `));
});

test.each([
  ["x: I32?", true],
  ["", false],
])("a route ends with optimize only if an indexed type changes: %j", (added, optimizes) => {
  const schema = (inA, inB) => `node A { t: String @index ${inA} } node B { ${inB} }`;
  const { steps } = plan(schema("", ""), schema(added, "y: I32?")).route;
  expect(steps.at(-1).action).toBe(optimizes ? "optimize" : "apply");
});

describe("the mark", () => {
  const accepted = 'node A { x: String @description("a \\"é\\" 😀") }\r\n// No line end';
  const mark = {
    id: "1",
    fingerprint: { schema: "s", steps: "t" },
    options: ["--fill", 'A.x="}'],
    accepted,
    loads: 3,
    place: { host: "h", folder: "/w" },
  };
  const marked = withMark(accepted, mark);
  const withFields = (fields) =>
    marked.replace(/ \S+"\) \{\n/, ` ${btoa(JSON.stringify(fields))}") {\n`);

  test("is one more node type, and comes off without a trace", () => {
    expect(plan(accepted, marked).changes.map(({ rule }) => rule)).toEqual(["type-added"]);
    expect(splitMark({ name: "g", text: marked })).toMatchObject({
      source: { text: accepted },
      mark,
    });
  });

  test.each([
    [{ format_version: 2 }, "a newer version of this planner"],
    [{ format_version: 1 }, "damaged"],
  ])("is an error if it holds %j", (fields, message) => {
    expect(() => splitMark({ name: "g", text: withFields(fields) })).toThrow(message);
  });
});
