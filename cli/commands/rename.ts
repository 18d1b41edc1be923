import {
  planRename,
  writeRename,
  type PlanOptions,
  type RenameRequest,
} from "../../src/project/index.js";
import { renameText, renameToJson } from "../../src/report/index.js";
import { UsageError } from "../../src/support/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { colorsFor, EXIT, print, printJson } from "../output.js";

interface Options extends PlanOptions, OutputOptions {
  readonly suggested?: boolean;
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

export async function run(options: Options, names: string[]): Promise<number> {
  const result = await planRename(requestOf(options, names), options);
  if (!options.dryRun) writeRename(result);
  if (formatOf(options) === "json") printJson(renameToJson(result, !options.dryRun));
  else print(renameText(result, !options.dryRun, colorsFor(process.stdout)));
  return EXIT.done;
}
