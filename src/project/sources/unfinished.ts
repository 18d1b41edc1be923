// A graph in the middle of a migration is planned from the schema that it had before.
import { splitMark, type Mark, type Unfinished } from "../../plan/index.js";
import { counted, fileWarning, InputError } from "../../support/index.js";
import type { Accepted } from "./accepted.js";

const ADVICE =
  'Finish it by running the same "schema migrate" command again. Do not apply the schema by hand: that would drop values that are not copied yet, and the record of which rows are converted.';

/**
 * If the schema has the mark of an unfinished migration, returns the schema from before that migration.
 * Only a source that can open the graph passes `countLoads`.
 */
export function beforeMigration(
  accepted: Accepted,
  countLoads?: (mark: Mark) => Unfinished,
): Accepted {
  const { mark } = splitMark(accepted.source);
  return mark
    ? unfinishedSince(mark.accepted, accepted, { options: mark.options, ...countLoads?.(mark) })
    : accepted;
}

/** `before` is the text of the schema that the graph had when the migration began. */
export function unfinishedSince(
  before: string,
  accepted: Accepted,
  unfinished: Unfinished,
): Accepted {
  const { loadsMade, loads } = unfinished;
  const counts =
    loadsMade === undefined || loads === undefined
      ? ""
      : `, with ${loadsMade} of ${counted(loads, "load")} done`;
  const message = `A migration of this graph is unfinished${counts}. This plan starts from the schema that the graph had before the migration. ${ADVICE}`;
  return {
    ...accepted,
    source: { ...accepted.source, text: before },
    unfinished,
    opinion: undefined,
    warnings: [
      ...(accepted.warnings ?? []),
      fileWarning("unfinished-migration", accepted.uri, message),
    ],
  };
}

/**
 * Throws if the graph is half migrated. Commands call this if their result would be wrong for such a graph.
 */
export function refuseUnfinished({ uri, unfinished }: Pick<Accepted, "uri" | "unfinished">): void {
  if (unfinished) throw new InputError(`A migration of ${uri} is unfinished. ${ADVICE}`);
}
