// Detects that a live graph is the result of a rebuild that did not finish.
import { join } from "node:path";
import { isRemote, type Release } from "../../engine/index.js";
import { claimFile, claimOn, localPath, recordedResources } from "../../io/index.js";
import { fileWarning, InputError, unlessBadInput, type Diagnostic } from "../../support/index.js";
import { UNFINISHED_QUERY } from "../cluster/unfinished-root.js";
import type { GraphInput } from "../inputs/graph-input.js";
import type { Accepted } from "./accepted.js";
import { storageOf } from "./target.js";

const CODE = "unfinished-rebuild";

const recordsUnfinishedQuery = (graph: string): boolean =>
  recordedResources(join(graph, "../..")).some((one) => one.endsWith(`.${UNFINISHED_QUERY}`));

/**
 * Says how to clear the marker of an unfinished rebuild. Returns undefined if the graph has no such marker.
 */
function clearingOf({ accepted, storedBefore }: GraphInput, release: Release): string | undefined {
  const storage = storageOf(accepted.target);
  const folder = storage === undefined || isRemote(storage) ? undefined : localPath(storage);
  if (folder !== undefined && unlessBadInput(() => claimOn(folder)) !== undefined)
    return `delete ${claimFile(folder)}`;
  const isStored =
    folder === undefined
      ? storedBefore?.(release)?.includes(UNFINISHED_QUERY)
      : recordsUnfinishedQuery(folder);
  return isStored ? 'run the engine\'s "cluster apply"' : undefined;
}

export function unfinishedRebuildWarnings(input: GraphInput, release: Release): Diagnostic[] {
  const clearing = clearingOf(input, release);
  if (clearing === undefined) return [];
  const { uri } = input.accepted;
  const message = `A rebuild into ${uri} did not finish, so that graph may be missing or lack rows. Do not serve it. To finish the rebuild, run its command again, with the old data as --target. If you have checked the rows yourself instead, ${clearing}.`;
  return [fileWarning(CODE, uri, message)];
}

export const unfinishedRebuildOf = ({ warnings = [] }: Accepted): Diagnostic | undefined =>
  warnings.find(({ code }) => code === CODE);

/** Refuses to record an unfinished rebuild, because that would remove saved steps that it still needs. */
export function refuseUnfinishedRebuild(accepted: Accepted): void {
  const warning = unfinishedRebuildOf(accepted);
  if (warning) throw new InputError(`${warning.message} Nothing is recorded.`);
}
