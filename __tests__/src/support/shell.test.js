import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { commandLine, commandLines } from "../../../src/support/shell.js";
import { widthOf } from "../../../src/support/terminal.js";
import { SEEDED } from "../../support/schemas.js";

const argumentsOf = (script) =>
  execFileSync("sh", ["-c", script], { encoding: "utf8" }).split("\n").slice(0, -1);

test("a command means the same on one line or wrapped", () => {
  const unit = fc.constantFrom(...'ab-/ $`"\\*;#~é漢', "--");
  const word = fc.oneof(
    fc.string({ unit, maxLength: 150, size: "max" }),
    fc.constantFrom("--flag", "it's"),
  );
  fc.assert(
    fc.property(fc.array(word, { minLength: 1 }), (words) => {
      const command = { words: ["printf", "%s\\n", ...words] };
      const lines = commandLines(command, 80, "    ");
      expect(argumentsOf(commandLine(command))).toEqual(words);
      expect(argumentsOf(lines.join("\n"))).toEqual(words);
      expect(lines.filter((line) => widthOf(line) > 80)).toEqual([]);
    }),
    { ...SEEDED, numRuns: 60 },
  );
});
