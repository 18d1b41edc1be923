import {
  CATALOGUE,
  CLASS_MEANINGS,
  CLASSES,
  releasesApplying,
  RULE_NAMES,
  type RuleName,
} from "../../plan/index.js";
import { CLASS_COLORS, TITLES } from "../phrases.js";
import { hang, paragraphs, type Colors } from "./layout.js";

const firstSentence = (text: string): string => text.slice(0, text.search(/\.( |$)/) + 1);

export const rulesOfClass = (name: (typeof CLASSES)[number]): RuleName[] =>
  RULE_NAMES.filter((rule) => CATALOGUE[rule].class === name);

export function ruleListText(program: string, colors: Colors): string {
  const column = Math.max(...RULE_NAMES.map(({ length }) => length)) + 4;
  return paragraphs([
    ...CLASSES.map((name) => [
      colors.bold(colors[CLASS_COLORS[name]](TITLES[name])),
      ...hang("", CLASS_MEANINGS[name], colors.dim),
      ...rulesOfClass(name).flatMap((rule) =>
        hang(`  ${rule}`.padEnd(column), firstSentence(CATALOGUE[rule].effect)),
      ),
    ]),
    [`Run "${program} schema explain" with a rule's name, for its advice and an example.`],
  ]);
}

export function ruleText(name: RuleName, colors: Colors): string {
  const rule = CATALOGUE[name];
  const side = (label: string, text: string): string[] => [
    `${label}:`,
    ...text.split("\n").flatMap((line) => hang("  ", line, colors.cyan)),
  ];
  return paragraphs([
    [`${colors.bold(name)}: ${colors[CLASS_COLORS[rule.class]](rule.class)}`],
    hang("", rule.effect),
    hang("Advice: ", rule.advice),
    [...side("Accepted", rule.example[0]), ...side("Proposed", rule.example[1])],
    [`This example applies in place in ${releasesApplying(name)}.`],
  ]);
}
