// Finds the saved data steps that a plan must run, or the reason why it cannot run them. It runs no transform.
import { hasPath, MIGRATIONS_CODE, migrationsPath, textIn, type FileTree } from "../../io/index.js";
import { entityName } from "../../language/index.js";
import {
  chainFault,
  chainOf,
  compare,
  lostInputs,
  standingsOf,
  type Chain,
  type Comparison,
  type Leg,
  type Plan,
  type SavedEntry,
  type SavedSteps,
} from "../../plan/index.js";
import {
  fileWarning,
  InputError,
  listed,
  UsageError,
  type Diagnostic,
} from "../../support/index.js";
import { dataStepsOf, readSteps } from "../convert/steps.js";
import type { Settings } from "../settings/settings.js";
import { describeEntry } from "./entries.js";
import { commitOf } from "./history.js";
import { choiceOf, stepsOfLeg } from "./legs.js";

const SAVED_STEPS_STUCK = "saved-steps-cannot-run";

export const deployFirst = (entry: SavedEntry, cause: string): string =>
  `The data steps of ${describeEntry(entry)} cannot run in one migration with the other changes: ${cause}. First deploy ${commitOf(entry)}. If the entry is not merged yet, delete it and save it again.`;

function undoneMessage(entry: SavedEntry, graph: string): string {
  return `A later change has reverted the change that ${describeEntry(entry)} was saved for, so it is unknown whether the entry's data steps have run on ${graph}. If they have run, migrate with --skip ${entry.id}. If they have not, first deploy ${commitOf(entry)}. If no graph needs them, delete the entry.`;
}

function unclearMessage(entry: SavedEntry, graph: string): string {
  return `The schema of ${graph} matches only a part of the change that ${describeEntry(entry)} was saved for, so it is unknown whether the entry's data steps have run on the graph. If the entry is not merged yet, delete it and save it again. If the graph is only behind, first deploy ${commitOf(entry)}. Otherwise, check whether the graph's rows are converted, and migrate with --skip ${entry.id}. If the rows are not converted, also give the steps as flags.`;
}

function legOf(entry: SavedEntry, { engine }: Comparison, tree: FileTree): Leg {
  const { before, after, options, location } = entry;
  const damaged = (problem: string): InputError =>
    new InputError(`${location.file}:${location.line}: ${problem}`, {
      location,
      code: MIGRATIONS_CODE,
    });
  const comparison = compare(before.source, after.source, engine);
  if (options.transform !== undefined && !hasPath(tree, options.transform))
    throw damaged(
      `The transform ${options.transform} does not exist. Commit it with the entry, or correct its path.`,
    );
  try {
    readSteps(comparison, options);
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    const isName = thrown.message.includes("proposed schema");
    const advice = isName ? " An entry uses the names that the schema had when it was saved." : "";
    throw damaged(thrown.message + advice);
  }
  return { comparison, options, entry };
}

type Pending = Pick<SavedSteps, "pending" | "fault"> & {
  readonly warnings?: readonly Diagnostic[];
};

const ROW_FIELDS = ["type", "edge", "id", "from", "to", "data"];

/**
 * Checks for transforms whose input the graph lacks. A transform that names a missing property would get
 * null for it, which is an error. Any other such transform gets a warning, because its text cannot prove
 * that it does not read the property.
 */
function lostInputsOf(chain: Chain, tree: FileTree): Pick<Pending, "fault" | "warnings"> {
  const warnings: Diagnostic[] = [];
  const ambiguous = new Set([
    ...ROW_FIELDS,
    ...[chain.before, chain.after].flatMap(({ properties }) =>
      Array.from(properties.values(), ({ name }) => name),
    ),
  ]);
  for (const { leg, entities } of lostInputs(chain)) {
    const { entry, options } = leg;
    if (!entry) continue;
    const words = new Set(
      textIn(tree, options.transform ?? "")
        ?.match(/\w+/g)
        ?.filter((word) => !ambiguous.has(word)),
    );
    const named = entities.filter((one) => words.has(one.replace(/.*\./, "")));
    if (named.length > 0) {
      const message = `The transform of ${describeEntry(entry)} uses ${listed(named.map(entityName))}, which the graph no longer has, or has never had. If the graph is behind, first deploy ${commitOf(entry)}. Otherwise those values are gone: delete the entry, correct the transform, and save it again.`;
      return { fault: { message, location: entry.location } };
    }
    const message = `This entry was saved while the schema had ${listed(entities.map(entityName))}, which the graph lacks. The entry's transform will not receive those values.`;
    warnings.push(entryWarning("transform-lacks-input", entry, message));
  }
  return { warnings };
}

