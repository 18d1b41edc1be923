// What a route does, as data that a program can run. Sentences and commands are made from it.
import type { Pair } from "../../diff/index.js";
import type { Schema } from "../../language/index.js";
import type { Backfill } from "../changes/catalogue/rule.js";
import type { Change } from "../changes/change.js";
import type { RewriteOption } from "./rewrite-options.js";

/** The engine's arguments for one graph, in the chosen release's syntax. */
export type GraphArguments = readonly string[];

/** Work on the stored rows that some changes ask for. */
export interface BackfillTask {
  readonly backfill: Backfill;
  readonly changes: readonly Change[];
  /** Whose names the graph has at that point. */
  readonly side: keyof Pair<Schema>;
}

/** What only a person can do. */
export type ManualTask =
  | { readonly task: "deduplicate"; readonly work: BackfillTask }
  | { readonly task: "write-transform"; readonly file: string; readonly changes: readonly Change[] }
  | { readonly task: "place-stage"; readonly stage: number; readonly file: string }
  | { readonly task: "split-load" | "switch-over" };

export type RouteAction = Readonly<
  | { action: "respell"; schema: string; leftOver: number }
  | { action: "export"; graph: GraphArguments; file: string; purpose: "backup" | "rebuild" }
  | { action: "stage"; folder: string }
  | {
      action: "convert";
      data: string;
      out: string;
      options: readonly RewriteOption[];
      transform?: string;
    }
  | { action: "init"; schema: string; path: string }
  | { action: "load"; mode: "merge"; graph: GraphArguments; file: string; work: BackfillTask }
  | {
      action: "load";
      mode: "overwrite";
      graph: GraphArguments;
      file: string;
      /** The file's size, once it is written. */
      bytes?: number;
      /** The engine's limit, if it must be raised. */
      maxBytes?: number;
    }
  | {
      action: "apply";
      graph: GraphArguments;
      schema: string;
      purpose: "whole" | "first-stage" | "last-stage" | "removal";
      dropsLast?: boolean;
    }
  | { action: "embed"; work: BackfillTask }
  | { action: "accept" }
  | ({ action: "manual" } & ManualTask)
>;

export type ActionOf<Name extends RouteAction["action"]> = Extract<RouteAction, { action: Name }>;
