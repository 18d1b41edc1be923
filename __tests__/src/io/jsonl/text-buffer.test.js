import fc from "fast-check";
import { textBuffer } from "../../../../src/io/jsonl/text-buffer.js";
import { SEEDED } from "../../../support/schemas.js";

test("any pieces of text, short or larger than the buffer, come out as their UTF-8", () => {
  const piece = fc
    .tuple(
      fc.string({ unit: fc.constantFrom("a", "\x7f", "\x80", "é", "\u0100", "語", "📏") }),
      fc.constantFrom(1, 1, 1, 9, 5000, 40_000),
    )
    .map(([text, times]) => text.repeat(times));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const written = [];
      const buffer = textBuffer((bytes) => written.push(Buffer.from(bytes)));
      pieces.forEach(buffer.put);
      const expected = Buffer.from(pieces.join(""));
      expect(buffer.flush()).toBe(expected.length);
      expect(Buffer.concat(written).equals(expected)).toBe(true);
    }),
    SEEDED,
  );
});
