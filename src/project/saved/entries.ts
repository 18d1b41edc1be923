// Reads the entries of a schema's migrations file.
import { basename, dirname, join } from "node:path";
import type { Release } from "../../engine/index.js";
import {
  MIGRATIONS_ENDING,
  migrationsPath,
  parseMigrations,
  type FileTree,
} from "../../io/index.js";
import { compile, hasErrors, type Schema } from "../../language/index.js";
import { standingsOf, type SavedEntry, type Standing } from "../../plan/index.js";
import { InputError, unlessBadInput, type Location, type Source } from "../../support/index.js";

export const describeEntry = ({
  location: { file, line },
}: {
  readonly location: Location;
}): string => `the entry at ${file}:${line}`;

/** `source` is the migrations file, or a version of the one at `path`. */
export async function entriesIn(
  source: Source,
  path: string,
  release: Release,
): Promise<SavedEntry[]> {
  let last: Schema | undefined;
  return (await parseMigrations(source, path)).map((entry) => {
    function compiled(text: string): Schema {
      last = compile({ name: describeEntry(entry), text }, release, last?.cache);
      if (hasErrors(last))
        throw new InputError(
          `A schema of ${describeEntry(entry)} is not valid. Delete the entry, and save it again.`,
        );
      return last;
    }
    const { before, after, earlier } = entry;
    return {
      ...entry,
      before: compiled(before),
      after: compiled(after),
      earlier: earlier.map(compiled),
    };
  });
}

/** No file means no entries. A damaged file is an error. */
export async function readEntries(
  schemaPath: string,
  tree: FileTree,
  release: Release,
): Promise<SavedEntry[]> {
  const path = migrationsPath(schemaPath);
  const source = tree.read(path);
  return source ? entriesIn(source, path, release) : [];
}

/** A migrations file that a renamed or moved schema has left behind. */
export function strandedFile(
  schemaPath: string,
  earlierPath: string | undefined,
  tree: FileTree,
): string | undefined {
  const folder = dirname(schemaPath);
  const names = unlessBadInput(() => tree.list(folder)) ?? [];
  const files = names.filter((name) => name.endsWith(MIGRATIONS_ENDING));
  const owned = new Set(
    files.length > 0 ? [basename(schemaPath), ...names].map(migrationsPath) : [],
  );
  const orphan = files.find((name) => !owned.has(name));
  if (orphan !== undefined) return join(folder, orphan);
  if (earlierPath === undefined || earlierPath === schemaPath) return undefined;
  const left = migrationsPath(earlierPath);
  return tree.read(left) && !tree.read(earlierPath) ? left : undefined;
}

/** The entries that have this standing for a graph. None if either schema is invalid. */
export function entriesThatAre(
  standing: Standing,
  entries: readonly SavedEntry[],
  { graph, proposed }: Readonly<Record<"graph" | "proposed", Source>>,
  release: Release,
): SavedEntry[] {
  if (entries.length === 0) return [];
  const schemas = { before: compile(graph, release), after: compile(proposed, release) };
  if (hasErrors(schemas.before) || hasErrors(schemas.after)) return [];
  const standings = standingsOf(entries, schemas);
  return entries.filter((_, index) => standings[index] === standing);
}
