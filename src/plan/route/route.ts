// The way from the accepted schema to the proposed one.
import type { Command } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { RouteAction } from "./actions.js";

export type RouteKind = "none" | "apply" | "staged" | "rebuild";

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
  /** What to know before the first step. */
  readonly notes: readonly string[];
  readonly steps: readonly RouteStep[];
}

/** What a route's commands must name. Arguments are as the user gave them. */
export interface RouteArguments {
  /** The name that this program goes by. */
  readonly program: string;
  /** The options by which it finds the proposed schema. */
  readonly proposed: readonly string[];
  /** The options by which it finds the accepted one. */
  readonly accepted: readonly string[];
  /** The engine's arguments for the graph, as far as they are known. */
  readonly graph?: readonly string[];
  /** The graph is in a cluster, which is declared in the folder `config` if that is known. */
  readonly cluster?: { readonly config?: string };
  /** The accepted schema is a snapshot, so the route ends by taking the next. */
  readonly keepsSnapshots?: boolean;
}

export const DEFAULT_PROGRAM = "omnigraph";
