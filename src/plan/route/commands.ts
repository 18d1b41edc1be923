// The command of each action, in the chosen release's syntax.
import {
  applyArguments,
  EMBED_MODEL,
  embedArguments,
  initArguments,
  loadArguments,
  NEWEST,
  type Release,
} from "../../engine/index.js";
import { flag, operand, type Command } from "../../support/index.js";
import type { Engine } from "../steps/predict.js";
import type { ActionOf, ManualTask, RouteAction } from "./actions.js";
import type { ClusterLocation } from "./route.js";
import type { RouteTarget } from "./target.js";

/** The words that the user must replace, and what each stands for. */
export const PLACEHOLDERS = {
  GRAPH: "the graph's path or name",
  CLUSTER: "the folder of its cluster.yaml",
  NAME: "the name under which the engine knows the cluster",
  URL: "the server's address",
  ID: "the graph's id in its cluster",
  ACTOR: "your name",
  ACCEPTED: "a file that holds the accepted schema",
  VALUE: "a value of your choice",
} as const;

const releaseOption = ({ release, detected = release }: Engine): string[] =>
  release === NEWEST && detected === release ? [] : ["--engine", release.name];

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

function clusterApplyArguments(
  { config = "CLUSTER", server, target = "NAME" }: ClusterLocation,
  release: Release,
): string[] {
  const way = {
    "by-restart": [],
    "by-server": flag("--server", server),
    "by-target": ["--target", target],
  };
  return ["cluster", "apply", ...way[release.clusterApply], "--config", config];
}

type EngineAction = ActionOf<"export" | "embed" | "init" | "load" | "apply" | "optimize">;

function engineArguments(
  step: EngineAction,
  { routeArguments: { location }, engine }: RouteTarget,
): readonly string[] {
  switch (step.action) {
    case "export":
      return ["export", ...step.graph];
    case "embed":
      return embedArguments(step);
    case "init":
      return initArguments(step.schema, step.path);
    case "load":
      return loadArguments(step, step.graph);
    case "optimize":
      return ["optimize", ...step.graph];
    case "apply":
      if (location.kind === "cluster") return clusterApplyArguments(location, engine.release);
      return applyArguments(step.schema, step.graph, engine.allowDataLoss);
  }
}

function engineCommand(step: EngineAction, target: RouteTarget): Command {
  const model = step.action === "embed" ? step.run.model : undefined;
  const environment = model === undefined ? [] : ["env", `${EMBED_MODEL}=${model}`];
  const flags = target.routeArguments.engineFlags ?? [];
  const words = [...environment, "omnigraph", ...engineArguments(step, target), ...flags];
  return step.action === "export" ? { words, into: step.file } : { words };
}

function manualCommand(step: ManualTask, target: RouteTarget): Command | undefined {
  if (step.task === "place-stage") return { words: ["cp", step.file, operand(target.schema)] };
  if (step.task === "start-transform")
    return planningCommand("transform", target, ["--out", step.file]);
  if (step.task !== "approve-removal") return undefined;
  const { id = "ID", config = "CLUSTER", actor = "ACTOR" } = step.cluster;
  return {
    words: ["omnigraph", "cluster", "approve", `graph.${id}`, "--config", config, "--as", actor],
  };
}

function acceptCommand({ graphId }: ActionOf<"accept">, target: RouteTarget): Command {
  const { words } = planningCommand("accept", target);
  return {
    words: words.map((word, index) => (words[index - 1] === "--graph" ? (graphId ?? word) : word)),
  };
}

export function commandOf(step: RouteAction, target: RouteTarget): Command | undefined {
  switch (step.action) {
    case "respell": {
      const check = [target.routeArguments.program, "schema", "check", "--fix"];
      return { words: [...check, operand(step.schema), ...releaseOption(target.engine)] };
    }
    case "rename":
      return planningCommand("rename", target, target.routeArguments.queries);
    case "stage":
      return planningCommand("stage", target, ["--out", step.folder]);
    case "convert":
      return planningCommand("rewrite", target, [
        ...["--data", step.data, "--out", step.out],
        ...(step.backfill ? ["--backfill"] : []),
        ...step.options.flat(),
        ...flag("--transform", step.transform),
      ]);
    case "accept":
      return acceptCommand(step, target);
    case "manual":
      return manualCommand(step, target);
    default:
      return engineCommand(step, target);
  }
}
