// Saves the data steps of a rehearsal, so that every environment gets the same ones.
import { dirname } from "node:path";
import type { Pair } from "../../diff/index.js";
import {
  addEntry,
  changeEntry,
  isSameFile,
  migrationsPath,
  pathInTree,
  topOfRepository,
} from "../../io/index.js";
import type { Schema } from "../../language/index.js";
import {
  parseValueStep,
  standingsOf,
  stepFlags,
  type Leg,
  type Plan,
  type SavedEntry,
  type Standing,
} from "../../plan/index.js";
import { clip, formatCount, UsageError } from "../../support/index.js";
import type { ConversionOptions } from "../convert/options.js";
import { describeEntry, readEntries } from "./entries.js";
import { meanTheSame } from "./legs.js";
import { otherGraphs, type OtherGraphs } from "./other-graphs.js";
import { legsWithFlags } from "./with-flags.js";

const MOST_COMMENTS = 5;

function checkTransform(transform: string, others: readonly SavedEntry[], file: string): void {
  const user = others.find(({ options }) => isSameFile(transform, options.transform ?? ""));
  if (user)
    throw new UsageError(
      `${transform} is already the transform of ${describeEntry(user)}, and a graph that is behind runs both entries. Give a new change a file of its own, and leave ${transform} as it was. If this is the same change and is not merged yet, delete the entry first.`,
    );
  const top = topOfRepository(dirname(file));
  if (top !== undefined && pathInTree(top, transform) === undefined)
    throw new UsageError(
      `${transform} is outside the repository, so no deploy would find it. Move it beside the schema.`,
    );
}

/**
 * Returns the distinct schemas of the other graphs. The rehearsed graph may lack changes that other graphs
 * already have, and those changes do not belong to the entry.
 */
function earlierSchemas(
  plan: Plan,
  { before, after }: Pair<Schema>,
  others: OtherGraphs,
): Schema[] {
  const distinct = [before, after];
  for (const schema of others.schemas)
    if (!distinct.some((known) => meanTheSame(known, schema, plan))) distinct.push(schema);
  return distinct.slice(2);
}

type NewEntry = Omit<SavedEntry, "id" | "location">;

const standingAt = (entry: NewEntry, graph: Schema): Standing | undefined =>
  standingsOf([entry], { before: graph, after: entry.after })[0];

function missedWarnings(entry: NewEntry, { environments }: OtherGraphs): string[] {
  return [...environments].flatMap(([name, schema]) => {
    if (!schema)
      return `The environment ${name} cannot be read, so it is unknown whether it will get these steps.`;
    return standingAt(entry, schema) === "passed"
      ? `The schema of ${name} has this change already, so ${name} will not get the new steps. This can happen because ${name} is behind, for example when you add back a property that it has not dropped yet. In that case, deploy to ${name} before you merge this entry.`
      : [];
  });
}

function commentsOn({ comparison: { changes } }: Leg): string[] {
  const more = changes.length - MOST_COMMENTS;
  const messages = changes.slice(0, MOST_COMMENTS).map(({ message }) => clip(message, 200));
  return more > 0 ? [...messages, `And ${formatCount(more)} more.`] : messages;
}

/**
 * Checks as much as possible before the rehearsal, and returns the function that saves the steps after the
 * rehearsal has passed. Returns undefined if the flags give no new steps.
 */
export async function prepareSave(
  plan: Plan,
  path: string,
  options: ConversionOptions,
  warn: (message: string) => void,
): Promise<(() => Promise<void>) | undefined> {
  const { settings, transform } = options;
  const flags = stepFlags(options);
  const file = migrationsPath(path);
  const chain = plan.saved?.pending?.chain;
  const leg: Leg | undefined = chain
    ? legsWithFlags(plan, chain, flags, true).at(-1)
    : { comparison: plan, options };
  if (!leg || flags.length === 0) return undefined;
  const unfilled = flags.find((option) => parseValueStep(option)?.value === "VALUE");
  if (unfilled)
    throw new UsageError(
      `${clip(unfilled.join(" "), 120)} still has the placeholder VALUE. Replace it with a value of your choice.`,
    );
  const isCurrent = meanTheSame(leg.comparison.schemas.after, plan.schemas.after, plan);
  const entries = await readEntries(path, settings.tree, plan.engine.release);
  if (transform !== undefined)
    checkTransform(
      transform,
      entries.filter(({ id }) => !isCurrent || id !== leg.entry?.id),
      file,
    );
  if (chain?.legs.some((one) => one === leg)) return undefined;
  const others = await otherGraphs(plan, path, settings);
  const { entry } = leg;
  if (entry)
    return async () => {
      await changeEntry(file, entry, leg.options);
      missedWarnings(entry, others).forEach(warn);
    };

  const { before, after } = leg.comparison.schemas;
  const earlier = earlierSchemas(plan, { before, after }, others);
  const added = { before, after, earlier, options: leg.options };
  if (standingAt(added, before) !== "pending" || standingAt(added, after) !== "passed")
    throw new UsageError(
      "These steps cannot be saved, because a graph's schema would not show whether they have already run on that graph. Save them together with a change to a type or a property.",
    );
  const textOf = ({ source }: Schema): string => source.text;
  const texts = {
    before: textOf(before),
    after: textOf(after),
    earlier: earlier.map(textOf),
  };
  return async () => {
    await addEntry(file, leg.options, texts, commentsOn(leg));
    missedWarnings(added, others).forEach(warn);
  };
}
