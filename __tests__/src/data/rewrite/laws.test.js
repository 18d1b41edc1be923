import fc from "fast-check";
import { graphs } from "../../../support/graphs.js";
import { plan } from "../../../support/library.js";
import { rewrite } from "../../../support/rewrite.js";
import { picks, print, renamed, SEEDED } from "../../../support/schemas.js";

const holds = (...args) => fc.assert(fc.asyncProperty(...args), SEEDED);
const engines = fc.constantFrom("0.10", "0.17");

const WIDER = { I32: "I64", F32: "F64", "enum(a, b-2, 3c)": "enum(a, b-2, 3c, d)" };

function loosened(type, index) {
  const properties = type.properties.map((property) =>
    property.mark === "@key"
      ? property
      : { ...property, type: WIDER[property.type] ?? property.type, optional: true },
  );
  const extra = { name: `extra${index}`, type: "[String]", optional: true };
  return { ...type, card: "", properties: [...properties, extra] };
}

test("valid rows of a safe plan always convert and validate", () =>
  holds(graphs, picks, engines, async ({ types, lines }, chosen, engine) => {
    const [before, after] = [print(types), print(renamed(types, chosen).map(loosened))];
    expect(plan(before, after).verdict).toBe("safe");
    const converted = await rewrite(before, after, lines.toReversed(), { engine });
    expect([converted.violations, converted.lines.length]).toEqual([[], lines.length]);
    const again = await rewrite(after, after, converted.lines, { engine });
    expect([again.violations, again.lines]).toEqual([[], converted.lines]);
  }));

test("renaming there and back returns the same rows", () =>
  holds(graphs, picks, engines, async ({ types, lines }, chosen, engine) => {
    const undone = (item) => (item.was ? { ...item, name: item.was, was: item.name } : item);
    const there = renamed(types, chosen);
    const back = there.map((type) => ({
      ...undone(type),
      properties: type.properties.map(undone),
    }));
    const converted = await rewrite(print(types), print(there), lines, { engine });
    expect((await rewrite(print(there), print(back), converted.lines)).lines).toEqual(lines);
  }));
