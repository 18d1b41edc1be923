// Each command's name, options and help. Its code loads only when it runs.
import { Argument, Option } from "commander";
import { NEWEST } from "../src/engine/index.js";
import type { CommandTraits } from "../src/project/index.js";
import {
  conversionOptions,
  engineOption,
  graphArgument,
  inGroup,
  outputOptions,
  planOptions,
  planOptionsBut,
  queriesOption,
  reachOptions,
  repeated,
  schemaOptions,
  schemaPath,
  snapshotsOption,
  sourceOptions,
  SOURCES_ARGUMENT,
  valued,
} from "./options.js";

export interface Definition {
  readonly name: string;
  readonly summary: string;
  readonly argument?: Argument;
  readonly options: () => Option[];
  /** With these, its options are filled in from the project file and the defaults before it runs. */
  readonly traits?: CommandTraits;
  readonly examples: readonly string[];
  /** `run` gets the options declared here, and gives the exit code. */
  readonly load: () => Promise<{
    run: (options: never, operands: string[]) => Promise<number> | number;
  }>;
}

export const DEFINITIONS: readonly Definition[] = [
  {
    name: "plan",
    traits: {},
    summary: "print the plan; never prompts, never writes",
    options: () => [
      ...planOptions(),
      new Option("--diff", "add the unified source diff"),
      new Option("--verbose", "give every change its own line"),
    ],
    argument: graphArgument(),
    examples: [
      "plan",
      "plan old.pg new.pg",
      "plan --git origin/main --diff",
      "plan --schema schema.pg --target ./graph.omni --fail-on breaking",
      "plan --config cluster --server https://graphs.example.com --json",
    ],
    load: () => import("./commands/plan.js"),
  },
  {
    name: "review",
    traits: {},
    summary: "review the plan in the terminal",
    argument: graphArgument(),
    options: planOptions,
    examples: ["review --schema schema.pg --git origin/main"],
    load: () => import("./commands/review.js"),
  },
  {
    name: "rename",
    traits: { isUngated: true },
    summary: "rename in the schema, with the hint, and in the queries",
    argument: new Argument(
      "[names...]",
      "OLD NEW. With neither, queries follow the hints that are written",
    ),
    options: () => [
      new Option("--suggested", "write every hint that the plan suggests").conflicts("prune"),
      new Option("--prune", "remove the hints that every environment has passed"),
      new Option("--dry-run", "report, and write nothing"),
      ...planOptions(),
    ],
    examples: [
      "rename Person.phone mobile --schema schema.pg",
      "rename --suggested --schema schema.pg --git origin/main",
    ],
    load: () => import("./commands/rename.js"),
  },
  {
    name: "approve",
    traits: { isUngated: true },
    summary: "approve changes, or remove approvals",
    argument: new Argument(
      "[change...]",
      "ids as a plan shows them, or entities such as Person.phone",
    ),
    options: () => [
      new Option("--reason <text>", "why the changes are acceptable"),
      new Option("--withdraw", "remove the approvals of these changes").conflicts("prune"),
      new Option("--prune", "remove every approval that is stale or spent"),
      ...planOptions(),
    ],
    examples: ['approve be779dd45f97 --schema schema.pg --reason "Unused"'],
    load: () => import("./commands/approve.js"),
  },
  {
    name: "comment",
    summary: "post or update the plan on a pull request",
    argument: graphArgument(),
    options: () => [
      ...planOptions(),
      ...inGroup("The pull request (default: from CI; its base is then the accepted schema):", [
        new Option("--dry-run", "print the comment, and post nothing"),
        new Option("--forge <name>", "with GITHUB_TOKEN or GITLAB_TOKEN").choices([
          "github",
          "gitlab",
        ]),
        valued("--api-url <url>", "the forge's API"),
        valued("--repo <name>", "owner/name, or a GitLab project's id"),
        valued("--pr <number>", "the pull or merge request"),
        valued("--comment-id <id>", "keep a comment apart from another job's"),
      ]),
    ],
    examples: [
      "comment --schema schema.pg --fail-on breaking",
      "comment --config cluster --git origin/main --dry-run",
    ],
    load: () => import("./commands/comment.js"),
  },
  {
    name: "migrate",
    traits: { needsDeployed: true },
    summary: "run the route on a graph, or rehearse it on a copy",
    argument: graphArgument(),
    options: () => [
      new Option("--rehearse", "work on a scratch copy, and only read the graph"),
      valued("--to <path>", "where a rebuilt graph goes; it must not exist"),
      new Option("--rebuild", "rebuild into --to, even if the graph could be changed in place"),
      valued(
        "--work <dir>",
        "where each run keeps its export and journal (default: a folder here)",
      ),
      new Option("--backup <types>", "which types the first export holds (default: all)").choices([
        "all",
        "touched",
      ]),
      new Option(
        "--force",
        "finish an unfinished migration although someone else wrote meanwhile",
      ).conflicts("rehearse"),
      new Option(
        "--abandon",
        "give up an unfinished migration, and leave the rows as they are",
      ).conflicts("rehearse"),
      new Option("--yes", "do not ask"),
      ...inGroup("The conversion (names are those of the proposed schema):", conversionOptions()),
      ...planOptionsBut("--data", "--yes"),
    ],
    examples: [
      "migrate --target ./graph.omni --rehearse",
      "migrate --target ./graph.omni --fill Book.copies=1 --to ./next.omni",
    ],
    load: () => import("./commands/migrate.js"),
  },
  {
    name: "transform",
    traits: { isUngated: true },
    summary: "write a commented transform for the rows that need one",
    argument: graphArgument(),
    options: () => [
      valued("--out <file>", "the module to write").default("transform.mjs"),
      new Option("--force", "replace an existing one"),
      ...planOptions(),
    ],
    examples: ["transform --target ./graph.omni --out transform.mjs"],
    load: () => import("./commands/transform.js"),
  },
  {
    name: "stage",
    traits: { isUngated: true },
    summary: "write the schemas of a staged migration",
    argument: graphArgument(),
    options: () => [
      valued("--out <dir>", "the folder for 1.pg and 2.pg").makeOptionMandatory(),
      new Option("--force", "replace earlier stages in it"),
      ...planOptions(),
    ],
    examples: ["stage --schema schema.pg --out stages"],
    load: () => import("./commands/stage.js"),
  },
  {
    name: "rewrite",
    traits: { isUngated: true },
    summary: "convert an export to the proposed schema",
    argument: graphArgument(),
    options: () => [
      ...inGroup("The conversion (names are those of the proposed schema):", [
        repeated("--data <file>", "the export, or - for standard input").makeOptionMandatory(),
        valued("--out <file>", "the file to write"),
        ...conversionOptions(),
        new Option("--partial", "the file is a batch, whose edges may name nodes that it lacks"),
        new Option("--dry-run", "report, and write nothing"),
        new Option("--backfill", "write only the rows that change, whole, for a merge load"),
        new Option("--force", "replace an existing --out"),
      ]),
      ...planOptionsBut("--data"),
    ],
    examples: [
      "rewrite --schema schema.pg --data old.jsonl --out new.jsonl",
      "rewrite --schema schema.pg --data old.jsonl --out new.jsonl \\\n    --fill Book.copies=1 --map Book.format:tape=audio",
    ],
    load: () => import("./commands/rewrite.js"),
  },
  {
    name: "check",
    summary: "report the errors and warnings of schemas and queries",
    argument: new Argument("[file...]", ".pg and .gq files, or - for a schema on standard input"),
    options: () => [
      valued("--schema <file>", "a schema to check, and to check the queries against"),
      queriesOption(),
      new Option("--fix", "rewrite warned spellings to the engine's"),
      engineOption(),
      ...outputOptions(),
    ],
    examples: [
      "check schema.pg",
      "check queries/*.gq --schema schema.pg",
      `check graphs/*.pg --fix --engine ${NEWEST.name}`,
    ],
    load: () => import("./commands/check.js"),
  },
  {
    name: "accept",
    traits: { isUngated: true, needsDeployed: true, writesSnapshots: true },
    argument: new Argument(`[${SOURCES_ARGUMENT}]`, "the .pg file, as for --schema").argParser(
      schemaPath,
    ),
    summary: "record the schema as the next snapshot",
    options: () => [
      ...schemaOptions(),
      ...inGroup("The schema to record (default: the file itself):", sourceOptions()),
      snapshotsOption(),
      engineOption(),
      ...outputOptions(),
      ...reachOptions(),
    ],
    examples: ["accept --schema schema.pg", "accept --schema schema.pg --target ./graph.omni"],
    load: () => import("./commands/accept.js"),
  },
  {
    name: "completion",
    summary: "print a completion script for a shell",
    argument: new Argument("<shell>").choices(["bash", "zsh", "fish"]),
    options: () => [],
    examples: ["completion bash >> ~/.bash_completion"],
    load: () => import("./commands/completion.js"),
  },
  {
    name: "explain",
    summary: "describe one rule, or list them all",
    argument: new Argument("[rule]", "a rule's name, as a plan shows it"),
    options: () => outputOptions(),
    examples: ["explain", "explain required-property-added"],
    load: () => import("./commands/explain.js"),
  },
];
