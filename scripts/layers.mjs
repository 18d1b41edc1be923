// The folders of src/, in the order in which data flows. Each imports only from rows above its own.

/** No files, clock, network or terminal. */
const PURE = [
  ["text"],
  ["engine", "pattern", "syntax", "tables"],
  ["schema"],
  ["match", "values"],
  ["differ", "rows", "suggest"],
  ["steps"],
  ["changes"],
  ["evidence", "route", "source-diff"],
  ["plan", "rewrite"],
  ["report"],
];

const EDGE = [
  ["files"],
  ["exports", "git", "http", "snapshots"],
  ["approvals", "forges", "sources"],
];

const LAYERS = [...PURE, ...EDGE];

const refuse = (regex, message) => ({ regex, message });
const upstream = (folders) =>
  refuse(
    `^(\\.\\./)+(${["src", "cli", "index\\.js", ...folders].join("|")})(/|$)`,
    "Imports point against the flow of data: see scripts/layers.mjs.",
  );
const NO_NODE = refuse("^node:(?!crypto$)", "This folder is pure. Do it at the edge, or in cli/.");

const PURITY = {
  "no-restricted-globals": ["error", "process", "console", "fetch", "setTimeout", "performance"],
  "no-restricted-properties": [
    "error",
    { object: "Date", property: "now" },
    { object: "Math", property: "random" },
  ],
};

const config = (files, patterns, rules) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns }], ...rules },
});

/** ESLint configurations that hold every folder to its layer. */
export const layers = [
  // A folder that has no row may import no other, so that it soon gets one.
  config("src/*/**", [upstream(LAYERS.flat())]),
  config("grammar/**", [upstream([]), NO_NODE], PURITY),
  ...LAYERS.flatMap((row, index) =>
    row.map((folder) => {
      const later = upstream(
        LAYERS.slice(index)
          .flat()
          .filter((other) => other !== folder),
      );
      return PURE.includes(row)
        ? config(`src/${folder}/**`, [later, NO_NODE], PURITY)
        : config(`src/${folder}/**`, [later]);
    }),
  ),
];
