// The way from the accepted schema to the proposed one.
import type { Command } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { MigrationKind } from "../migration/choose.js";
import type { RouteAction } from "./actions.js";
import type { RewriteArguments } from "./rewrite-options.js";

export type RouteKind = MigrationKind;

/** An action, with its sentence and its command. */
export type RouteStep = RouteAction & {
  readonly description: string;
  readonly command?: Command;
};

export interface Route {
  readonly kind: RouteKind;
  /** What the route is, and what it costs. */
  readonly summary: string;
  /** The changes without which there would be no rebuild. */
  readonly forcedBy: readonly Change[];
  /** The first newer release that needs no rebuild. */
  readonly avoidedFrom?: string;
  /** What to know about the migration, whether `migrate` or a person carries it out. */
  readonly caveats: readonly string[];
  /** What a person must know before following the steps. */
  readonly notes: readonly string[];
  readonly steps: readonly RouteStep[];
  /** The data steps that the rows may need, and that are not saved. */
  readonly needs?: Pick<RewriteArguments, "options" | "transformed">;
}

/** How a cluster is reached: on its storage, through its server, or through the service that hosts it. */
export type ClusterWay = "direct" | "served" | "hosted";

/** A graph in a cluster, with as much as is known of the ways to it. */
export interface ClusterLocation {
  readonly kind: "cluster";
  readonly id?: string;
  /** The folder of the cluster's cluster.yaml. */
  readonly config?: string;
  /** The schema was named alone, so cluster.yaml may give the graph another file. */
  readonly isFileAssumed?: boolean;
  /** The root of the cluster's storage. */
  readonly root?: string;
  /** The root is only the folder of its cluster.yaml, and nothing there shows that the data is there too. */
  readonly isRootAssumed?: boolean;
  /** Its cluster.yaml leads the engine to another root. */
  readonly isElsewhere?: boolean;
  /** The root is the one that a rebuild makes, on which no server runs yet. */
  readonly isNewRoot?: boolean;
  /** The ids of the cluster's other graphs, if they are known. */
  readonly others?: readonly string[];
  /** The live cluster may have graphs that the plan does not know of. */
  readonly isUnlisted?: boolean;
  /** How the plan reached the live graph. */
  readonly way?: ClusterWay;
  /** Its server's address, or up to 0.13 the server's name. */
  readonly server?: string;
  /** The registered name by which the plan reached it. */
  readonly name?: string;
}

export type GraphLocation =
  { readonly kind: "standalone"; readonly args?: readonly string[] } | ClusterLocation;

/** The options as the user gave them, which a next step repeats. They leave out whatever is a default. */
export interface GivenOptions {
  readonly proposed: readonly string[];
  readonly accepted: readonly string[];
  /** The options that name a graph for `migrate`, if the command or the project file names one. */
  readonly live: readonly string[] | undefined;
  /** The gate and the other options that only the commands which judge a plan take. */
  readonly judging: readonly string[];
}

/** What a route's commands must name. Arguments are as the user gave them. */
export interface RouteArguments {
  /** The name that this program goes by. */
  readonly program: string;
  /** The options that name the proposed schema. */
  readonly proposed: readonly string[];
  /** The options that name the accepted schema. */
  readonly accepted: readonly string[];
  /** The options that name the queries. */
  readonly queries?: readonly string[];
  /** This is missing in the library, where no user gives options. */
  readonly given?: GivenOptions;
  /** The environment whose schema is the accepted one. */
  readonly environment?: string;
  readonly location: GraphLocation;
  /** What each of the engine's commands must be given, such as its operator's configuration. */
  readonly engineFlags?: readonly string[];
  /** Who writes, where the engine does not learn that from a token. */
  readonly actor?: string;
  /** The accepted schema is that of a git branch, which says nothing of what any graph has. */
  readonly isFromBranch?: boolean;
  /** The accepted schema is a snapshot, so the route ends by taking the next. */
  readonly keepsSnapshots?: boolean;
}

export const DEFAULT_PROGRAM = "omnigraph";

/** The name that reaches the planner even if the engine's `omnigraph` comes first on the PATH. */
export const PLANNER_PROGRAM = "omnigraph-plan";
