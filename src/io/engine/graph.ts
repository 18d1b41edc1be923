// The operations that a migration needs from a graph, and their implementation for a standalone graph through
// the engine's program.
import { applyArguments, loadArguments, type Load, type Release } from "../../engine/index.js";
import {
  clip,
  fieldAt,
  flag,
  InputError,
  operand,
  parseJson,
  textAt,
} from "../../support/index.js";
import type { Execution } from "./execute.js";

export interface Commit {
  readonly id: string;
  /** True if the engine made this commit to recover from a write that was killed. */
  readonly isRecovery: boolean;
}

export interface ShownSchema {
  readonly text: string;
  /** Whether the graph has the older system column names. It is undefined if the engine does not say. */
  readonly olderGraph: boolean | undefined;
}

/** A type whose indexes `optimize` did not build. */
export interface IndexGap {
  /** The type. It is undefined if the engine does not say which types it left out. */
  readonly entity?: string;
  /** True if the engine tried and failed, and false if it skipped the type. */
  readonly hasFailed: boolean;
  readonly reason: string;
}

export interface QueryCall {
  readonly file: string;
  readonly name: string;
  /** The query's parameters, as JSON. */
  readonly parameters: string;
  readonly env?: NodeJS.ProcessEnv;
}

export interface GraphDriver {
  schema(): Promise<ShownSchema>;
  /** Returns at least `count` of main's newest commits, if it has that many. The head comes first. */
  commits(count: number): Promise<readonly [Commit, ...Commit[]]>;
  /**
   * The number of rows of each type, keyed by entity. Returns undefined if the engine's answer has an unknown
   * form.
   */
  counts(): Promise<ReadonlyMap<string, number> | undefined>;
  /** Returns all branches except main. */
  branches(): Promise<string[]>;
  /** Exports the named types, or all if none is named. Without a file, it gives the text. */
  export(types: readonly string[], file?: string, branch?: string): Promise<string>;
  apply(schemaFile: string): Promise<void>;
  /** Gives the load's commit, if the engine names it. */
  load(load: Load): Promise<{ readonly id: string; readonly parent?: string } | undefined>;
  /** The release has no `optimize` for a graph in this kind of storage. */
  readonly lacksOptimize?: boolean;
  optimize(): Promise<readonly IndexGap[]>;
  /** Runs a read query, and gives the answer as JSON text. */
  query(call: QueryCall): Promise<string>;
}

/** Runs one of the engine's commands, with its own flags added, and gives the output. */
export type RunEngine = (args: readonly string[], execution?: Execution) => Promise<string>;

export interface GraphAccess {
  /** The arguments that pick the graph. */
  readonly args: readonly string[];
  /**
   * The arguments that pick the graph for `optimize`. They are undefined if the release cannot optimize this
   * graph.
   */
  readonly optimizeArgs: readonly string[] | undefined;
  readonly release: Release;
  readonly timeoutSeconds: number;
  readonly read: RunEngine;
  readonly write: RunEngine;
  readonly actor?: string;
  readonly allowDataLoss?: boolean;
}

const CONCURRENCY = "OMNIGRAPH_MAINTENANCE_CONCURRENCY";
const RECOVERY_ACTOR = "omnigraph:recovery";

export const unexpected = (field: string): InputError =>
  new InputError(`The engine's answer has no "${field}" field, so the graph's state is not known.`);

export function listAt(answer: unknown, field: string): unknown[] {
  const list = fieldAt(answer, field);
  if (!Array.isArray(list)) throw unexpected(field);
  return list;
}

/** Whether the graph has the older system column names. Returns undefined if the answer does not say. */
export function isOlderGraph(shown: unknown): boolean | undefined {
  const id = textAt(shown, "system_columns", "id");
  return id === undefined ? undefined : id === "id";
}

function countsIn(snapshot: unknown): Map<string, number> | undefined {
  const datasets = fieldAt(snapshot, "datasets");
  if (!Array.isArray(datasets)) return undefined;
  const counts = new Map<string, number>();
  for (const dataset of datasets) {
    const kind = textAt(dataset, "entity_kind");
    const name = textAt(dataset, "type_name");
    const rows = fieldAt(dataset, "entity_count");
    if ((kind !== "node" && kind !== "edge") || !name || typeof rows !== "number") return undefined;
    counts.set(`${kind}:${name}`, rows);
  }
  return counts;
}

