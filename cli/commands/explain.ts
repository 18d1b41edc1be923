import {
  CATALOGUE,
  isRuleName,
  RULE_NAMES,
  type RuleName,
} from "../../src/changes/catalogue/index.js";
import { FORMAT_VERSION } from "../../src/report/json.js";
import { ruleListText, ruleText } from "../../src/report/text/rules.js";
import { didYouMean } from "../../src/text/spelling.js";
import { quote } from "../../src/text/words.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, EXIT, print, printJson, UsageError } from "../output.js";

function ruleToJson(rule: RuleName): object {
  const { example, ...rest } = CATALOGUE[rule];
  return { rule, ...rest, example: { accepted: example[0], proposed: example[1] } };
}

export function run(options: OutputOptions, [name]: string[]): number {
  if (name !== undefined && !isRuleName(name)) {
    throw new UsageError(
      `There is no rule ${quote(name)}.${didYouMean(name, RULE_NAMES)} Run "omnigraph schema explain" for the list.`,
    );
  }
  const colors = colorsFor(process.stdout);
  if (formatOf(options) === "json")
    printJson({
      format_version: FORMAT_VERSION,
      rules: (name ? [name] : RULE_NAMES).map(ruleToJson),
    });
  else print(name ? ruleText(name, colors) : ruleListText(colors));
  return EXIT.done;
}
