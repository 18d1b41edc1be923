import { checkSchema } from "../../src/index.js";
import { SchemaError } from "../../src/support/diagnostics.js";
import { fixture, plan } from "../support/library.js";

const withoutReasons = (steps) => steps.map((step) => ({ ...step, reason: undefined }));
const named = (name) => fixture(name).map((row) => [row.name, row]);

test.each(named("schemas.jsonl"))("check: %s", (_, { source, outcome, line }) => {
  const found = checkSchema(source);
  const errors = found.filter(({ severity }) => severity === "error");
  expect(errors.length > 0 ? "error" : found.length > 0 ? "warning" : "clean").toBe(outcome);
  if (line)
    expect((errors.length > 0 ? errors : found).map((diagnostic) => diagnostic.line)).toContain(
      line,
    );
});

test.each(named("changes.jsonl"))(
  "plan: %s",
  (_, { accepted, proposed, verdict, changes, steps = {} }) => {
    if (verdict === "error") return expect(() => plan(accepted, proposed)).toThrow(SchemaError);
    expect(plan(accepted, proposed).verdict).toBe(verdict);
    if (changes !== undefined) expect(plan(accepted, proposed).changes).toHaveLength(changes);
    for (const [engine, expected] of Object.entries(steps)) {
      const actual = withoutReasons(plan(accepted, proposed, engine).steps);
      expect(actual).toHaveLength(expected.length);
      // Only 0.10's steps were recorded from the engine, in its order.
      expect(actual).toEqual(engine === "0.10" ? expected : expect.arrayContaining(expected));
    }
  },
);
