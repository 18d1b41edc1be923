// The command of each action, in the chosen release's syntax.
import { NEWEST } from "../../engine/index.js";
import { flag, operand, type Command } from "../../support/index.js";
import type { Engine } from "../steps/predict.js";
import type { ActionOf, RouteAction } from "./actions.js";
import type { RouteTarget } from "./target.js";

/** The words that the user must replace, and what each stands for. */
export const PLACEHOLDERS = {
  GRAPH: "the graph's path or name",
  CLUSTER: "the folder of its cluster.yaml",
  ACCEPTED: "a file that holds the accepted schema",
  VALUE: "a value of your choice",
} as const;

const engineCommand = (...words: readonly string[]): Command => ({
  words: ["omnigraph", ...words],
});

const releaseOption = ({ release }: Engine): string[] =>
  release === NEWEST ? [] : ["--engine", release.name];

/** One of this program's commands, on the same two schemas. */
export function planningCommand(
  name: string,
  { routeArguments: { program, proposed, accepted }, engine }: RouteTarget,
  own: readonly string[] = [],
): Command {
  return {
    words: [program, "schema", name, ...proposed, ...accepted, ...releaseOption(engine), ...own],
  };
}

function applyCommand({ schema, graph }: ActionOf<"apply">, target: RouteTarget): Command {
  const { cluster } = target.routeArguments;
  if (cluster) return engineCommand("cluster", "apply", "--config", cluster.config ?? "CLUSTER");
  const flags = target.engine.allowDataLoss ? ["--allow-data-loss"] : [];
  return engineCommand("schema", "apply", "--schema", operand(schema), ...graph, ...flags);
}

function loadCommand(load: ActionOf<"load">): Command {
  const { mode, file, graph } = load;
  const limit = "maxBytes" in load && load.maxBytes;
  const settings = limit ? ["--set", `write_max_bytes=${limit}`] : [];
  return engineCommand("load", "--mode", mode, "--data", operand(file), ...graph, ...settings);
}

export function commandOf(step: RouteAction, target: RouteTarget): Command | undefined {
  switch (step.action) {
    case "respell": {
      const check = [target.routeArguments.program, "schema", "check", "--fix"];
      return { words: [...check, operand(step.schema), ...releaseOption(target.engine)] };
    }
    case "export":
      return { ...engineCommand("export", ...step.graph), into: step.file };
    case "stage":
      return planningCommand("stage", target, ["--out", step.folder]);
    case "convert":
      return planningCommand("rewrite", target, [
        ...["--data", step.data, "--out", step.out],
        ...step.options.flat(),
        ...flag("--transform", step.transform),
      ]);
    case "init":
      return engineCommand("init", "--schema", operand(step.schema), step.path);
    case "load":
      return loadCommand(step);
    case "apply":
      return applyCommand(step, target);
    case "accept":
      return planningCommand("accept", target);
    case "embed":
      return undefined;
    case "manual":
      return step.task === "place-stage"
        ? { words: ["cp", step.file, operand(target.schema)] }
        : undefined;
  }
}
