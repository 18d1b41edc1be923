// The options that commands share, declared once.
import { Argument, InvalidArgumentError, Option } from "commander";
import { findRelease, lastRelease, RELEASE_RANGE, type Release } from "../src/engine/index.js";
import { PROJECT_FILE } from "../src/io/index.js";
import { CONDITIONS, type Condition } from "../src/plan/index.js";
import { DEFAULT_TIMEOUT } from "../src/project/index.js";
import { didYouMean } from "../src/support/index.js";

export type Format = "text" | "json" | "markdown";

export interface OutputOptions {
  readonly format?: Format;
  readonly json?: boolean;
  readonly diff?: boolean;
  readonly verbose?: boolean;
}

export const formatOf = ({ json, format = "text" }: OutputOptions): Format =>
  json ? "json" : format;

function parseRelease(version: string): Release {
  const release = findRelease(version);
  if (!release) throw new InvalidArgumentError(`Choose a release from ${RELEASE_RANGE}.`);
  return release;
}

function parseConditions(list: string, earlier: readonly Condition[] = []): Condition[] {
  const conditions = list
    .split(",")
    .map((name) => CONDITIONS.find((condition) => condition === name.trim()));
  if (!conditions.every((condition) => condition !== undefined)) {
    const near = didYouMean(list.split(",")[conditions.indexOf(undefined)] ?? "", CONDITIONS);
    throw new InvalidArgumentError(`Choose from ${CONDITIONS.join(", ")}.${near}`);
  }
  return [...earlier, ...conditions];
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!(seconds >= 0.001 && seconds <= 86_400))
    throw new InvalidArgumentError("Give a number of seconds, at most a day.");
  return seconds;
}

/** An unset shell variable gives an empty value, which must not pass for "not given". */
function notEmpty(text: string): string {
  if (text === "") throw new InvalidArgumentError("It is empty.");
  return text;
}

export const valued = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(notEmpty);

const REPEATABLE = "; may be repeated";

export const repeated = (flags: string, description: string): Option =>
  new Option(flags, description + REPEATABLE).argParser(
    (text: string, earlier: readonly string[] | undefined) => [
      ...new Set([...(earlier ?? []), notEmpty(text)]),
    ],
  );

export const isRepeatable = ({ description, long }: Option): boolean =>
  description.endsWith(REPEATABLE) || long === "--fail-on";

export const inGroup = (heading: string, options: Option[]): Option[] =>
  options.map((option) => option.helpGroup(heading));

export const without = (options: Option[], ...flags: string[]): Option[] =>
  options.filter(({ long = "" }) => !flags.includes(long));

export const engineOption = (fallback = "the project file's, the graph's, or the newest"): Option =>
  new Option(
    "--engine <release>",
    `the engine's release, ${RELEASE_RANGE} (default: ${fallback})`,
  ).argParser(parseRelease);

export const outputOptions = (formats: readonly Format[] = ["text", "json"]): Option[] => [
  new Option("--format <format>", "the output's format").choices(formats),
  new Option("--json", "the same as --format json").conflicts("format"),
];

export const projectOption = (): Option =>
  valued("--project <file>", `the project file (default: the nearest ${PROJECT_FILE})`);

export const schemaOptions = (): Option[] =>
  inGroup("The proposed schema (default: the project file's, or the one in this folder):", [
    valued("--schema <file>", "a .pg file").conflicts("config"),
    valued("--config <dir>", "every graph in <dir>/cluster.yaml"),
    valued("--graph <id>", "one graph of --config or --server"),
    projectOption(),
  ]);

export const queriesOption = (): Option =>
  repeated("--queries <path>", "a .gq file or a folder of .gq files to check");

export const snapshotsOption = (): Option =>
  valued("--snapshots <dir>", "the snapshots' folder (default: snapshots, beside the schema)");

export const graphArgument = (): Argument =>
  new Argument(
    "[source...]",
    "the proposed .pg file, or the accepted and the proposed file, or a live graph",
  ).argParser(notEmpty);

/** The engine takes these flags on any command. A script written for it may pass them. */
const ENGINE_FLAGS = [
  ...["--profile <name>", "--cluster <name>", "--operator-config <file>", "--as <actor>"],
  ...["--stats <format>", "--base <value>", "--quiet", "--yes"],
];

export const sourceOptions = (): Option[] => [
  valued("--env <name>", `an environment of ${PROJECT_FILE}`),
  valued("--accepted <file>", "a .pg file, or - for standard input"),
  valued("--git <ref>", "the schema file where your branch left <ref>"),
  valued("--target <graph>", "a live graph, read through the engine"),
  valued(
    "--store <graph>",
    `the name of --target in releases up to ${lastRelease(({ graphFlag }) => graphFlag === "--store")}`,
  ),
  valued("--server <url>", "a server; also give --graph, and the token in OMNIGRAPH_BEARER_TOKEN"),
];

export const reachOptions = (): Option[] => [
  new Option(
    "--timeout <seconds>",
    `how long to wait for a server or the engine (default: ${DEFAULT_TIMEOUT})`,
  ).argParser(parseSeconds),
  ...ENGINE_FLAGS.map((flags) => new Option(flags).hideHelp()),
];

export const failOnOption = (): Option =>
  new Option(
    "--fail-on <list>",
    `the gate: fail with exit 3 on any of ${CONDITIONS.join(", ")}`,
  ).argParser(parseConditions);

export const planOptions = (): Option[] => [
  ...schemaOptions(),
  ...inGroup("The accepted schema (default: the newest snapshot, or git's HEAD):", [
    snapshotsOption(),
    ...sourceOptions(),
  ]),
  engineOption(),
  queriesOption(),
  repeated(
    "--data <file>",
    "an export in which to count the affected rows, or - for standard input",
  ),
  failOnOption(),
  ...outputOptions(["text", "json", "markdown"]),
  new Option(
    "--allow-data-loss",
    `plan hard drops, with --engine ${lastRelease(({ dropModes }) => dropModes)} or older`,
  ),
  ...reachOptions(),
];

export const conversionOptions = (): Option[] => [
  repeated("--fill <Type.prop=value>", "give this value to the rows that have none"),
  repeated("--map <Type.prop:old=new>", "replace one stored value with another"),
  repeated("--reverse <Edge>", "swap the two ends of each row of this edge"),
  repeated("--dedupe <Type>", "when several rows have the same key, keep the last"),
  valued("--transform <file>", "a module whose default export edits each row"),
  valued(
    "--restore <export>",
    "restore dropped values from the export that an earlier migration kept",
  ),
  repeated("--skip <entry>", "do not run the saved entry with this id"),
];

/** Few runs of any command need these options. */
export const RARE = ["--store", "--allow-data-loss", "--timeout", "--project", "--snapshots"];

/** These options only judge a plan or show it, which a command that writes files does not do. */
export const JUDGING = ["--data", "--fail-on", "--format"];

export function schemaPath(text: string): string {
  if (!/\.pg$/i.test(text))
    throw new InvalidArgumentError("Give a .pg file, or name another with --schema.");
  return text;
}
