import { Argument, Option } from "commander";
import {
  approveChanges,
  pruneApprovals,
  resolveSettings,
  withdrawApprovals,
  withNames,
  type Flags,
  type SavedApproval,
  type Settings,
} from "../../src/project/index.js";
import { FORMAT_VERSION, nextStepText } from "../../src/report/index.js";
import { UsageError } from "../../src/support/index.js";
import type { Definition } from "../definition.js";
import { formatOf, JUDGING, planOptions, RARE, type OutputOptions } from "../options.js";
import { colorsFor, EXIT, print, printJson, printLine } from "../output.js";
import { terminalListener } from "../present.js";

interface Options extends Flags, OutputOptions {
  readonly reason?: string;
  readonly rebuild?: boolean;
  readonly withdraw?: boolean;
  readonly prune?: boolean;
}

async function removals(
  options: Options,
  settings: Settings,
  names: readonly string[],
): Promise<SavedApproval[]> {
  if (options.withdraw) return withdrawApprovals(names, settings, options.rebuild);
  if (names.length > 0)
    throw new UsageError("--prune takes no ids. To remove one approval, use --withdraw.");
  return pruneApprovals(settings, terminalListener());
}

function printApprovals(verb: string, place: string, approvals: readonly SavedApproval[]): void {
  for (const { id, entity, rule, file, rebuild } of approvals)
    printLine(
      `${verb} ${id} (${rebuild ? "a rebuild for " : ""}${entity}${rule === undefined ? "" : `, ${rule}`}) ${place} ${file}.`,
    );
}

async function run(options: Options, operands: string[]): Promise<number> {
  const [flags, names] = withNames(options, operands);
  const settings = await resolveSettings(flags, {
    isUngated: true,
    // A plan shows what a merge would change, so those are the changes to approve.
    judgesMerge: !options.prune && !options.withdraw,
    needsDeployed: options.prune,
  });
  const isJson = formatOf(options) === "json";
  if (names.length === 0 && !options.prune && !options.rebuild)
    throw new UsageError("Name a change by its id or its entity, as the plan shows them.");
  if (options.withdraw ?? options.prune) {
    const removed = await removals(options, settings, names);
    if (isJson) printJson({ format_version: FORMAT_VERSION, approvals: [], removed });
    else if (removed.length === 0) printLine("Every approval is still needed.");
    else printApprovals("Removed the approval", "from", removed);
    return EXIT.done;
  }
  if (options.reason === undefined)
    throw new UsageError("Say why the change is acceptable, with --reason.");
  const { reason, rebuild } = options;
  const { approvals, next } = await approveChanges(
    names,
    { reason, rebuild },
    settings,
    terminalListener(),
  );
  if (isJson) printJson({ format_version: FORMAT_VERSION, approvals });
  else printApprovals("Approved", "in", approvals);
  if (next && !isJson) print(nextStepText(next, colorsFor(process.stdout)));
  return EXIT.done;
}

export const APPROVE: Definition = {
  name: "approve",
  summary: "approve a risky change, with a reason",
  isEveryday: true,
  argument: new Argument(
    "[change...]",
    "types or properties such as Person.phone, or change ids from the plan",
  ),
  options: () => [
    new Option("--reason <text>", "why the changes are acceptable"),
    new Option("--rebuild", "accept a rebuild for the changes that the engine refuses").conflicts(
      "prune",
    ),
    new Option("--withdraw", "remove the approvals of these changes").conflicts("prune"),
    new Option("--prune", "remove every approval that is outdated or already used"),
    ...planOptions(),
  ],
  unlisted: [...RARE, ...JUDGING, "--queries"],
  examples: [
    'approve Person.fax --reason "Nobody sends faxes"',
    'approve --rebuild --reason "We need no history"',
  ],
  run,
};
