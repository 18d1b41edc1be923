// Seeded damage to valid input. FUZZ_RUNS and FUZZ_SEED make a longer or another run.
import fc from "fast-check";
import { SEEDED } from "./schemas.js";

export const FUZZING = {
  seed: Number(process.env.FUZZ_SEED ?? SEEDED.seed),
  numRuns: Number(process.env.FUZZ_RUNS ?? 1000),
};

const EDITS = [
  (text, at, length) => text.slice(0, at) + text.slice(at + length),
  (text, at) => text.slice(0, at),
  (text, at, length) => text.slice(0, at + length) + text.slice(at),
  (text, at, length) => text.slice(at, at + length) + text.slice(0, at) + text.slice(at + length),
  (text, at, _, piece) => text.slice(0, at) + piece + text.slice(at),
  (text, at, length, piece) => text.slice(0, at) + piece + text.slice(at + length),
  // These keep to whole words, so that more of the damage gets past the parser.
  (text, at, _, piece) => text.slice(0, at) + text.slice(at).replace(/\w+/, () => piece),
  (text, at, _, piece) => text.slice(0, at) + text.slice(at).replace(/\n/, () => ` ${piece}\n`),
  (text, at) => text.slice(0, at) + text.slice(at).replace(/\n.*/, ""),
  (text, at) => text.slice(0, at) + text.slice(at).replace(/\n.*/, "$&$&"),
];

/** Functions that make a few edits to a text, some of which put in one of `pieces`. */
export const mutations = (pieces) =>
  fc
    .array(
      fc.noBias(
        fc.tuple(
          fc.constantFrom(...EDITS),
          fc.nat(),
          fc.integer({ min: 1, max: 30 }),
          fc.oneof(
            { arbitrary: fc.constantFrom(...pieces), weight: 9 },
            fc.string({ unit: "binary", maxLength: 3 }),
          ),
        ),
      ),
      { minLength: 1, maxLength: 3 },
    )
    .map(
      (edits) => (original) =>
        edits.reduce(
          (text, [edit, at, ...rest]) => edit(text, at % (text.length + 1), ...rest),
          original,
        ),
    );

/** Whatever a terminal would obey. Line ends and the tabs of a diff are the program's own. */
// eslint-disable-next-line no-control-regex
export const RAW_CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/;
