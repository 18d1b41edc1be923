import fc from "fast-check";
import picocolors from "picocolors";
import { tokenize } from "../../grammar/schema/lexer.js";
import { collectEvidence } from "../../src/data/evidence/collect.js";
import { rowReader } from "../../src/data/rows/parse.js";
import { RowError } from "../../src/data/rows/row.js";
import { fixSchema } from "../../src/diff/fix-schema.js";
import { NEWEST } from "../../src/engine/releases.js";
import { checkSchema, planMigration } from "../../src/index.js";
import { lineBatches } from "../../src/io/jsonl/lines.js";
import { compile } from "../../src/language/schema/compile.js";
import { parseInRuns } from "../../src/language/schema/syntax/runs.js";
import { parseTokens } from "../../src/language/schema/syntax/whole.js";
import { toJson } from "../../src/report/json.js";
import { planMarkdown } from "../../src/report/markdown/plan.js";
import { diagnosticsText } from "../../src/report/text/diagnostics.js";
import { planText } from "../../src/report/text/plan.js";
import { SchemaError } from "../../src/support/diagnostics.js";
import { printableJson } from "../../src/support/terminal.js";
import { graphs } from "../support/graphs.js";
import { fixture } from "../support/library.js";
import { FUZZING, mutations, RAW_CONTROL } from "../support/mutations.js";
import { rewrite } from "../support/rewrite.js";
import { print, schemas } from "../support/schemas.js";

const colors = picocolors.createColors(false);
const TIMEOUT = Math.max(60_000, FUZZING.numRuns * 100);

const SCHEMA_PIECES = [
  ...'{}()[]:,?=*"\\@#\r\n\t\0\x1b\x9b\u00a0\ufeff\u202e\ud800',
  ..."node edge interface implements enum enum( -> .. /* */ // __proto__ constructor".split(" "),
  ..."String I64 F32 Date Blob Vector(3) [I32] enum(a) -1 1_0 99999999999999999999".split(" "),
  ..."@key @unique @index @src @embed @card(1..) @key(slug) @range(size,..5)".split(" "),
  '@rename_from("Item")',
  '@rename_from("slug")',
  '@description("\x1b[2J")',
  '@check(slug, "\x07(")',
  "extra: I32",
];

const validPairs = fc.oneof(
  schemas.map((types) => [print(types), print(types)]),
  fc.constantFrom(
    ...fixture("changes.jsonl").map(({ accepted, proposed }) => [accepted, proposed]),
  ),
);
const damagedSchemas = fc
  .tuple(validPairs, mutations(SCHEMA_PIECES))
  .map(([[accepted, proposed], mutate]) => [accepted, mutate(proposed)]);

test(
  "the lexer's tokens are pieces of the text, and both ways to parse them agree",
  () =>
    fc.assert(
      fc.property(damagedSchemas, ([, text]) => {
        for (const piece of [text, ...text.split(/^(?=node|edge)/m)]) {
          const { tokens } = tokenize(piece);
          expect(tokens.filter((token) => !piece.startsWith(token.text, token.offset))).toEqual([]);
          const inRuns = parseInRuns(tokens);
          if (inRuns) expect([inRuns]).toEqual(parseTokens(tokens).readings);
        }
      }),
      FUZZING,
    ),
  TIMEOUT,
);

function reportOn(accepted, proposed, engine) {
  try {
    const plan = planMigration(accepted, proposed, { engine });
    const reports = [planText(plan, { colors, diff: true }), planMarkdown([{ plan }])];
    return { ...plan, output: reports.join() + printableJson(toJson(plan)) };
  } catch (thrown) {
    if (!(thrown instanceof SchemaError)) throw thrown;
    return { diagnostics: thrown.diagnostics, output: "" };
  }
}

test(
  "a damaged schema gives a plan or a located error, and no raw control character",
  () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(damagedSchemas, fc.constantFrom("0.10", "0.17"), ([valid, text], engine) => {
        const { verdict, diagnostics, output } = reportOn(valid, text, engine);
        outcomes.add(verdict ?? "error");
        expect(output + diagnosticsText(diagnostics, colors)).not.toMatch(RAW_CONTROL);
        const lines = text.split(/[\r\n]/).length;
        for (const { line, column } of diagnostics.filter(({ file }) => file === "schema.pg"))
          expect(line >= 1 && line <= lines && column >= 1).toBe(true);
        // What the two schemas share is read once, which must change no finding.
        if (verdict)
          expect(diagnostics).toEqual(expect.arrayContaining(checkSchema(text, { engine })));
      }),
      FUZZING,
    );
    expect([...outcomes].sort()).toEqual(["breaking", "error", "needs-backfill", "none", "safe"]);
  },
  TIMEOUT,
);

test(
  "fixing a damaged schema leaves it as it is, or with no change of meaning",
  () =>
    fc.assert(
      fc.property(damagedSchemas, ([, text]) => {
        const fixed = fixSchema(compile({ name: "", text }, NEWEST), NEWEST).source.text;
        if (fixed !== text) expect(planMigration(text, fixed).changes).toEqual([]);
      }),
      FUZZING,
    ),
  TIMEOUT,
);

const DATA_PIECES = [
  ...'{}[]:,"\\\r\n\0\x1b\ufeff\ud800',
  ..."null true {} [] [null] [[1]] -0 1e999 1e300 0.5 18446744073709551616 type edge id".split(" "),
  ..."data from __proto__ constructor N0 e0 \\u001b \\ud800 2024-02-30".split(" "),
];

/** Tightens or retypes every property, so that each kind of check runs. */
const stricter = (types) =>
  types.map((type) => ({
    ...type,
    constrained: type.kind === "node",
    properties: type.properties.map((property) => ({
      ...property,
      optional: false,
      type:
        { F64: "I32", I64: "F64", Date: "DateTime", DateTime: "Date" }[property.type] ??
        property.type,
    })),
  }));

async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function readAndRewrite(before, after, chunks) {
  const plan = planMigration(before, after);
  const [collector, all] = [collectEvidence(plan), []];
  const reader = rowReader(plan.schemas.before, { side: "accepted" });
  for await (const lines of lineBatches(chunks)) {
    for (const line of lines) {
      const row = reader.parse(line, all.length + 1);
      if (row) collector.see(row);
      all.push(line);
    }
  }
  expect(planText({ ...plan, ...collector.finish() }, { colors })).not.toMatch(RAW_CONTROL);
  const { violations, lines } = await rewrite(before, after, all);
  if (violations.length > 0) return "violations";
  expect((await rewrite(after, after, lines)).violations).toEqual([]);
  return "converted";
}

test(
  "a damaged export gives evidence and rows that load, or an error with its line",
  async () => {
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(
        graphs,
        mutations(DATA_PIECES),
        fc.integer({ min: 1, max: 500 }),
        fc.boolean(),
        async ({ types, lines }, mutate, size, isEdited) => {
          const text = mutate(lines.join("\n"));
          const after = print(isEdited ? stricter(types) : types);
          const chunks = inChunks(Buffer.from(text), size);
          const outcome = await readAndRewrite(print(types), after, chunks).catch((thrown) => {
            if (!(thrown instanceof RowError)) throw thrown;
            expect(thrown.line).toBeLessThanOrEqual(text.split("\n").length);
            return "error";
          });
          outcomes.add(outcome);
        },
      ),
      FUZZING,
    );
    expect([...outcomes].sort()).toEqual(["converted", "error", "violations"]);
  },
  TIMEOUT,
);
