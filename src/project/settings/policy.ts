// Decides which gate a command runs under, and warns about stricter gates that are not used.
import { basename, dirname, join } from "node:path";
import { PROJECT_FILES, readProject, type FileTree } from "../../io/index.js";
import { missingConditions, type Condition, type TeamPolicy } from "../../plan/index.js";
import { fileWarning, ignoreBadInput, listed, type Diagnostic } from "../../support/index.js";
import type { Context } from "./context.js";
import type { Governed } from "./governing.js";

export function policyOf({ flags, governed, request, traits }: Context): TeamPolicy {
  const { project, isBaseInvalid } = governed;
  if (traits.isUngated) return { failOn: flags.failOn ?? [], rules: {} };
  const failOn = flags.failOn ?? project.fail_on ?? [];
  // --fail-on replaces the project's conditions, but not its rules. If the base cannot be read, its rules
  // are unknown, so any change fails the check.
  const isUnknown = (isBaseInvalid ?? request?.isGateUnknown) && !failOn.includes("any");
  return { failOn: isUnknown ? [...failOn, "any"] : failOn, rules: project.rules ?? {} };
}

export const hasGate = ({ failOn, rules }: TeamPolicy): boolean =>
  failOn.length > 0 || Object.values(rules).includes("block");

const WEAKER_GATE = "weaker-gate";

/** Warns of each project file whose gate is stricter than the one that this run has. */
export async function gateWarnings(
  failOn: readonly Condition[],
  { project, own, candidates }: Governed,
  tree: FileTree,
): Promise<Diagnostic[]> {
  const warnings: Diagnostic[] = [];
  const skipped = missingConditions(project.fail_on ?? [], failOn);
  if (skipped.length > 0) {
    const message = `--fail-on ${failOn.join()} replaces this file's fail_on setting, so ${listed(skipped)} is not checked. To keep the project's setting, leave the flag out.`;
    warnings.push(fileWarning(WEAKER_GATE, project.file ?? "", message));
  }
  for (const { file, source } of candidates.filter((one) => one.file !== own.file)) {
    const other = await readProject(source, file).catch(ignoreBadInput);
    const missing = missingConditions(other?.fail_on ?? [], failOn);
    const message = `This file is not used, because ${own.file ?? ""} is the project file for this schema. So ${listed(missing)} is not checked. To use this file, name it with --project.`;
    if (missing.length > 0) warnings.push(fileWarning(WEAKER_GATE, file, message));
  }
  const [preferred, other = ""] = PROJECT_FILES;
  const twin = own.file && basename(own.file) === preferred && join(dirname(own.file), other);
  if (twin && tree.read(twin)) {
    const message = `This file is not used, because ${own.file ?? ""} is beside it. Keep only one of the two.`;
    warnings.push(fileWarning("project-file-ignored", twin, message));
  }
  return warnings;
}
