// Everything that differs between engine releases. A new release is one more row.

export interface Release {
  readonly name: string;

  // What the release can read
  /** The release has `@src`, `@dst` and edge keys, and reserves a different set of property names. */
  readonly endpointFields: boolean;
  /** The release reads `@range(p, ..max)` correctly. Earlier releases misread the bound as a minimum. */
  readonly maximumOnlyRanges: boolean;
  readonly boundsFitI64: boolean;
  readonly uniqueCollections: boolean;
  /** A key may name the same member twice, as in `@key(a, a)`. */
  readonly repeatedKeyMembers: boolean;
  /** A path in `cluster.yaml` may lead out of that file's folder. */
  readonly pathsLeaveCluster: boolean;
  /**
   * The level of the query language. It rises by one with each release that changes the language.
   * `language/query/levels.ts` lists what each level adds.
   */
  readonly queryLevel: number;

  // What the release can apply in place
  /** A drop step is soft by default, and hard with `--allow-data-loss`. */
  readonly dropModes: boolean;
  readonly dropsConstraintsWithMembers: boolean;
  readonly requiresProperties: boolean;
  readonly addsUnique: boolean;
  readonly addsRequiredEdges: boolean;
  readonly relaxesCardinality: boolean;
  /**
   * The engine accepts a plan that makes an interface's property required. According to its source code, it
   * then crashes.
   */
  readonly crashesOnRequiredInterfaceProperty: boolean;

  // How the release is reached, and how it loads data
  readonly graphFlag: "--store" | "--target";
  /** The value of the `Omnigraph-Http-Api` header. */
  readonly httpContract: string | undefined;
  /** Rows have a top-level id, dates as text, and no nulls. */
  readonly modernRows: boolean;
  readonly raisesLoadLimit: boolean;
  /** A graph's folder holds its accepted schema, in `_schema.pg`. */
  readonly keepsSchemaFile: boolean;
  /**
   * Every command that opens a graph directly first runs crash recovery, which ruins any write that is
   * still in progress. An apply that is killed leaves the graph unwritable.
   */
  readonly recoversOnOpen: boolean;
  /** `embed` also computes a vector for a row that has no text. */
  readonly embedsBlankText: boolean;
  /** A graph that is removed from `cluster.yaml` is deleted without an approval. */
  readonly deletesRemovedGraphs: boolean;
  /** A served graph that no policy names cannot be read. Earlier releases let any token read it. */
  readonly hidesUnboundGraphs: boolean;
  /** How `cluster apply` reaches a running server. */
  readonly clusterApply: "by-restart" | "by-server" | "by-target";
  /**
   * The writers that leave a cluster's lock held when they exit. If the list is empty, there is no such
   * lock.
   */
  readonly keepsClusterLock: readonly ("server" | "apply" | "write")[];
  /**
   * Where the release accepts an object store address such as `s3://`. A cluster's root works with the
   * `cluster` commands and `optimize`. A graph works with every command except `schema plan` and
   * `optimize`.
   */
  readonly objectStores: "everywhere" | "nowhere" | "roots" | "roots-and-graphs";
  /** A server can run `optimize`, if it was started with that enabled. */
  readonly servesOptimize: boolean;
  readonly optimizesAsActor: boolean;
  /** `optimize` exits 0 even if it failed for some types. */
  readonly optimizeHidesFailures: boolean;
  /** A `@card` minimum also applies to the nodes that have no edge of that type. */
  readonly minimumBindsAllNodes: boolean;
  /** A load or a query refuses a time that is more precise than milliseconds. Earlier releases truncate it. */
  readonly refusesFinerTimes: boolean;
  /** `commit list` takes `--limit`. */
  readonly limitsCommits: boolean;
}

const BASELINE: Release = {
  name: "0.10",
  endpointFields: false,
  maximumOnlyRanges: false,
  boundsFitI64: false,
  uniqueCollections: true,
  repeatedKeyMembers: true,
  pathsLeaveCluster: true,
  queryLevel: 0,
  dropModes: true,
  dropsConstraintsWithMembers: false,
  requiresProperties: false,
  addsUnique: false,
  addsRequiredEdges: true,
  relaxesCardinality: false,
  graphFlag: "--store",
  httpContract: undefined,
  modernRows: false,
  raisesLoadLimit: false,
  keepsSchemaFile: true,
  recoversOnOpen: true,
  embedsBlankText: true,
  deletesRemovedGraphs: false,
  hidesUnboundGraphs: false,
  crashesOnRequiredInterfaceProperty: false,
  clusterApply: "by-restart",
  keepsClusterLock: [],
  objectStores: "everywhere",
  servesOptimize: false,
  optimizesAsActor: false,
  optimizeHidesFailures: false,
  minimumBindsAllNodes: false,
  refusesFinerTimes: false,
  limitsCommits: false,
};

