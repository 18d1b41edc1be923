// The folders of the source, in the order in which data flows. Each imports only from those before it.

/** These folders use no files, clock, network or terminal. */
const PURE = ["support", "engine", "language", "diff", "plan", "data", "report"];
const FOLDERS = [...PURE, "io", "project"];

const refuse = (regex, message) => ({ regex, message });

const against = (folders) =>
  refuse(
    `^(\\.\\./)+(${folders.join("|")})(/|$)`,
    "Imports point against the flow of data: see scripts/layers.mjs.",
  );

const pastTheDoor = (folders) =>
  refuse(
    `^(\\.\\.?/)+(src/)?(${folders.join("|")})/(?!index\\.js$)`,
    "Import another folder through its index.ts.",
  );

const NO_NODE = refuse("^node:(?!crypto$)", "This folder is pure. Do it in src/io or src/project.");
const NO_COMMAND_LINE = refuse("^(commander|ink|react|picocolors)$", "That belongs in cli/.");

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

/** What a change is must not depend on how it is carried out, or on what a team allows. */
const BEFORE_ROUTES = refuse(
  "^(\\.\\./)+(migration/|route/|policy/|plan\\.js$|index\\.js$)",
  "Changes and the engine's steps come before migrations, routes and policy.",
);

function folderConfig(folder, files = `src/${folder}/**`, own = []) {
  const index = FOLDERS.indexOf(folder);
  const earlier = FOLDERS.slice(0, index);
  const patterns = [
    ...own,
    against(["src", "cli", "index\\.js", ...FOLDERS.slice(index + 1)]),
    NO_COMMAND_LINE,
    // A subfolder may share the name of an earlier folder, as io/engine does.
    ...(index > 0
      ? [pastTheDoor(earlier.filter((name) => folder !== "io" || name !== "engine"))]
      : []),
  ];
  return PURE.includes(folder)
    ? config(files, [...patterns, NO_NODE], PURITY)
    : config(files, patterns);
}

/** ESLint configurations that enforce the import order of the folders. */
export const layers = [
  // A folder that is not listed may import no other folder, which forces its author to list it.
  config("src/*/**", [against(["src", "cli", ...FOLDERS])]),
  config("grammar/**", [against(["src", "cli"]), NO_NODE], PURITY),
  ...FOLDERS.map((folder) => folderConfig(folder)),
  folderConfig("plan", "src/plan/{changes,steps}/**", [BEFORE_ROUTES]),
  config("src/index.ts", [pastTheDoor(PURE), refuse("^\\./(io|project)/", "The library is pure.")]),
  config("cli/**", [pastTheDoor(FOLDERS)]),
  config("cli/commands/**", [
    pastTheDoor(FOLDERS),
    {
      ...refuse(
        "/src/io/|^node:(fs|child_process)",
        "A command reads arguments and prints. The work belongs in src/project.",
      ),
      allowTypeImports: true,
    },
  ]),
];