function pendingSteps(plan: Comparison, legs: readonly Leg[], tree: FileTree): Pending {
  const chain = chainOf(plan, legs);
  const choice = choiceOf(plan, legs);
  const { leg, cause = "" } = (choice.chain && chainFault(plan, chain)) ?? {};
  if (leg?.entry)
    return { fault: { message: deployFirst(leg.entry, cause), location: leg.entry.location } };
  const lost = lostInputsOf(chain, tree);
  if (lost.fault) return lost;
  const steps = chain.legs.flatMap(({ entry, ...own }) =>
    entry ? stepsOfLeg(own).map((step) => ({ ...step, location: entry.location })) : [],
  );
  return { ...lost, pending: { chain, steps, dataSteps: dataStepsOf(plan, choice) } };
}

export const entryWarning = (
  code: string,
  { location }: Pick<SavedEntry, "location">,
  message: string,
): Diagnostic => ({
  ...fileWarning(code, location.file, message),
  line: location.line,
});

export interface Found {
  readonly saved: SavedSteps;
  readonly warnings: readonly Diagnostic[];
}

interface SchemaPlace {
  readonly path: string;
  /** A migrations file that was left behind when the schema was renamed or moved. */
  readonly stranded: string | undefined;
  readonly tree: FileTree;
  /** The name of the graph in messages. */
  readonly graph: string;
}

export function savedStepsFor(
  plan: Comparison,
  all: readonly SavedEntry[],
  { path, stranded, tree, graph }: SchemaPlace,
  { skippedEntries = [], savesSteps: isBeingSaved }: Settings,
): Found {
  const file = migrationsPath(path);
  if (stranded !== undefined) {
    const message = `${stranded} has no schema beside it, so its data steps would never run. If they belong to ${path}, move them to ${file}. If no graph needs them, delete the file.`;
    const fault = { message, location: { file: stranded, line: 1, column: 1 } };
    return {
      saved: { file, hasEntries: all.length > 0, fault },
      warnings: [entryWarning(SAVED_STEPS_STUCK, fault, message)],
    };
  }
  const unknown = skippedEntries.find((id) => !all.some((entry) => entry.id === id));
  if (unknown !== undefined)
    throw new UsageError(
      `--skip ${unknown}: ${file} has no such entry. An entry's id is the start of its "schemas" line.`,
    );
  const standings = standingsOf(all, plan.schemas);
  const open = all.flatMap((entry, index) =>
    standings[index] === "passed" ? [] : { entry, standing: standings[index] },
  );
  const isSkipped = ({ entry }: (typeof open)[number]): boolean =>
    skippedEntries.includes(entry.id);
  const warnings = open
    .filter(isSkipped)
    .map(({ entry }) =>
      entryWarning("entry-skipped", entry, "This entry is skipped, so its data steps do not run."),
    );
  const due = open.filter((one) => !isSkipped(one));
  const doubts = due.flatMap(({ entry, standing }) =>
    standing === "pending"
      ? []
      : {
          location: entry.location,
          message: (standing === "undone" ? undoneMessage : unclearMessage)(entry, graph),
        },
  );
  const known = { file, hasEntries: all.length > 0, isBeingSaved };
  // If the plan has no changes and only the last entry is due, that entry was just rolled back. An earlier
  // entry is different: a later entry may cancel its schema change, while its steps still have to run.
  if (plan.changes.length === 0 && due.every(({ entry }) => entry === all.at(-1)))
    return {
      saved: known,
      warnings: doubts.map((doubt) => entryWarning("entry-in-doubt", doubt, doubt.message)),
    };
  const [fault] = doubts;
  const { warnings: ofSteps = [], ...found }: Pending =
    fault || due.length === 0
      ? { fault }
      : pendingSteps(
          plan,
          due.map(({ entry }) => legOf(entry, plan, tree)),
          tree,
        );
  const stuck = found.fault
    ? [entryWarning(SAVED_STEPS_STUCK, found.fault, found.fault.message)]
    : [];
  return { saved: { ...found, ...known }, warnings: [...warnings, ...ofSteps, ...stuck] };
}

/** Throws if the saved steps cannot run, so that a command does not carry out the plan without them. */
export function refuseStuckSteps({ saved }: Plan): void {
  if (saved?.fault)
    throw new InputError(saved.fault.message, {
      location: saved.fault.location,
      code: SAVED_STEPS_STUCK,
    });
}