/** Each row holds what changed since the row above. */
const LATER: readonly (Partial<Release> & Pick<Release, "name">)[] = [
  {
    name: "0.11",
    endpointFields: true,
    repeatedKeyMembers: false,
    pathsLeaveCluster: false,
    queryLevel: 1,
    modernRows: true,
  },
  {
    name: "0.12",
    queryLevel: 2,
    dropModes: false,
    httpContract: "0.12",
    keepsSchemaFile: false,
    recoversOnOpen: false,
    refusesFinerTimes: true,
    keepsClusterLock: ["server", "apply", "write"],
  },
  { name: "0.13", httpContract: "0.13", deletesRemovedGraphs: true, clusterApply: "by-server" },
  {
    name: "0.14",
    maximumOnlyRanges: true,
    boundsFitI64: true,
    queryLevel: 3,
    dropsConstraintsWithMembers: true,
    graphFlag: "--target",
    httpContract: "0.14",
    raisesLoadLimit: true,
    embedsBlankText: false,
    clusterApply: "by-target",
    keepsClusterLock: ["apply", "write"],
    objectStores: "nowhere",
    limitsCommits: true,
  },
  {
    name: "0.15",
    uniqueCollections: false,
    requiresProperties: true,
    addsUnique: true,
    addsRequiredEdges: false,
    crashesOnRequiredInterfaceProperty: true,
    minimumBindsAllNodes: true,
    objectStores: "roots",
  },
  {
    name: "0.16",
    queryLevel: 4,
    relaxesCardinality: true,
    keepsClusterLock: ["write"],
    hidesUnboundGraphs: true,
    servesOptimize: true,
    optimizesAsActor: true,
    optimizeHidesFailures: true,
  },
  { name: "0.17", queryLevel: 5, objectStores: "roots-and-graphs" },
];

export const RELEASES: readonly Release[] = LATER.reduce<Release[]>(
  (releases, row) => [...releases, { ...(releases.at(-1) ?? BASELINE), ...row }],
  [BASELINE],
);

export const NEWEST: Release = RELEASES.at(-1) ?? BASELINE;
export const RELEASE_RANGE = `${BASELINE.name} to ${NEWEST.name}`;

/** Finds the release of a version such as `0.17`, `0.17.1` or `v0.17.1`. */
export function findRelease(version: string): Release | undefined {
  const name = /^v?(\d+\.\d+)(?:\.\d+)?$/.exec(version)?.[1];
  return RELEASES.find((release) => release.name === name);
}

export interface Detection {
  readonly release: Release;
  /** The detected version, if it matches no known release. `release` is then the nearest known release. */
  readonly unknown?: string;
  /** The version of a build between two releases, which may already behave as the next release does. */
  readonly edge?: string;
}

/** Reads a version such as `0.16.0-edge+9c2b367`. */
export function releaseOfVersion(version: string): Detection | undefined {
  const [name, major, minor] = /(\d+)\.(\d+)/.exec(version) ?? [];
  if (name === undefined) return undefined;
  const release = findRelease(name);
  const edge = /\d+\.\d+\.\d+-\w+/.exec(version)?.[0];
  if (release) return { release, ...(edge !== undefined && { edge }) };
  const isOlder = Number(major) === 0 && Number(minor) < Number(BASELINE.name.slice(2));
  return { release: isOlder ? BASELINE : NEWEST, unknown: name };
}

export function releasesAfter(release: Release): readonly Release[] {
  return RELEASES.slice(RELEASES.findIndex(({ name }) => name === release.name) + 1);
}

/** The names of the releases that have a trait, so that no message hard-codes a release number. */
export const releasesWhere = (has: (release: Release) => boolean): string[] =>
  RELEASES.filter(has).map(({ name }) => name);

export const firstRelease = (has: (release: Release) => boolean): string =>
  releasesWhere(has)[0] ?? NEWEST.name;

export const lastRelease = (has: (release: Release) => boolean): string =>
  releasesWhere(has).at(-1) ?? BASELINE.name;
