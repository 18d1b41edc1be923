// How a converted file gets into a graph.
import type { ActionOf, GraphArguments, RouteAction } from "./actions.js";
import type { EmbedRun } from "../migration/embeddings.js";

/** The output of a rewrite, as far as it is known. */
export interface Converted {
  readonly out: string;
  readonly runs: readonly EmbedRun[];
  /** The files to load instead of the output, if the output is too large for one load. */
  readonly pieces?: readonly string[];
  /** The size limit that the load needs, if the release can raise its limit. */
  readonly maxBytes?: number;
}

export const besideOutput = (out: string, ending: string): string =>
  `${out.replace(/\.jsonl$/, "")}.${ending}`;

export const specPath = (out: string, index: number): string =>
  besideOutput(out, `embed-${index + 1}.json`);

/** The name of a file once the first `count` runs have filled in their vectors. */
const afterRuns = (file: string, count: number): string =>
  count === 0 ? file : besideOutput(file, `embedded-${count}.jsonl`);

export const embedActions = ({ out, runs, pieces = [out] }: Converted): RouteAction[] =>
  pieces.flatMap((file) =>
    runs.map((run, index) => ({
      action: "embed" as const,
      input: afterRuns(file, index),
      output: afterRuns(file, index + 1),
      spec: specPath(out, index),
      run,
    })),
  );

/** Only the first piece of a rebuild overwrites, because a second overwrite would erase the first. */
export function loadActions(
  { out, runs, pieces = [out], maxBytes }: Converted,
  graph: GraphArguments,
  purpose: ActionOf<"load">["purpose"],
): RouteAction[] {
  return pieces.map((file, index) => ({
    action: "load",
    mode: purpose === "rebuild" && index === 0 ? "overwrite" : "merge",
    graph,
    file: afterRuns(file, runs.length),
    purpose,
    maxBytes,
    piece: pieces.length > 1 ? [index + 1, pieces.length] : undefined,
  }));
}
