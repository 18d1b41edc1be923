// Warns when a branch adds, edits or removes saved steps that do not belong to its own schema change. The
// plan does not show those edits, but they decide which steps run on a graph that is behind.
import { commitTree, migrationsPath, tipOf, type FileTree } from "../../io/index.js";
import { standingsOf, stepFlags, type Comparison, type SavedEntry } from "../../plan/index.js";
import {
  commandLine,
  fileWarning,
  ignoreBadInput,
  unlessBadInput,
  type Diagnostic,
} from "../../support/index.js";
import { afterMerge, type GraphInput } from "../inputs/graph-input.js";
import type { Settings } from "../settings/settings.js";
import { readEntries } from "./entries.js";
import { entryWarning } from "./pending.js";

const CODE = "entry-edited";

const stepsOf = ({ options }: SavedEntry): string =>
  commandLine({ words: stepFlags(options).flat() });

const codeOf = ({ options: { transform } }: SavedEntry, tree: FileTree): string | undefined =>
  transform === undefined
    ? undefined
    : unlessBadInput(() => tree.read(transform))?.text.replaceAll("\r", "");

/** `current` are the entries that the file has now. */
export async function editWarnings(
  { schemas, engine }: Comparison,
  current: readonly SavedEntry[],
  input: GraphInput,
  { source }: Settings,
): Promise<Diagnostic[]> {
  if (source.kind !== "git") return [];
  const merged = afterMerge(input);
  const { path, earlierPath = path, tree } = merged;
  const base = commitTree(merged === input ? source.base : tipOf(source.base));
  const known = (await readEntries(earlierPath, base, engine.release).catch(ignoreBadInput)) ?? [];
  const standings = standingsOf(current, schemas);

  const edited = current.flatMap((entry, index) => {
    const old = known.find(({ id }) => id === entry.id);
    const effect = "The edit affects only graphs that have not run this entry yet.";
    const message = !old
      ? standings[index] === "passed" &&
        `This entry is new, but its schema change is already merged. Only a graph that still lacks that change runs the entry's steps: ${stepsOf(entry)}`
      : stepsOf(old) === stepsOf(entry)
        ? codeOf(old, base) !== codeOf(entry, tree) &&
          `This entry is already merged, and its transform ${entry.options.transform ?? ""} has been edited. ${effect}`
        : `This entry is already merged, and has been edited. ${effect} The entry's steps are now: ${stepsOf(entry)}`;
    return message ? entryWarning(CODE, entry, message) : [];
  });
  // Removing an entry needs no warning if its schema change is reverted too.
  const lasting = standingsOf(known, { before: schemas.after, after: schemas.after });
  const removed = known
    .filter(({ id }, index) => lasting[index] === "passed" && !current.some((one) => one.id === id))
    .map((entry) =>
      fileWarning(
        CODE,
        migrationsPath(path),
        `An entry is removed. That is safe if every environment has already run it, for example when "schema accept" removed it. A graph that has not run the entry will never get its steps: ${stepsOf(entry)}`,
      ),
    );
  return [...edited, ...removed];
}
