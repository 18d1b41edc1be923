// The command of each action, in the chosen release's syntax.
import {
  applyArguments,
  EMBED_MODEL,
  embedArguments,
  initArguments,
  loadArguments,
  NEWEST,
} from "../../engine/index.js";
import { flag, operand, PLACEHOLDERS, type Command } from "../../support/index.js";
import type { Engine } from "../steps/predict.js";
import type { ActionOf, ManualTask, RouteAction } from "./actions.js";
import { rootArguments, serverArguments, wayTo } from "./cluster.js";
import { forWholeCluster } from "./next-commands.js";
import type { ClusterLocation } from "./route.js";
import { againstGraph, isServed, type RouteTarget } from "./target.js";

const releaseOption = ({ release, detected = release }: Engine): string[] =>
  release === NEWEST && detected === release ? [] : ["--engine", release.name];

/** Makes one of this program's commands for a route. It names both schemas, so that it still works later. */
export function planningCommand(
  name: string,
  { routeArguments: { program, proposed, accepted }, engine }: RouteTarget,
  own: readonly string[] = [],
): Command {
  return {
    words: [program, "schema", name, ...proposed, ...accepted, ...releaseOption(engine), ...own],
  };
}

/** An earlier release writes to whichever root the folder's cluster.yaml leads to. */
const folderToApply = (cluster: ClusterLocation, { engine }: RouteTarget): string =>
  cluster.isElsewhere && engine.release.clusterApply !== "by-target"
    ? PLACEHOLDERS.CLUSTER_COPY
    : (cluster.config ?? PLACEHOLDERS.CLUSTER);

function clusterApplyArguments(cluster: ClusterLocation, target: RouteTarget): string[] {
  const { release } = target.engine;
  const onStorage = release.clusterApply === "by-target" ? rootArguments(cluster, release) : [];
  const way = isServed("apply", target) ? serverArguments(cluster, release) : onStorage;
  return ["cluster", "apply", ...way, "--config", folderToApply(cluster, target)];
}

type EngineAction = ActionOf<"export" | "embed" | "init" | "load" | "apply" | "optimize">;

function engineArguments(step: EngineAction, target: RouteTarget): readonly string[] {
  const { location } = target.routeArguments;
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
      if (location.kind === "cluster") return clusterApplyArguments(location, target);
      return applyArguments(step.schema, step.graph, target.engine.allowDataLoss);
  }
}

/** A server takes the actor from the token. A cluster that has a lock wants one for each direct apply. */
function actorOf({ action }: EngineAction, target: RouteTarget): string | undefined {
  const { actor, location } = target.routeArguments;
  const { optimizesAsActor, keepsClusterLock } = target.engine.release;
  const takesActor =
    action === "apply" || action === "load" || (action === "optimize" && optimizesAsActor);
  if (!takesActor || isServed(action, target)) return undefined;
  const needsActor =
    action === "apply" && location.kind === "cluster" && keepsClusterLock.length > 0;
  return actor ?? (needsActor ? PLACEHOLDERS.ACTOR : undefined);
}

const engineWords = (args: readonly string[], { routeArguments }: RouteTarget): string[] => [
  ...["omnigraph", ...args, ...(routeArguments.engineFlags ?? [])],
];

export const engineCommandOf = (args: readonly string[], target: RouteTarget): Command => ({
  words: engineWords(args, target),
});

function engineCommand(step: EngineAction, target: RouteTarget): Command {
  const model = step.action === "embed" ? step.run.model : undefined;
  const environment = model === undefined ? [] : ["env", `${EMBED_MODEL}=${model}`];
  const args = [...engineArguments(step, target), ...flag("--as", actorOf(step, target))];
  const words = [...environment, ...engineWords(args, target)];
  return step.action === "export" ? { words, into: step.file } : { words };
}

/** Makes the command that shows the id of the lock that is held. */
export const statusCommand = (cluster: ClusterLocation, target: RouteTarget): Command => ({
  words: engineWords(
    ["cluster", "status", ...rootArguments(cluster, target.engine.release), "--json"],
    target,
  ),
});

export const isHosted = ({ routeArguments: { location }, engine }: RouteTarget): boolean =>
  location.kind === "cluster" && wayTo(location, engine.release) === "hosted";

export function clusterMigrationCommand(
  { way, name, config = PLACEHOLDERS.CLUSTER }: ClusterLocation,
  { routeArguments: { program, accepted } }: RouteTarget,
  own: readonly string[],
): Command {
  const isLive = way === "direct" || (way === "served" && name !== undefined);
  const source = isLive ? accepted : way === "served" ? ["--target", PLACEHOLDERS.ROOT] : [];
  return {
    words: [program, "schema", "migrate", "--config", config, ...source, ...own],
  };
}

function manualCommand(step: ManualTask, target: RouteTarget): Command | undefined {
  switch (step.task) {
    case "place-stage":
      return { words: ["cp", step.file, operand(target.schema)] };
    case "migrate":
      return step.cluster.way === "hosted"
        ? undefined
        : clusterMigrationCommand(step.cluster, target, [
            ...flag("--graph", step.others ? undefined : step.cluster.id),
            ...flag("--to", step.to),
          ]);
    case "start-transform":
      return planningCommand("transform", target, ["--out", step.file]);
    case "unlock": {
      const root = rootArguments(step.cluster, target.engine.release);
      return {
        words: engineWords(["cluster", "force-unlock", PLACEHOLDERS.LOCK_ID, ...root], target),
      };
    }
    case "import-root":
      return {
        words: engineWords(
          ["cluster", "import", "--config", step.cluster.config ?? PLACEHOLDERS.CLUSTER],
          target,
        ),
      };
    case "approve-removal": {
      const { id = PLACEHOLDERS.ID } = step.cluster;
      const config = folderToApply(step.cluster, target);
      const { actor = PLACEHOLDERS.ACTOR } = target.routeArguments;
      return {
        words: engineWords(
          ["cluster", "approve", `graph.${id}`, "--config", config, "--as", actor],
          target,
        ),
      };
    }
    default:
      return undefined;
  }
}

function acceptCommand({ graphId, isWhole }: ActionOf<"accept">, target: RouteTarget): Command {
  const { words } = planningCommand("accept", target);
  // Only the record of the whole cluster takes the new root.
  if (isWhole) return forWholeCluster({ words });
  return {
    words: words.map((word, index) => (words[index - 1] === "--graph" ? (graphId ?? word) : word)),
  };
}

export function commandOf(step: RouteAction, target: RouteTarget): Command | undefined {
  switch (step.action) {
    case "respell": {
      const check = [target.routeArguments.program, "schema", "check", "--fix"];
      return { words: [...check, operand(step.schema), "--engine", target.engine.release.name] };
    }
    case "rename":
      return planningCommand("rename", target, target.routeArguments.queries);
    case "stage":
      return planningCommand("stage", againstGraph(target), ["--out", step.folder]);
    case "convert":
      return planningCommand("rewrite", againstGraph(target), [
        ...["--data", step.data, "--out", step.out],
        ...(step.backfill ? ["--backfill"] : []),
        ...step.options.flat(),
        ...flag("--transform", step.transform),
      ]);
    case "accept":
      return acceptCommand(step, target);
    case "manual":
      return manualCommand(step, target);
    case "apply":
      return isHosted(target) ? undefined : engineCommand(step, target);
    default:
      return engineCommand(step, target);
  }
}
