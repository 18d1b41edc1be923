// What a route does, as data that a program can run. Sentences and commands are made from it.
import type { Change, RewriteOption } from "../changes/change.js";
import type { EmbedRun } from "../migration/embeddings.js";
import type { ClusterLocation } from "./route.js";

/** The engine's arguments for one graph, in the chosen release's syntax. */
export type GraphArguments = readonly string[];

/** What only a person can do. */
export type ManualTask =
  | { readonly task: "deduplicate"; readonly changes: readonly Change[] }
  | { readonly task: "start-transform"; readonly file: string }
  | { readonly task: "write-transform"; readonly file: string; readonly changes: readonly Change[] }
  | { readonly task: "place-stage"; readonly stage: number; readonly file: string }
  | {
      readonly task:
        "declare-graph" | "declare-root" | "import-root" | "approve-removal" | "stop-server";
      readonly cluster: ClusterLocation;
    }
  | {
      readonly task: "unlock";
      readonly cluster: ClusterLocation;
      readonly holder: "server" | "apply" | "write";
    }
  | {
      readonly task: "migrate";
      readonly cluster: ClusterLocation;
      /** The other graphs that change, or undefined if they are not planned. */
      readonly others: readonly string[] | undefined;
      /** The new root, if a graph needs a rebuild. */
      readonly to: string | undefined;
    }
  | { readonly task: "mend-queries"; readonly names: readonly string[] }
  | {
      readonly task:
        "restart" | "start-server" | "switch-over" | "copy-others" | "do-without-optimize";
    };

export type RouteAction = Readonly<
  | { action: "rename" }
  | { action: "respell"; schema: string; leftOver: number }
  | {
      action: "export";
      graph: GraphArguments;
      file: string;
      purpose: "backup" | "backfill" | "rebuild" | "other-graph";
    }
  | { action: "stage"; folder: string }
  | {
      action: "convert";
      data: string;
      out: string;
      options: readonly RewriteOption[];
      transform?: string;
      /** The changes that need rows written, if only those rows are wanted. */
      backfill?: readonly Change[];
    }
  | { action: "embed"; input: string; output: string; spec: string; run: EmbedRun }
  | { action: "init"; schema: string; path: string }
  | {
      action: "load";
      mode: "merge" | "overwrite";
      graph: GraphArguments;
      file: string;
      purpose: "backfill" | "rebuild" | "batch" | "other-graph";
      piece?: readonly [number: number, of: number];
      /** The engine's limit, if it must be raised. */
      maxBytes?: number;
    }
  | {
      action: "apply";
      graph: GraphArguments;
      schema: string;
      purpose: "whole" | "first-stage" | "last-stage" | "new-graph" | "removal";
      dropsLast?: boolean;
    }
  | { action: "optimize"; graph: GraphArguments; purpose: "new-graph" | "changed-graph" }
  /** `graphId` replaces the graph's id, and `isWhole` leaves it out. */
  | { action: "accept"; graphId?: string; isWhole?: boolean }
  | ({ action: "manual" } & ManualTask)
>;

export type ActionOf<Name extends RouteAction["action"]> = Extract<RouteAction, { action: Name }>;
