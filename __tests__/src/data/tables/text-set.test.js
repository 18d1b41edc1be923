import fc from "fast-check";
import { TextSet } from "../../../../src/data/tables/text-set.js";
import { SEEDED } from "../../../support/schemas.js";

test("it numbers distinct texts as a Set orders them, and gives them back", () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "\0", "\xfe", "\xff", "\u0100", "\uffff", "\ud800", "📏"),
    maxLength: 4,
  });
  fc.assert(
    fc.property(fc.array(text, { maxLength: 400, size: "max" }), (texts) => {
      const [set, distinct] = [new TextSet(), [...new Set(texts)]];
      expect(texts.map((item) => set.add(item))).toEqual(
        texts.map((item) => distinct.indexOf(item)),
      );
      expect(distinct.map((_, index) => set.at(index))).toEqual(distinct);
      expect(set.indexOf("never added")).toBe(-1);
    }),
    SEEDED,
  );
});
