// What a command is about, once the flags, the project file, the CI event and the defaults are resolved.
import { basename, join } from "node:path";
import { NEWEST, type Release } from "../../engine/index.js";
import type { Base, FileTree, Merge, Remote, StoredQueries } from "../../io/index.js";
import type { TeamPolicy } from "../../plan/index.js";
import type { Diagnostic } from "../../support/index.js";

/** The proposed schema, or the cluster whose graphs are proposed. */
export interface Subject {
  /** The `.pg` file, or the `cluster.yaml`. */
  readonly file: string;
  /** The folder of a cluster, as the user named it. A single schema has none. */
  readonly config?: string;
}

export interface GitSource {
  readonly kind: "git";
  readonly base: Base;
  /** The merge is set only if the ref has moved on from the merge base, and the command judges a merge. */
  readonly merge?: Merge;
  /** For a ref that does not govern the settings, finds the subject's file by that ref's own settings. */
  readonly pairing?: () => Promise<Pick<Settings, "earlierFile" | "isReplacement"> | undefined>;
}

/** A graph that the engine's program reads. */
export interface EngineSource {
  readonly kind: "engine";
  readonly name: string;
  /** The arguments that pick the graph, in any release's syntax. */
  readonly args: readonly string[];
}

/** Where the accepted schema is. */
export type AcceptedSource =
  | { readonly kind: "snapshots"; readonly isNamed: boolean; readonly mayUseHead: boolean }
  | { readonly kind: "file"; readonly path: string }
  | GitSource
  | { readonly kind: "server"; readonly server: string }
  | EngineSource;

/** How a live graph is reached. */
export interface Access {
  /** What each of the engine's commands must be given. */
  readonly engineFlags: readonly string[];
  /** The actor that the engine records for a write. */
  readonly actor?: string;
  /** The variable whose token is for this graph, if there is one. */
  readonly tokenVariable?: string;
  /** The timeout is set only if the user gave one. */
  readonly timeoutSeconds?: number;
  /** The server's address as the project file has it and as it is used, if a variable fills it in. */
  readonly serverVariable?: { readonly written: string; readonly expanded: string };
}

export interface QueryPaths {
  /** Files and folders that must exist. */
  readonly named: readonly string[];
  /** The paths that a change may have moved or deleted, such as the paths in the base's project file. */
  readonly optional: readonly string[];
  /** The queries beside the schema count too. */
  readonly takesDefaults: boolean;
  /** For a schema that is named alone: what the cluster beside it registers for its graph, and for the others. */
  readonly registered?: Readonly<Record<"own" | "others", readonly StoredQueries[]>>;
}

export type RequestWarning = Pick<Diagnostic, "code" | "message">;

/** The change's own files, where the proposed files are those of a merge. */
export interface Branch {
  /** The ref that the change is merged into. */
  readonly ref: string;
  readonly tree: FileTree;
  readonly hasConflict: (file: string) => boolean;
}

/** A pull request or a push that CI checks. */
export interface Request {
  /** The tip of the base is the commit that the change goes into. */
  readonly base: Base;
  /** The request's own newest commit, if the clone has it. */
  readonly branch?: string;
  readonly remote: Remote;
  /** Fetches another ref, and finds where the merged request sets out from it. */
  readonly baseOf: (ref: string) => Base;
  readonly warnings: readonly RequestWarning[];
  /** The branch that the change goes into could not be read. */
  readonly isGateUnknown?: boolean;
}

export interface AddressLine {
  readonly file: string;
  readonly line: number;
  readonly key: "target" | "store";
  readonly hasVariable: boolean;
}

export interface Settings {
  /** The name that this program goes by, for the commands that it prints. */
  readonly program: string;
  readonly subject: Subject;
  /** Where the subject's file is in the base, if the change moves it. */
  readonly earlierFile?: string;
  /** The change makes another file the schema, which only the project's settings show. */
  readonly isReplacement?: boolean;
  /** The other `.pg` files that the settings use. This is set only if no flag named the schema. */
  readonly knownSchemas?: readonly string[];
  /** One graph of the cluster, or of a server. */
  readonly graph?: string;
  /** The proposed files. For a change that goes into a branch, they are what the merge would hold. */
  readonly tree: FileTree;
  readonly branch?: Branch;
  readonly source: AcceptedSource;
  readonly request?: Request;
  /** The snapshots' folder, if it is not the one beside the schema. */
  readonly snapshots?: string;
  readonly queries: QueryPaths;
  /** The files of one export. */
  readonly data?: readonly string[];
  /** If no release is named, a plan uses the release that a live source runs, or else the newest. */
  readonly engine?: { readonly release: Release; readonly from: "flag" | "project" | "detected" };
  readonly allowDataLoss?: boolean;
  readonly policy: TeamPolicy;
  readonly access: Access;
  /** The name of the environment that the command is for. */
  readonly environment?: string;
  /** Where the project file names that environment's graph, if the command goes by that. */
  readonly addressLine?: AddressLine;
  /** The ids of the saved entries to leave out. */
  readonly skippedEntries?: readonly string[];
  /** The command is about to save its flags' data steps. */
  readonly savesSteps?: boolean;
  /** Each environment of the project file. Its settings take the graph of a cluster to pick. */
  readonly environments: ReadonlyMap<string, (graph?: string) => Settings>;
  /** The user's own options, which a printed command must repeat. */
  readonly repeated: Readonly<
    Record<"subject" | "project" | "environment" | "git" | "queries" | "judging", readonly string[]>
  >;
  /** The environment that a printed `migrate` names if the user has named no graph. */
  readonly liveEnvironment?: string;
  readonly warnings: readonly Diagnostic[];
}

export const DEFAULT_TIMEOUT = 30;

export const timeoutOf = ({ access }: Settings): number => access.timeoutSeconds ?? DEFAULT_TIMEOUT;

/** The release to go by where no live source has said which it runs. */
export const assumedRelease = ({ engine }: Settings): Release => engine?.release ?? NEWEST;

export const namesSource = ({ source }: Settings): boolean =>
  source.kind !== "snapshots" || source.isNamed;

export const isWholeCluster = ({ subject, graph }: Settings): boolean =>
  subject.config !== undefined && graph === undefined;

export const CLUSTER_FILE = "cluster.yaml";

export const clusterPath = (config: string): string =>
  basename(config) === CLUSTER_FILE ? config : join(config, CLUSTER_FILE);
