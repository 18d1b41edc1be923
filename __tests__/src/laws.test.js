import fc from "fast-check";
import { checkSchema } from "../../src/index.js";
import { plan } from "../support/library.js";
import { picks, print, renamed, schemas, SEEDED } from "../support/schemas.js";

const holds = (...args) => fc.assert(fc.property(...args), SEEDED);

test("generated schemas are clean", () => {
  holds(schemas, (types) => void expect(checkSchema(print(types))).toEqual([]));
});

test("a schema against itself, reordered or reformatted, gives no change", () => {
  const gaps = fc.constantFrom("\n  ", " ", "\r\n\t", " // a comment\n", " /* node X { */ ");
  holds(schemas, fc.boolean(), gaps, (types, reverse, gap) => {
    const order = (items) => (reverse ? items.toReversed() : items);
    expect(plan(print(types), print(types, { order, gap }))).toMatchObject({
      verdict: "none",
      steps: [],
      changes: [],
    });
  });
});

test("renaming anything with hints is safe, and only renames", () => {
  holds(schemas, picks, (types, chosen) => {
    const { changes, steps } = plan(print(types), print(renamed(types, chosen)));
    expect(changes.filter((change) => change.class !== "safe")).toEqual([]);
    expect(steps.filter(({ kind }) => !kind.startsWith("rename_"))).toEqual([]);
  });
});

test("dropping a stored property is breaking, whatever else is renamed", () => {
  holds(schemas, fc.nat(), picks, (types, index, chosen) => {
    const stored = types.filter(
      ({ kind, properties }) => kind !== "interface" && properties.length > 0,
    );
    fc.pre(stored.length > 0);
    const victim = stored[index % stored.length];
    const edited = types.map((type) =>
      type === victim ? { ...type, properties: type.properties.slice(1) } : type,
    );
    const { verdict, changes } = plan(print(types), print(renamed(edited, chosen)));
    expect(verdict).toBe("breaking");
    expect(changes.filter(({ rule }) => rule === "property-dropped")).toMatchObject([
      { class: "breaking" },
    ]);
  });
});

test("between any two schemas, each drop is a breaking change, and ids differ", () => {
  holds(schemas, schemas, fc.constantFrom("0.10", "0.14", "0.17"), (before, after, engine) => {
    const { steps, changes, supported } = plan(print(before), print(after), engine);
    const breaking = changes
      .filter((change) => change.class === "breaking")
      .map(({ entity }) => entity);
    for (const step of steps.filter(
      ({ kind, type_kind }) => kind.startsWith("drop_") && type_kind !== "interface",
    )) {
      expect(breaking).toContain(
        `${step.type_kind}:${step.name ?? `${step.type_name}.${step.property_name}`}`,
      );
    }
    expect(supported).toBe(steps.every(({ kind }) => kind !== "unsupported_change"));
    expect(new Set(changes.map(({ id }) => id)).size).toBe(changes.length);
  });
});
