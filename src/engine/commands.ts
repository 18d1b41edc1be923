// The arguments of the engine's commands, for a person who follows a route and for `schema migrate`.
import { operand } from "../support/index.js";
import { isRemote } from "./graph-arguments.js";

export interface Load {
  readonly mode: "merge" | "overwrite";
  readonly file: string;
  /** The engine's limit, if it must be raised. */
  readonly maxBytes?: number;
}

export function loadArguments({ mode, file, maxBytes }: Load, graph: readonly string[]): string[] {
  // The engine asks before it overwrites what is not on this machine.
  const isLocal = !graph.includes("--graph") && !graph.some(isRemote);
  return [
    ...["load", "--mode", mode, "--data", operand(file), ...graph],
    ...(maxBytes === undefined ? [] : ["--set", `write_max_bytes=${maxBytes}`]),
    ...(mode === "overwrite" && !isLocal ? ["--yes"] : []),
  ];
}

export const applyArguments = (
  schema: string,
  graph: readonly string[],
  allowDataLoss = false,
): string[] => [
  ...["schema", "apply", "--schema", operand(schema), ...graph],
  ...(allowDataLoss ? ["--allow-data-loss"] : []),
];

export const initArguments = (schema: string, path: string): string[] => [
  ...["init", "--schema", operand(schema), path],
];

export interface EmbedFiles {
  readonly input: string;
  readonly output: string;
  readonly spec: string;
}

export const embedArguments = ({ input, output, spec }: EmbedFiles): string[] => [
  ...["embed", "--input", operand(input), "--output", operand(output), "--spec", operand(spec)],
];

export const EMBED_MODEL = "OMNIGRAPH_EMBED_MODEL";
export const EMBED_PROVIDER = "OMNIGRAPH_EMBED_PROVIDER";
