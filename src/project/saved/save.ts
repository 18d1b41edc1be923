// Saves the data steps of a rehearsal, so that every environment gets the same ones.
import { dirname } from "node:path";
import {
  addEntry,
  changeEntry,
  isSameFile,
  migrationsPath,
  newestSnapshot,
  pathInTree,
  readSource,
  recentVersions,
  snapshotFolder,
  topOfRepository,
} from "../../io/index.js";
import { compile, hasErrors, type Schema } from "../../language/index.js";
import { standingsOf, stepFlags, type Leg, type Plan, type SavedEntry } from "../../plan/index.js";
import { clip, formatCount, UsageError } from "../../support/index.js";
import type { ConversionOptions } from "../convert/options.js";
import type { Settings } from "../settings/settings.js";
import { describeEntry, readEntries } from "./entries.js";
import { meanTheSame } from "./legs.js";
import { legsWithFlags } from "./with-flags.js";

const MOST_COMMENTS = 5;

function checkTransform(transform: string, others: readonly SavedEntry[], file: string): void {
  const user = others.find(({ options }) => isSameFile(transform, options.transform ?? ""));
  if (user)
    throw new UsageError(
      `${transform} is already the transform of ${describeEntry(user)}, and a graph that is behind runs both entries. Give a new change a file of its own, and leave that one as it was. If this is the same change and is not merged yet, delete the entry first.`,
    );
  const top = topOfRepository(dirname(file));
  if (top !== undefined && pathInTree(top, transform) === undefined)
    throw new UsageError(
      `${transform} is outside the repository, so no deploy would find it. Move it beside the schema.`,
    );
}

/** The graph of the rehearsal may lack changes that other graphs have, and those changes are not the entry's own. */
function earlierSchemas(
  plan: Plan,
  { comparison: { schemas } }: Leg,
  path: string,
  settings: Settings,
): Schema[] {
  const snapshot = newestSnapshot(snapshotFolder(path, settings.snapshots));
  const histories = [
    snapshot ? [readSource(snapshot.path)] : [],
    recentVersions(path, 2).map(({ source }) => source),
  ];
  return histories
    .flatMap(
      (sources) =>
        sources
          .map((source) => compile(source, plan.engine.release))
          .find((schema) => !hasErrors(schema) && !meanTheSame(schema, schemas.after, plan)) ?? [],
    )
    .filter((schema) => !meanTheSame(schemas.before, schema, plan));
}

function commentsOn({ comparison: { changes } }: Leg): string[] {
  const more = changes.length - MOST_COMMENTS;
  const messages = changes.slice(0, MOST_COMMENTS).map(({ message }) => clip(message, 200));
  return more > 0 ? [...messages, `And ${formatCount(more)} more.`] : messages;
}

/**
 * Checks all that it can before the rehearsal, and gives the function that saves once that has passed.
 * Nothing if the flags hold no step that is not saved already.
 */
export async function prepareSave(
  plan: Plan,
  path: string,
  options: ConversionOptions,
): Promise<(() => Promise<void>) | undefined> {
  const { settings, transform } = options;
  const flags = stepFlags(options);
  const file = migrationsPath(path);
  const chain = plan.saved?.pending?.chain;
  const leg: Leg | undefined = chain
    ? legsWithFlags(plan, chain, flags, true).at(-1)
    : { comparison: plan, options };
  if (!leg || flags.length === 0) return undefined;
  const isCurrent = meanTheSame(leg.comparison.schemas.after, plan.schemas.after, plan);
  const entries = await readEntries(path, settings.tree, plan.engine.release);
  if (transform !== undefined)
    checkTransform(
      transform,
      entries.filter(({ id }) => !isCurrent || id !== leg.entry?.id),
      file,
    );
  if (chain?.legs.some((one) => one === leg)) return undefined;
  const { entry } = leg;
  if (entry) return () => changeEntry(file, entry.id, leg.options);

  const { before, after } = leg.comparison.schemas;
  const schemas = { before, after, earlier: earlierSchemas(plan, leg, path, settings) };
  const standingAt = (graph: Schema): unknown =>
    standingsOf([schemas], { before: graph, after })[0];
  if (standingAt(before) !== "pending" || standingAt(after) !== "passed")
    throw new UsageError(
      "These steps cannot be saved, because a graph's schema would not show whether the graph has had them. Save them with a change of a type or a property.",
    );
  const textOf = ({ source }: Schema): string => source.text;
  const texts = {
    before: textOf(before),
    after: textOf(after),
    earlier: schemas.earlier.map(textOf),
  };
  return () => addEntry(file, leg.options, texts, commentsOn(leg));
}
