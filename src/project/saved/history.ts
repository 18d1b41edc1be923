// Reads the git history of a saved entry.
import { fileHistory, plainText, textIn, WORKING_TREE } from "../../io/index.js";
import type { SavedEntry } from "../../plan/index.js";

const MOST_VERSIONS = 50;

/** Returns the text of the entry in its file, up to and including its id. */
function textOf({ id, location }: SavedEntry): string {
  const lines = textIn(WORKING_TREE, location.file)?.split("\n") ?? [];
  const text = lines.slice(location.line - 1).join("\n");
  return text.includes(id) ? text.slice(0, text.indexOf(id) + id.length) : id;
}

/** Returns the newest consecutive commits whose version of the file passes the test. */
function latestCommits(file: string, holds: (text: string | undefined) => boolean): string[] {
  const history = fileHistory(file);
  const end = history.findIndex(({ read }) => !holds(plainText(read())));
  return (end < 0 ? history : history.slice(0, end)).map(({ commit }) => commit);
}

/**
 * Describes the commit to deploy so that a graph gets this entry without later changes. An older commit may
 * hold a draft that was corrected later.
 */
export function commitOf(entry: SavedEntry): string {
  const { location, options } = entry;
  const steps = textOf(entry);
  const withSteps = latestCommits(location.file, (text) => text?.includes(steps) === true);
  const code =
    options.transform === undefined ? undefined : textIn(WORKING_TREE, options.transform);
  const withCode =
    code === undefined
      ? withSteps
      : latestCommits(options.transform ?? "", (text) => text === code);
  const commit = withSteps.slice(0, withCode.length).at(-1);
  return commit
    ? `commit ${commit.slice(0, 12)}, which last changed the entry's steps`
    : "the commit that last changed the entry's steps";
}

/** A commit that had the entry before a later commit took it out. */
export function commitBeforeRemoval({ id, location }: SavedEntry): string | undefined {
  const versions = fileHistory(location.file)
    .filter(({ blob }, index, all) => index === 0 || blob !== all[index - 1]?.blob)
    .slice(0, MOST_VERSIONS);
  const hasEntry = ({ read }: (typeof versions)[number]): boolean =>
    read()?.text.includes(id) === true;
  const gap = versions.findIndex((version) => !hasEntry(version));
  return gap < 0 ? undefined : versions.slice(gap).find(hasEntry)?.commit.slice(0, 12);
}
