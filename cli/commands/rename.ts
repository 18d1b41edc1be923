import { Argument, Option } from "commander";
import { entityName, printHint } from "../../src/language/index.js";
import {
  planPruning,
  planRename,
  resolveSettings,
  withNames,
  writeRename,
  type Flags,
  type RenameRequest,
  type Settings,
} from "../../src/project/index.js";
import { FORMAT_VERSION, renameText, renameToJson } from "../../src/report/index.js";
import { counted, UsageError } from "../../src/support/index.js";
import type { Definition } from "../definition.js";
import { formatOf, JUDGING, planOptions, RARE, type OutputOptions } from "../options.js";
import { colorsFor, EXIT, print, printJson, printLine } from "../output.js";

interface Options extends Flags, OutputOptions {
  readonly suggested?: boolean;
  readonly prune?: boolean;
  readonly dryRun?: boolean;
}

function requestOf({ suggested }: Options, [old, to, ...rest]: readonly string[]): RenameRequest {
  if (old === undefined) return { kind: suggested ? "suggested" : "hints" };
  if (suggested) throw new UsageError("Give either two names or --suggested.");
  if (to === undefined || rest.length > 0)
    throw new UsageError(
      'Give the old name and the new name, such as "Person Human" or "Person.phone mobile".',
    );
  return { kind: "entity", old, to };
}

async function prune(options: Options, settings: Settings): Promise<number> {
  const result = await planPruning(settings);
  const { removed, kept } = result;
  if (!options.dryRun) writeRename(result);
  if (formatOf(options) === "json") {
    const hints = removed.map(({ entity, from, file }) => ({ entity, rename_from: from, file }));
    printJson({ format_version: FORMAT_VERSION, written: !options.dryRun, removed: hints, kept });
    return EXIT.done;
  }
  for (const { entity, from, file } of removed)
    printLine(
      `${options.dryRun ? "Would remove" : "Removed"} ${printHint(from)} from ${entityName(entity)} in ${file}.`,
    );
  if (kept > 0 || removed.length === 0)
    printLine(`${counted(kept, "hint is", "hints are")} still needed.`);
  return EXIT.done;
}

async function run(options: Options, operands: string[]): Promise<number> {
  const [flags, names] = withNames(options, operands);
  const settings = await resolveSettings(flags, { isUngated: true, needsDeployed: options.prune });
  if (options.prune && names.length > 0) throw new UsageError("--prune takes no names.");
  if (options.prune) return prune(options, settings);
  const result = await planRename(requestOf(options, names), settings);
  if (!options.dryRun) writeRename(result);
  if (formatOf(options) === "json") printJson(renameToJson(result, !options.dryRun));
  else print(renameText(result, !options.dryRun, colorsFor(process.stdout)));
  return EXIT.done;
}

export const RENAME: Definition = {
  name: "rename",
  summary: "rename a type or a property, and keep its data and queries",
  isEveryday: true,
  argument: new Argument(
    "[names...]",
    "the old and the new name. Without names, only the queries are updated, for the renames that are recorded",
  ),
  options: () => [
    new Option("--suggested", "record every likely rename that the plan shows").conflicts("prune"),
    new Option("--prune", "remove the @rename_from hints that no environment needs any more"),
    new Option("--dry-run", "show what would change, and write nothing"),
    ...planOptions(),
  ],
  unlisted: [...RARE, ...JUDGING, "--engine"],
  examples: [
    "rename Person.phone mobile",
    "rename Person Human",
    "rename --suggested --git origin/main",
  ],
  run,
};
