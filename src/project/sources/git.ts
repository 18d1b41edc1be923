// Reads the accepted schema, or the accepted cluster, from a commit.
import type { Release } from "../../engine/index.js";
import {
  commitTree,
  earlierVersions,
  fetchHistory,
  isShallow,
  readCluster,
  revisionName,
  type Base,
  type Remote,
  type Revision,
  type StoredQueries,
} from "../../io/index.js";
import {
  fileWarning,
  ignoreBadInput,
  InputError,
  type Diagnostic,
  type Source,
} from "../../support/index.js";
import type { KnownCluster } from "../inputs/cluster-history.js";
import { storedQueryNames } from "../inputs/queries.js";
import { changesBetween } from "../newer-ref.js";
import type { Accepted } from "./accepted.js";

const isId = (ref: string): boolean => /^[\da-f]{7,}$/.test(ref);

/** Labels the base. The ref is used as the commit's name only if it still points to that commit. */
function labelOfBase({ ref, tip, commit }: Base, what: string): string {
  if (tip === commit) return `git:${isId(ref) ? "" : `${ref}@`}${what}`;
  return `git:${what} (merge base with ${isId(ref) ? ref.slice(0, 7) : ref})`;
}

/** The versions that a file has had up to the base, newest first. A CI job fetches the history that it lacks. */
function* historyOf(
  base: Base,
  path: string,
  remote: Remote | undefined,
): Generator<[Revision, Source]> {
  if (remote) fetchHistory(remote, base.commit);
  for (const revision of earlierVersions(base, path)) {
    const source = commitTree(revision).read(revision.file);
    if (source) yield [revision, source];
  }
}

const invalidBaseWarning = (path: string, invalid: Source, valid: Source): Diagnostic =>
  fileWarning(
    "invalid-base",
    path,
    `The base's file, ${invalid.name}, is invalid, so it cannot have been deployed. This plan starts from its last valid version, ${valid.name}.`,
  );

function lastValidSchema(
  base: Base,
  path: string,
  invalid: Source,
  release: Release,
  remote?: Remote,
): Accepted | undefined {
  for (const [, source] of historyOf(base, path, remote))
    if (changesBetween(source, { name: path, text: "" }, release))
      return {
        source,
        uri: `git:${source.name}`,
        warnings: [invalidBaseWarning(path, invalid, source)],
      };
  return undefined;
}

/**
 * Finds the last version of a file that the base refers to but does not contain. Returns undefined if the
 * file was never committed.
 */
function lastPresent(base: Base, path: string, remote: Remote | undefined): Accepted | undefined {
  for (const [, source] of historyOf(base, path, remote)) {
    const message = `The base lacks this file, so this plan starts from its last version, ${source.name}.`;
    return {
      source,
      uri: `git:${source.name}`,
      warnings: [fileWarning("invalid-base", path, message)],
    };
  }
  if (!isShallow(base.root)) return undefined;
  throw new InputError(
    `Cannot read ${revisionName(base, path)}: that commit has no such file, and this clone is too shallow to show an earlier version. Run: git fetch --unshallow`,
  );
}

const INVALID_BASE =
  "This error is in the base, so it must be fixed there first. A change that fixes it is compared with the last valid version in the base's history. If there is no valid version, name the file of the deployed schema with --accepted, or with the Action's input \"accepted\". If nothing is deployed, name /dev/null.";

/** `path` is undefined if the file is new on the branch. */
export function acceptedAtBase(
  base: Base,
  path: string | undefined,
  remote: Remote | undefined,
): Accepted {
  const uri = `${labelOfBase(base, base.commit.slice(0, 7))} (none: this is a first schema)`;
  const first = { source: { name: "/dev/null", text: "" }, uri };
  if (path === undefined) return first;
  const source = commitTree(base).read(path);
  if (!source) return lastPresent(base, path, remote) ?? first;
  return {
    source,
    uri: labelOfBase(base, source.name),
    remedy: INVALID_BASE,
    lastValid: (release) => lastValidSchema(base, path, source, release, remote),
  };
}

async function clusterAt(
  revision: Revision,
  source: Source,
  file: string,
): Promise<KnownCluster["earlier"]> {
  const cluster = await readCluster(source, file).catch(ignoreBadInput);
  const queriesOf = (id: string): StoredQueries[] => [
    ...(cluster?.graphs.find((graph) => graph.id === id)?.queries ?? []),
  ];
  return (
    cluster && {
      ...cluster,
      queryNames: (id) => (release) =>
        storedQueryNames(queriesOf(id), commitTree(revision), release).names,
    }
  );
}

/**
 * `file` is undefined if the cluster is new on the branch. A cluster that was never valid also counts as
 * new.
 */
export async function clusterAtBase(
  base: Base,
  file: string | undefined,
  remote: Remote | undefined,
): Promise<KnownCluster> {
  const newest = file === undefined ? undefined : commitTree(base).read(file);
  if (file === undefined || !newest) return { warnings: [] };
  const earlier = await clusterAt(base, newest, file);
  if (earlier) return { earlier, warnings: [] };
  for (const [revision, source] of historyOf(base, file, remote)) {
    const valid = await clusterAt(revision, source, file);
    if (valid) return { earlier: valid, warnings: [invalidBaseWarning(file, newest, source)] };
  }
  const message = `The base's file, ${newest.name}, is invalid, and git has no valid version of it. This plan treats the cluster as new, so it cannot show a graph that is removed.`;
  return { warnings: [fileWarning("invalid-base", file, message)] };
}
