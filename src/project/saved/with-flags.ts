// Joins the data steps that flags give with those that are saved.
import { isSameFile } from "../../io/index.js";
import {
  chainFault,
  compare,
  idsOfChange,
  parseValueStep,
  stepFlags,
  stepOptionsOf,
  type Chain,
  type Leg,
  type Plan,
  type RewriteOption,
} from "../../plan/index.js";
import { clip, InputError, SchemaError, UsageError } from "../../support/index.js";
import { dataOptions, withoutDataSteps, type ConversionOptions } from "../convert/options.js";
import { describeEntry } from "./entries.js";
import { choiceOf, meanTheSame, stepsOfLeg, type LegStep } from "./legs.js";
import { deployFirst, refuseStuckSteps } from "./pending.js";

/** Whether two steps apply to the same data, so that only one of them can run. */
function overlap(one: LegStep, other: LegStep): boolean {
  const [flag, path] = one.option;
  if (flag !== other.option[0]) return false;
  if (flag === "--transform") return isSameFile(path, other.option[1]);
  return (
    one.ids.some((id) => other.ids.includes(id)) &&
    parseValueStep(one.option)?.old === parseValueStep(other.option)?.old
  );
}

function contradiction(
  flag: RewriteOption,
  saved: RewriteOption,
  { entry }: Leg,
  isCurrent: boolean,
): UsageError {
  const advice = isCurrent
    ? ", or replace the saved step by adding --rehearse --save"
    : ", or edit the entry";
  return new UsageError(
    `${clip(flag.join(" "), 120)} contradicts ${clip(saved.join(" "), 120)} in ${entry ? describeEntry(entry) : "the flags"}. Leave the flag out${advice}.`,
  );
}

/** The change that is left once every pending entry has run. */
function lastLeg(plan: Plan, last: Leg): Leg {
  try {
    return {
      comparison: compare(
        last.comparison.schemas.after.source,
        plan.schemas.after.source,
        plan.engine,
      ),
      options: {},
    };
  } catch (thrown) {
    if (!(thrown instanceof SchemaError) || !last.entry) throw thrown;
    throw new InputError(
      deployFirst(last.entry, "the steps that you gave as flags cannot run after it"),
    );
  }
}

/**
 * Adds the flags' steps to the entry that leads to the proposed schema. If there is no such entry, they run
 * after all entries. A flag that repeats a saved step is left out. With `replaces`, a flag replaces a
 * conflicting step of that last entry.
 */
export function legsWithFlags(
  plan: Plan,
  chain: Chain,
  flags: readonly RewriteOption[],
  replaces: boolean,
): Leg[] {
  const last = chain.legs.at(-1);
  if (!last || flags.length === 0) return [...chain.legs];
  const isCurrent = meanTheSame(last.comparison.schemas.after, plan.schemas.after, plan);
  const own = isCurrent ? last : lastLeg(plan, last);
  const span = { before: last.after, after: chain.after };
  // A later change of the same property may have a step of its own.
  const changedSince = isCurrent
    ? []
    : own.comparison.changes.flatMap((change) => idsOfChange(change, span));
  const replaced = new Set<string>();

  function isNew(flag: LegStep): boolean {
    const isTransform = flag.option[0] === "--transform";
    if (!isTransform && flag.ids.some((id) => changedSince.includes(id))) return true;
    for (const leg of chain.legs)
      for (const saved of stepsOfLeg(leg)) {
        const isRival = isTransform && leg === own && saved.option[0] === "--transform";
        const isSame = overlap(flag, saved);
        if (!isSame && !isRival) continue;
        if (
          isSame &&
          (isTransform ||
            parseValueStep(flag.option)?.value === parseValueStep(saved.option)?.value)
        )
          return false;
        if (!replaces || leg !== own)
          throw contradiction(flag.option, saved.option, leg, leg === own);
        replaced.add(saved.option.join());
      }
    return true;
  }

  const added = stepsOfLeg({ ...chain, comparison: plan, options: stepOptionsOf(flags) })
    .filter(isNew)
    .map(({ option }) => option);
  if (added.length === 0) return [...chain.legs];
  const kept = stepFlags(own.options).filter((option) => !replaced.has(option.join()));
  return [
    ...chain.legs.filter((leg) => leg !== own),
    { ...own, options: stepOptionsOf([...kept, ...added]) },
  ];
}

/**
 * Returns the steps to run. If the schema does not change, only a restore runs, because the other steps may
 * have run on the graph already.
 */
export function stepsToRun<T extends ConversionOptions & { readonly save?: boolean }>(
  plan: Plan,
  options: T,
): T {
  refuseStuckSteps(plan);
  const { restore } = options;
  const bare = { ...withoutDataSteps(options), given: dataOptions(options), restore };
  if (plan.changes.length === 0) return bare;
  const pending = plan.saved?.pending;
  if (!pending) return options;
  const choice = choiceOf(
    plan,
    legsWithFlags(plan, pending.chain, stepFlags(options), options.save === true),
  );
  if (!choice.chain) return { ...bare, ...choice };
  const fault = chainFault(plan, choice.chain);
  const entry = fault?.leg.entry ?? pending.chain.legs.at(-1)?.entry;
  if (fault && entry) throw new InputError(deployFirst(entry, fault.cause));
  if (restore !== undefined)
    throw new UsageError(
      "--restore cannot run together with these saved entries. First migrate without --restore, and then run the command again with it.",
    );
  return { ...bare, ...choice };
}
