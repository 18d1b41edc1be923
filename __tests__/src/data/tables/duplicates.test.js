import fc from "fast-check";
import { Duplicates } from "../../../../src/data/tables/duplicates.js";
import { hashOf } from "../../../../src/data/tables/text-set.js";
import { SEEDED } from "../../../support/schemas.js";

function shared(values) {
  const found = [];
  const duplicates = new Duplicates(new Map(), (index, value) => found.push([index, value]));
  values.forEach((value, index) => duplicates.add(value, index));
  return found.sort(([a], [b]) => a - b);
}

test("it reports each row whose value another has, once", () => {
  const value = fc.string({ unit: fc.constantFrom("a", "b", "\xff", "📏"), maxLength: 4 });
  fc.assert(
    fc.property(fc.array(value, { maxLength: 700, size: "max" }), (values) => {
      const expected = [...values.entries()].filter(
        ([, text]) => values.indexOf(text) !== values.lastIndexOf(text),
      );
      expect(shared(values)).toEqual(expected);
    }),
    SEEDED,
  );
});

test("values with the same hash are told apart", () => {
  expect(hashOf("costarring")).toBe(hashOf("liquid"));
  expect(shared(["costarring", "liquid"])).toEqual([]);
});
