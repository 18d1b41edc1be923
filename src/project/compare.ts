// Compares a graph's two schemas. For a branch that is behind, the merge decides what the changes are.
import { readFrom } from "../io/index.js";
import { isReadable } from "../language/index.js";
import { compare, type Comparison } from "../plan/index.js";
import {
  fileWarning,
  isError,
  SchemaError,
  type Diagnostic,
  type Source,
} from "../support/index.js";
import { withWarnings, type GraphInput } from "./inputs/graph-input.js";
import { engineFor } from "./inputs/release.js";
import { adviceOnHint } from "./lagging-hint.js";
import { newerRefWarnings, REF_MOVED_ON } from "./newer-ref.js";
import type { Settings } from "./settings/settings.js";

export interface Compared {
  /** The input whose schemas were compared. */
  readonly input: GraphInput;
  readonly comparison: Comparison;
  /**
   * The same changes, computed from the merged schemas. It is set if their text differs from the branch's.
   */
  readonly merged?: Comparison;
}

export const proposedOf = ({ path, removal, tree }: GraphInput): Source =>
  removal && removal.kind !== "storage" ? { name: path, text: "" } : readFrom(tree, path);

const withAdvice = (
  { diagnostics }: SchemaError,
  first: Diagnostic | undefined,
  advice: string | undefined,
): SchemaError =>
  new SchemaError(
    diagnostics.map((one) =>
      advice && one === first ? { ...one, message: `${one.message} ${advice}` } : one,
    ),
  );

function orFault<T>(work: () => T): T | SchemaError {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof SchemaError) return thrown;
    throw thrown;
  }
}

function compareTexts(
  input: GraphInput,
  proposed: Source,
  settings: Settings,
): Compared | SchemaError {
  const { accepted, removal } = input;
  const { engine, warnings: doubts } = engineFor(accepted, settings);
  let comparison = orFault(() => compare(accepted.source, proposed, engine));
  if (comparison instanceof SchemaError) {
    const errors = comparison.diagnostics.filter(isError);
    const hint = errors.find(({ code }) => code === "invalid-hint");
    if (hint) return withAdvice(comparison, hint, adviceOnHint(input, proposed, engine, settings));
    const inAccepted = errors.filter(({ file }) => file === accepted.source.name);
    const valid = inAccepted.length === errors.length && accepted.lastValid?.(engine.release);
    if (!valid) return withAdvice(comparison, inAccepted[0], accepted.remedy);
    const [earlier = input] = withWarnings(
      [{ ...input, accepted: valid }],
      accepted.warnings ?? [],
    );
    return compareTexts(earlier, proposed, settings);
  }
  if (removal) {
    const whole = compare(accepted.source, { ...proposed, text: "" }, engine);
    // The entire graph is removed, so the engine has no dropped interface to refuse.
    const changes = whole.changes.filter(({ rule }) => rule !== "interface-dropped");
    comparison = { ...whole, changes, diagnostics: comparison.diagnostics };
  }
  const warnings = [
    ...(accepted.warnings ?? []),
    ...doubts,
    ...newerRefWarnings(input, comparison),
  ];
  return {
    input,
    comparison: { ...comparison, diagnostics: [...warnings, ...comparison.diagnostics] },
  };
}

/** Serializes everything that a verdict or a gate can depend on, so that two comparisons can be compared. */
const outcomeOf = ({ input, comparison }: Compared): string =>
  JSON.stringify([
    input.removal,
    isReadable(comparison),
    comparison.changes
      .map(({ id, inPlace, class: name }) => `${id} ${name} ${String(inPlace)}`)
      .sort(),
  ]);

function warned(compared: Compared, message: string): Compared {
  const { input, comparison } = compared;
  const diagnostics = [fileWarning(REF_MOVED_ON, input.path, message), ...comparison.diagnostics];
  return { ...compared, comparison: { ...comparison, diagnostics } };
}

/**
 * If the merge makes the same changes as the branch, the branch's own file is shown, so that the line
 * numbers match the user's file.
 */
function compareMerge(
  input: GraphInput,
  proposed: Source,
  settings: Settings,
): Compared | SchemaError {
  const own = compareTexts(input, proposed, settings);
  if (!input.merged) return own;
  const { ref, input: merged, hasConflict } = input.merged;
  if (hasConflict())
    return own instanceof SchemaError
      ? own
      : warned(
          own,
          `This file conflicts with ${ref}, so the plan shows only the branch's own changes. Merge ${ref}, and plan again.`,
        );
  const text = proposedOf(merged);
  const isSame =
    text.text === proposed.text && merged.accepted.source.text === input.accepted.source.text;
  if (isSame && merged.removal?.kind === input.removal?.kind) return own;

  const accepted = { ...merged.accepted, warnings: input.accepted.warnings };
  const whole = compareTexts({ ...merged, accepted }, text, settings);
  const lines = `Line numbers refer to the merged file. Merge ${ref} to see that file.`;
  if (whole instanceof SchemaError) {
    const advice = `The file is valid on the branch, but not after a merge with ${ref}. ${lines}`;
    return own instanceof SchemaError
      ? own
      : withAdvice(
          whole,
          whole.diagnostics.find(
            ({ file, severity }) => file === text.name && severity === "error",
          ),
          advice,
        );
  }
  if (!(own instanceof SchemaError) && outcomeOf(own) === outcomeOf(whole))
    return { ...own, merged: whole.comparison };
  return warned(
    whole,
    `${ref} has changed this schema too, so the plan shows what a merge would change in ${ref}. ${lines}`,
  );
}

/** Throws a `SchemaError` if the two schemas cannot be compared. */
export function compareGraph(input: GraphInput, proposed: Source, settings: Settings): Compared {
  const compared = compareMerge(input, proposed, settings);
  if (compared instanceof SchemaError) throw compared;
  return compared;
}
