// Warns of what a branch does to the saved steps beyond its own change of the schema. The plan shows
// none of that, although it decides what a graph that is behind will run.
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
    const effect =
      "A graph that has passed the entry does not get the edit, and any other graph does.";
    const message = !old
      ? standings[index] === "passed" &&
        `This entry is new, but its change of the schema is merged already. Only a graph that still lacks that change runs its steps: ${stepsOf(entry)}`
      : stepsOf(old) === stepsOf(entry)
        ? codeOf(old, base) !== codeOf(entry, tree) &&
          `The transform ${entry.options.transform ?? ""} of this merged entry is edited. ${effect}`
        : `This merged entry is edited. ${effect} Its steps are now: ${stepsOf(entry)}`;
    return message ? entryWarning(CODE, entry, message) : [];
  });
  // An entry whose change is reverted goes with that change.
  const lasting = standingsOf(known, { before: schemas.after, after: schemas.after });
  const removed = known
    .filter(({ id }, index) => lasting[index] === "passed" && !current.some((one) => one.id === id))
    .map((entry) =>
      fileWarning(
        CODE,
        migrationsPath(path),
        `An entry is removed. That is right if every environment has passed it, as when "schema accept" removed it. Any other graph never gets its steps: ${stepsOf(entry)}`,
      ),
    );
  return [...edited, ...removed];
}
