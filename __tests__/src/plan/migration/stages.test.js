import fc from "fast-check";
import { planMigration } from "../../../../src/index.js";
import { stagesOf } from "../../../../src/plan/migration/stages.js";
import { node, plan } from "../../../support/library.js";
import { picks, print, renamed, schemas, SEEDED } from "../../../support/schemas.js";

const firstStage = (before, after) => stagesOf(planMigration(before, after)).first.text;

test("the first stage differs from the author's text by a question mark", () => {
  const after = "// Kept.\r\nnode A {\r\n\tx:   I32 @index // So is this.\r\n\te: enum(a, b)\r\n}";
  expect(firstStage(node("e: enum(a)?"), after)).toBe(
    after.replace("I32", "I32?").replace("b)", "b)?"),
  );
});

test("an interface's property is optional wherever it is declared", () => {
  const before = "interface I {} node A implements I {}";
  const after = "interface I { x: I32 } node A implements I {} node B implements I { x: I32 }";
  expect(firstStage(before, after)).toBe(after.replaceAll("I32", "I32?"));
});

test("what is dropped stays until the last stage", () => {
  const before = `${node("first: String @index", '@check(first, "a")')}edge E: A -> A { w: I32 }\nedge F: A -> A`;
  const after = 'node B @rename_from("A") {\n    code: I64\n}\nedge E: B -> B\n';
  expect(firstStage(before, after)).toBe(`node B @rename_from("A") {
    code: I64?
    // Dropped in the next stage.
    first: String @index
    @check(first, "a")
}
edge E: B -> B { w: I32 }

// Dropped in the next stage.
edge F: B -> B
`);
});

test("a dropped vector stays too, with the name that its text has in the stage", () => {
  const before = node("a: String", 'v: Vector(2)? @embed("a")');
  const after = node('b: String @rename_from("a")', "x: I32");
  expect(firstStage(before, after)).toMatch('v: Vector(2)? @embed("b")');
});

test("a drop that cannot wait happens in the first stage, after the export", () => {
  const before = `${node()}edge Likes: A -> A`;
  const after = `${node("x: I32")}edge LIKES: A -> A { w: I32 }`;
  expect(firstStage(before, after)).toBe(after.replace("I32", "I32?"));
  expect(plan(before, after).route.steps[0].action).toBe("export");
});

test("every stage is supported against the one before it", () => {
  const edits = fc.array(fc.constantFrom("add", "require", "drop", "none"), {
    minLength: 1,
    maxLength: 7,
  });
  const edited = (type, edit, name) => {
    if (edit === "add") return [...type.properties, { name, type: "I64", mark: "@index" }];
    if (edit === "require")
      return type.properties.map((property) => ({ ...property, optional: false }));
    return type.properties.filter(
      ({ mark }, index) => edit !== "drop" || index % 2 || mark === "@key",
    );
  };
  let staged = 0;
  fc.assert(
    fc.property(schemas, edits, picks, (types, chosen, renames) => {
      const changed = renamed(types, renames).map((type, index) => {
        const properties = edited(type, chosen[index % chosen.length], `added${index}`);
        return { ...type, properties };
      });
      const [before, after] = [types, changed].map((all) =>
        print(all.map((type) => ({ ...type, constrained: false }))),
      );
      const { route, supported } = plan(before, after);
      expect(route.kind).not.toBe("rebuild");
      if (supported) return;
      const stage = firstStage(before, after);
      expect(plan(before, stage)).toMatchObject({ supported: true, readable: true });
      expect(plan(stage, after)).toMatchObject({ supported: true, readable: true });
      staged++;
    }),
    SEEDED,
  );
  expect(staged).toBeGreaterThan(50);
});

test("between any two schemas, the route is staged only if its stages apply", () => {
  fc.assert(
    fc.property(schemas, schemas, (first, second) => {
      const [before, after] = [print(first), print(second)];
      const { route, supported } = plan(before, after);
      expect(["none", "apply"].includes(route.kind)).toBe(supported);
      expect(route.forced_by.length > 0).toBe(route.kind === "rebuild");
      if (route.kind !== "staged") return;
      const stage = firstStage(before, after);
      expect([plan(before, stage).supported, plan(stage, after).supported]).toEqual([true, true]);
    }),
    SEEDED,
  );
});
