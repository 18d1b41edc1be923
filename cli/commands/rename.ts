import { entityName, printHint } from "../../src/language/index.js";
import {
  planPruning,
  planRename,
  writeRename,
  type PlanOptions,
  type RenameRequest,
} from "../../src/project/index.js";
import { FORMAT_VERSION, renameText, renameToJson } from "../../src/report/index.js";
import { counted, UsageError } from "../../src/support/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, EXIT, print, printJson, printLine } from "../output.js";

interface Options extends PlanOptions, OutputOptions {
  readonly suggested?: boolean;
  readonly prune?: boolean;
  readonly dryRun?: boolean;
}

function requestOf({ suggested }: Options, [old, to, ...rest]: readonly string[]): RenameRequest {
  if (old === undefined) return { kind: suggested ? "suggested" : "hints" };
  if (suggested) throw new UsageError("Give either two names or --suggested.");
  if (to === undefined || rest.length > 0)
    throw new UsageError(
      "Give the old name and the new, as in: Person Human, or Person.phone mobile.",
    );
  return { kind: "entity", old, to };
}

async function prune(options: Options): Promise<number> {
  const result = await planPruning(options);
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

export async function run(options: Options, names: string[]): Promise<number> {
  if (options.prune && names.length > 0) throw new UsageError("--prune takes no names.");
  if (options.prune) return prune(options);
  const result = await planRename(requestOf(options, names), options);
  if (!options.dryRun) writeRename(result);
  if (formatOf(options) === "json") printJson(renameToJson(result, !options.dryRun));
  else print(renameText(result, !options.dryRun, colorsFor(process.stdout)));
  return EXIT.done;
}
