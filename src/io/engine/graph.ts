// Asks the engine about one graph.
import type { Release } from "../../engine/index.js";
import { fieldAt, InputError, parseJson, textAt } from "../../support/index.js";
import type { EngineProgram } from "./program.js";
import { askEngine } from "./run.js";

export interface EngineGraph {
  readonly engine: EngineProgram;
  readonly release: Release;
  /** The arguments that pick the graph, with the engine's own flags. */
  readonly args: readonly string[];
  readonly timeoutSeconds: number;
}

function askAbout({ engine, args, timeoutSeconds }: EngineGraph, ...command: string[]): unknown {
  const answer = askEngine(engine, [...command, ...args, "--json"], timeoutSeconds);
  if (!answer.ok)
    throw new InputError(
      `The engine's "${command.slice(0, 2).join(" ")}" failed ${answer.failure}`,
    );
  return parseJson(answer.output);
}

const unexpected = (field: string): InputError =>
  new InputError(`The engine answered without "${field}", so the graph's state is not known.`);

/** More than any one step makes. */
const MOST_COMMITS = 20;

/** The ids of main's newest commits, the head first. */
export function newestCommits(graph: EngineGraph): [string, ...string[]] {
  const limit = graph.release.limitsCommits ? ["--limit", String(MOST_COMMITS)] : [];
  const commits = fieldAt(
    askAbout(graph, "commit", "list", "--branch", "main", ...limit),
    "commits",
  );
  const [head, ...rest] = (Array.isArray(commits) ? commits : []).flatMap(
    (commit) => textAt(commit, "graph_commit_id") ?? [],
  );
  if (head === undefined) throw unexpected("commits");
  return [head, ...rest];
}

export function otherBranches(graph: EngineGraph): string[] {
  const branches = fieldAt(askAbout(graph, "branch", "list"), "branches");
  if (!Array.isArray(branches)) throw unexpected("branches");
  return branches.map(String).filter((name) => name !== "main");
}

export function shownSchema(graph: EngineGraph): string {
  const text = textAt(askAbout(graph, "schema", "show"), "schema_source");
  if (text === undefined) throw unexpected("schema_source");
  return text;
}
