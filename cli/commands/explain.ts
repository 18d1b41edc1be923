import { Argument } from "commander";
import { isRuleName, RULE_NAMES } from "../../src/plan/index.js";
import { FORMAT_VERSION, ruleListText, ruleText, ruleToJson } from "../../src/report/index.js";
import { didYouMean, quote, UsageError } from "../../src/support/index.js";
import type { Definition } from "../definition.js";
import { formatOf, outputOptions, type OutputOptions } from "../options.js";
import { colorsFor, EXIT, print, printJson } from "../output.js";
import { PROGRAM_NAME } from "../program-name.js";

function run(options: OutputOptions, [name]: string[]): number {
  if (name !== undefined && !isRuleName(name)) {
    throw new UsageError(
      `There is no rule ${quote(name)}.${didYouMean(name, RULE_NAMES)} Run "${PROGRAM_NAME} schema explain" for the list.`,
    );
  }
  const colors = colorsFor(process.stdout);
  if (formatOf(options) === "json")
    printJson({
      format_version: FORMAT_VERSION,
      rules: (name ? [name] : RULE_NAMES).map(ruleToJson),
    });
  else print(name ? ruleText(name, colors) : ruleListText(PROGRAM_NAME, colors));
  return EXIT.done;
}

export const EXPLAIN: Definition = {
  name: "explain",
  summary: "describe a kind of change, or list them all",
  argument: new Argument("[rule]", "a rule's name, as a plan shows it"),
  options: () => outputOptions(),
  unlisted: ["--format"],
  examples: ["explain", "explain required-property-added"],
  run,
};
