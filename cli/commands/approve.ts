import {
  approveChanges,
  pruneApprovals,
  withdrawApprovals,
  type PlanOptions,
  type SavedApproval,
} from "../../src/project/index.js";
import { FORMAT_VERSION } from "../../src/report/index.js";
import { UsageError } from "../../src/support/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { EXIT, printJson, printLine } from "../output.js";
import { terminalListener } from "../present.js";

interface Options extends PlanOptions, OutputOptions {
  readonly reason?: string;
  readonly withdraw?: boolean;
  readonly prune?: boolean;
}

async function removals(options: Options, names: readonly string[]): Promise<SavedApproval[]> {
  if (options.withdraw) return withdrawApprovals(names, options);
  if (names.length > 0)
    throw new UsageError("--prune takes no ids. To remove one, use --withdraw.");
  return pruneApprovals(options, terminalListener());
}

function printApprovals(verb: string, place: string, approvals: readonly SavedApproval[]): void {
  for (const { id, entity, file } of approvals)
    printLine(`${verb} ${id} (${entity}) ${place} ${file}.`);
}

export async function run(options: Options, names: string[]): Promise<number> {
  const isJson = formatOf(options) === "json";
  if (names.length === 0 && !options.prune)
    throw new UsageError("Name a change by its id or its entity, as the plan shows them.");
  if (options.withdraw ?? options.prune) {
    const removed = await removals(options, names);
    if (isJson) printJson({ format_version: FORMAT_VERSION, approvals: [], removed });
    else if (removed.length === 0) printLine("Every approval is still needed.");
    else printApprovals("Removed the approval", "from", removed);
    return EXIT.done;
  }
  if (options.reason === undefined)
    throw new UsageError("Say why the change is acceptable, with --reason TEXT.");
  const approvals = await approveChanges(names, options.reason, options, terminalListener());
  if (isJson) printJson({ format_version: FORMAT_VERSION, approvals });
  else printApprovals("Approved", "in", approvals);
  return EXIT.done;
}
