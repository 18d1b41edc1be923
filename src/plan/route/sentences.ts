// The sentence of each action.
import { firstRelease } from "../../engine/index.js";
import { entityName } from "../../language/index.js";
import { clip, counted, listed } from "../../support/index.js";
import type { ActionOf, ManualTask, RouteAction } from "./actions.js";
import { backfillSentence } from "./backfills.js";
import { commandOf } from "./commands.js";
import type { RouteStep } from "./route.js";
import type { RouteTarget } from "./target.js";

const ONE_BRANCH = "The graph must have no branch but main.";
const OVER_LIMIT = "The file is over the engine's limit of 32 MiB a load";

function applySentence({ purpose, dropsLast }: ActionOf<"apply">): string {
  const kept = dropsLast ? ", and nothing is dropped yet" : "";
  return {
    whole: `Apply the schema. ${ONE_BRANCH}`,
    "first-stage": `Apply stage 1: what will be required is optional${kept}. ${ONE_BRANCH}`,
    "last-stage": "Apply stage 2, which is the proposed schema.",
    removal: "Apply the cluster's configuration.",
  }[purpose];
}

function manualSentence(step: ManualTask, { routeArguments, engine }: RouteTarget): string {
  switch (step.task) {
    case "deduplicate":
      return backfillSentence(step.work);
    case "write-transform": {
      const subjects = new Set(step.changes.map(({ entity }) => clip(entityName(entity), 100)));
      return `Write ${step.file}. Its default export takes a row and returns it, with ${listed([...subjects])} made to fit.`;
    }
    case "place-stage":
      return `Put stage ${step.stage} in the place of the cluster's file.`;
    case "split-load":
      return `${OVER_LIMIT}, which ${engine.release.name} cannot raise. Split it into pieces of at most 8,192 lines and 32 MiB, and load them in order with --mode append: the nodes come first. From ${firstRelease(({ raisesLoadLimit }) => raisesLoadLimit)}, pass --set write_max_bytes=N instead.`;
    case "switch-over":
      return `Point ${routeArguments.cluster ? "the cluster" : "whatever uses the graph"} at the new one. Keep the old one until you have checked it.`;
  }
}

export function sentenceOf(step: RouteAction, target: RouteTarget): string {
  switch (step.action) {
    case "respell": {
      const rest = ` Then mend by hand the ${counted(step.leftOver, "warning")} that this leaves.`;
      return `Respell the file so that engine ${target.engine.release.name} reads it.${step.leftOver > 0 ? rest : ""}`;
    }
    case "export":
      return step.purpose === "backup"
        ? "Keep a copy of the data, since some is discarded."
        : "Stop all writes, and export the graph. This takes main only, so first merge any branch that you need.";
    case "stage":
      return "Write the two stages.";
    case "convert":
      return "Convert the export. If a row does not fit, this names it and writes nothing.";
    case "init":
      return "Create the new graph.";
    case "load":
      if (step.mode === "merge") return backfillSentence(step.work);
      if (step.maxBytes) return `Load the rows. ${OVER_LIMIT}, so raise that.`;
      return step.bytes === undefined ? "Load the converted rows." : "Load the rows.";
    case "apply":
      return applySentence(step);
    case "embed":
      return backfillSentence(step.work);
    case "accept":
      return "Record the schema as accepted.";
    case "manual":
      return manualSentence(step, target);
  }
}

export const toRouteSteps = (actions: readonly RouteAction[], target: RouteTarget): RouteStep[] =>
  actions.map((action) => ({
    ...action,
    description: sentenceOf(action, target),
    command: commandOf(action, target),
  }));