const DONE_OUTCOMES: readonly unknown[] = ["optimized", "unchanged"];

/** A server's answer is the record of an operation, which holds the report as its outcome. */
function tablesIn(answer: unknown): unknown {
  const report = fieldAt(fieldAt(answer, "operation") ?? answer, "outcome") ?? answer;
  return fieldAt(report, "datasets") ?? fieldAt(report, "tables");
}

function gapsIn(answer: unknown, { optimizeHidesFailures }: Release): IndexGap[] {
  const tables = tablesIn(answer);
  if (!Array.isArray(tables) || tables.length === 0)
    return optimizeHidesFailures ? [{ hasFailed: false, reason: "its report cannot be read" }] : [];
  return tables.flatMap((table) => {
    const [entity, outcome, reason, error, skipped] = [
      "type_key",
      "outcome",
      "reason",
      "error",
      "skipped",
    ].map((field) => textAt(table, field));
    const hasFailed = outcome === "failed" || reason === "index_failed" || error !== undefined;
    const isStated = optimizeHidesFailures || outcome !== undefined;
    const isLeftOut = skipped !== undefined || (isStated && !DONE_OUTCOMES.includes(outcome));
    const words = clip(error ?? reason ?? skipped ?? outcome ?? "its outcome cannot be read", 200);
    return hasFailed || isLeftOut ? { entity, hasFailed, reason: words } : [];
  });
}

export function engineDriver(access: GraphAccess): GraphDriver {
  const { args, optimizeArgs, release, timeoutSeconds, read, write } = access;
  const ask = async (...command: string[]): Promise<unknown> =>
    parseJson(await read([...command, ...args, "--json"], { timeoutSeconds }));
  const asActor = [...flag("--as", access.actor), "--json"];
  return {
    async schema() {
      const shown = await ask("schema", "show");
      const text = textAt(shown, "schema_source");
      if (text === undefined) throw unexpected("schema_source");
      return { text, olderGraph: isOlderGraph(shown) };
    },
    async commits(count) {
      const limit = release.limitsCommits ? ["--limit", String(count)] : [];
      const listed = listAt(await ask("commit", "list", "--branch", "main", ...limit), "commits");
      const [head, ...rest] = listed.flatMap((commit) => {
        const id = textAt(commit, "graph_commit_id");
        const isRecovery = textAt(commit, "actor_id") === RECOVERY_ACTOR;
        return id === undefined ? [] : { id, isRecovery };
      });
      if (!head) throw unexpected("commits");
      return [head, ...rest];
    },
    counts: async () => countsIn(await ask("snapshot")),
    branches: async () =>
      listAt(await ask("branch", "list"), "branches")
        .map(String)
        .filter((name) => name !== "main"),
    export(types, into, branch) {
      // A branch's name may start with a hyphen.
      const picked = branch === undefined ? [] : [`--branch=${branch}`];
      const named = types.flatMap((name) => ["--type", name]);
      return read(["export", ...args, ...picked, ...named], { into });
    },
    async apply(schemaFile) {
      await write([...applyArguments(schemaFile, args, access.allowDataLoss), ...asActor]);
    },
    async load(load) {
      const output = await write([...loadArguments(load, args), ...asActor]);
      const commit = fieldAt(parseJson(output), "commit");
      const id = textAt(commit, "graph_commit_id");
      return id === undefined ? undefined : { id, parent: textAt(commit, "parent_commit_id") };
    },
    query: ({ file, name, parameters, env }) =>
      read(["query", name, "--query", operand(file), "--params", parameters, ...args, "--json"], {
        timeoutSeconds,
        env,
      }),
    lacksOptimize: optimizeArgs === undefined,
    async optimize() {
      // Release 0.10 indexes eight types at once from one small pool of memory, and fails on large ones.
      const env = { [CONCURRENCY]: process.env[CONCURRENCY] ?? "1" };
      const flags = release.optimizesAsActor ? asActor : ["--json"];
      const report = await write(["optimize", ...(optimizeArgs ?? args), ...flags], { env });
      return gapsIn(parseJson(report), release);
    },
  };
}
