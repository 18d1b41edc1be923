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
import { standingsOf, type Comparison, type SavedEntry, type Standing } from "../../plan/index.js";
import {
  ignoreBadInput,
  InputError,
  unlessBadInput,
  type Location,
  type Source,
} from "../../support/index.js";
import type { GraphInput } from "../inputs/graph-input.js";

export const describeEntry = ({
  location: { file, line },
}: {
  readonly location: Location;
}): string => `the entry at ${file}:${line}`;

/** `source` is the migrations file at `path`, or another version of that file. */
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
          `A schema that is stored in ${describeEntry(entry)} is not valid. Delete the entry, and save it again.`,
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

/** The migrations files beside a schema, or at its earlier place, that have no schema of their own. */
function orphanedFiles(
  schemaPath: string,
  earlierPath: string | undefined,
  tree: FileTree,
): string[] {
  const folder = dirname(schemaPath);
  const names = unlessBadInput(() => tree.list(folder)) ?? [];
  const files = names.filter((name) => name.endsWith(MIGRATIONS_ENDING));
  const owned = new Set(
    files.length > 0 ? [basename(schemaPath), ...names].map(migrationsPath) : [],
  );
  const hasMoved =
    earlierPath !== undefined && earlierPath !== schemaPath && !tree.read(earlierPath);
  return [
    ...files.flatMap((name) => (owned.has(name) ? [] : join(folder, name))),
    ...(hasMoved ? [migrationsPath(earlierPath)] : []),
  ];
}

/**
 * Finds a migrations file that was left behind when this schema was renamed or moved. A file counts only if
 * its entries have a node type of this schema.
 */
export async function strandedFile(
  { path, earlierPath, tree }: Pick<GraphInput, "path" | "earlierPath" | "tree">,
  { schemas, engine }: Comparison,
): Promise<string | undefined> {
  for (const file of orphanedFiles(path, earlierPath, tree)) {
    const source = tree.read(file);
    const entries = source && (await entriesIn(source, file, engine.release).catch(ignoreBadInput));
    const names = entries?.flatMap(({ after }) => [...after.types.node.keys()]);
    if (
      names?.some((name) =>
        [schemas.before, schemas.after].some(({ types }) => types.node.has(name)),
      )
    )
      return file;
  }
  return undefined;
}

/** Returns the entries that have this standing for a graph, or no entries if either schema is invalid. */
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
