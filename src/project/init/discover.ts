// Looks for the schemas and the queries under the current folder.
import { lstatSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { WORKING_TREE } from "../../io/index.js";
import { unlessBadInput } from "../../support/index.js";
import { namedSubject, schemasIn } from "../settings/find.js";
import { isQueryFile } from "../settings/flags.js";
import { CLUSTER_FILE, type Subject } from "../settings/settings.js";

const DEEPEST = 5;

/** These hold other people's files, records of old schemas, or the files of a graph or of a migration. */
const SKIPPED = /^(\..*|node_modules|snapshots|stages|__cluster|.*\.omni|.*-migration)$/;

const namesIn = (folder: string): string[] => unlessBadInput(() => WORKING_TREE.list(folder)) ?? [];

/** Lists the current folder and those under it, nearest first. It follows no link, since links can form a loop. */
function searchedFolders(): string[] {
  const found = ["."];
  for (const folder of found) {
    if (folder.split(sep).length >= DEEPEST) continue;
    for (const name of namesIn(folder).filter((one) => !SKIPPED.test(one))) {
      const path = join(folder, name);
      if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) found.push(path);
    }
  }
  return found;
}

const isUnder = (path: string, folder: string): boolean =>
  relative(folder, path).split(sep)[0] !== "..";

export interface Discovery {
  /** Each cluster, and each schema file outside a cluster's folder. */
  readonly subjects: readonly Subject[];
  readonly queryFiles: readonly string[];
}

export function discover(): Discovery {
  const folders = searchedFolders().filter((folder) => namesIn(folder).length > 0);
  const clusters = folders.filter((folder) => namesIn(folder).includes(CLUSTER_FILE));
  const schemas = folders
    .filter((folder) => !clusters.some((cluster) => isUnder(folder, cluster)))
    .flatMap((folder) => schemasIn(WORKING_TREE, folder).map((name) => join(folder, name)));
  return {
    subjects: [
      ...clusters.flatMap((config) => namedSubject({ config }) ?? []),
      ...schemas.map((file) => ({ file })),
    ],
    queryFiles: folders.flatMap((folder) =>
      namesIn(folder)
        .filter((name) => isQueryFile(name) && !name.startsWith("."))
        .map((name) => join(folder, name)),
    ),
  };
}

/**
 * Chooses the paths for the project file's `queries`. There are none if the defaults find every file, or if a file
 * could belong to another schema.
 */
export function queryPathsFor({ file, config }: Subject, found: Discovery): string[] {
  const home = dirname(file);
  const isDefault = (path: string): boolean =>
    relative(home, dirname(path)) === "" || isUnder(path, join(home, "queries"));
  if (config !== undefined || found.subjects.length > 1 || found.queryFiles.every(isDefault))
    return [];
  // A folder also takes the files that are added later, but the top folder would take every graph's files too.
  const places = found.queryFiles.map((path) => (basename(path) === path ? path : dirname(path)));
  return [...new Set(places)].filter(
    (place, _, all) => !all.some((other) => other !== place && isUnder(place, other)),
  );
}
