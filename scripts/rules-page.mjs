// Makes docs/rules.md from the catalogue. `npm run docs` bundles and runs write-rules-page.mjs.
import { CATALOGUE } from "../src/plan/changes/catalogue/all.js";
import { CLASS_MEANINGS, CLASSES } from "../src/plan/changes/classes.js";
import { releasesApplying } from "../src/plan/changes/examples.js";
import { TITLES } from "../src/report/phrases.js";
import { alignLines } from "../src/report/source-diff/align.js";
import { rulesOfClass } from "../src/report/text/rules.js";

const INTRODUCTION = `# Rules

<!-- Made from src/plan/changes/catalogue by "npm run docs". Edit the catalogue, not this page. -->

Each change falls under one rule. The rule gives the change its class, which says what happens to stored
data. A plan's verdict is the worst class among its changes.

The class does not say whether the engine applies the change in place. For example, the engine drops a
property without a warning, but refuses a harmless change from \`I32\` to \`I64\`.

To read one rule in the terminal, run \`omnigraph-plan schema explain property-dropped\` with that rule's name.`;

/** A forge would take an annotation's name for a mention. */
const prose = (text) => text.replace(/@\w+/g, "`$&`");

const example = ([accepted, proposed]) =>
  alignLines(accepted.split("\n"), proposed.split("\n"))
    .map(({ sign, text }) => `${sign} ${text}`)
    .join("\n");

const entry = (name) => [
  `### ${name}`,
  prose(CATALOGUE[name].effect),
  "```diff\n" + example(CATALOGUE[name].example) + "\n```",
  `This example applies in place in ${releasesApplying(name)}. **Advice:** ${prose(CATALOGUE[name].advice)}`,
];

const links = (name) => rulesOfClass(name).map((rule) => `[${rule}](#${rule})`);

export function rulesPage() {
  const index = [
    "| Class | Meaning | Rules |",
    "| --- | --- | --- |",
    ...CLASSES.map(
      (name) => `| \`${name}\` | ${CLASS_MEANINGS[name]} | ${links(name).join(", ")} |`,
    ),
  ];
  const sections = CLASSES.flatMap((name) => [
    `## ${TITLES[name]}`,
    ...rulesOfClass(name).flatMap(entry),
  ]);
  return `${[INTRODUCTION, index.join("\n"), ...sections].join("\n\n")}\n`;
}
