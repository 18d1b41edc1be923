// The steps of each kind of route.
import { discardsData } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { entityName } from "../schema/model.js";
import { operand } from "../text/shell.js";
import { clip, counted, listed } from "../text/words.js";
import { deduplicateSteps, embedSteps, fillSteps, requiredEdgeSteps } from "./backfills.js";
import {
  applyCommand,
  CONVERTED_FILE,
  EXPORT_FILE,
  exportCommand,
  fixCommand,
  initCommand,
  mergeCommand,
  overwriteCommand,
  planningCommand,
  type Context,
} from "./commands.js";
import { rewriteNeeds, TRANSFORM_FILE } from "./rewrite-options.js";
import type { RouteStep } from "./route.js";
import type { Stages } from "./stages.js";

const STAGE_FOLDER = "stages";
const ONE_BRANCH = "The graph must have no branch but main.";

export function respellSteps({ schemas }: Comparison, context: Context): RouteStep[] {
  const faults = schemas.after.findings.filter(({ level }) => level === "refused");
  if (faults.length === 0) return [];
  const manual = new Set(faults.filter(({ edits }) => !edits).map(({ start }) => start)).size;
  const rest =
    manual > 0 ? ` Then mend by hand the ${counted(manual, "warning")} that this leaves.` : "";
  return [
    {
      description: `Respell the file so that engine ${context.engine.release.name} reads it.${rest}`,
      command: fixCommand(context),
    },
  ];
}

export function backupSteps({ changes }: Comparison, context: Context): RouteStep[] {
  return changes.some(discardsData)
    ? [
        {
          description: "Keep a copy of the data, since some is discarded.",
          command: exportCommand(context),
        },
      ]
    : [];
}

const withMerge = (steps: readonly RouteStep[], context: Context): RouteStep[] =>
  steps.map((step) => ({ ...step, command: mergeCommand(context) }));

export function applySteps(comparison: Comparison, context: Context): RouteStep[] {
  const { changes } = comparison;
  return [
    ...withMerge(fillSteps(changes, "before"), context),
    ...deduplicateSteps(changes, "before"),
    ...backupSteps(comparison, context),
    { description: `Apply the schema. ${ONE_BRANCH}`, command: applyCommand(context) },
    ...withMerge(requiredEdgeSteps(changes, "after"), context),
    ...embedSteps(changes, "after"),
  ];
}

/** A cluster applies the file that it declares, so each stage takes that file's place in turn. */
function stageSteps(number: number, description: string, context: Context): RouteStep[] {
  const file = `${STAGE_FOLDER}/${number}.pg`;
  const apply = { description, command: applyCommand(context, file) };
  if (!context.site.cluster) return [apply];
  const copy = { words: ["cp", file, operand(context.schema)] };
  return [
    { description: `Put stage ${number} in the place of the cluster's file.`, command: copy },
    apply,
  ];
}

export function stagedSteps(
  comparison: Comparison,
  { dropsLast }: Stages,
  context: Context,
): RouteStep[] {
  const { changes } = comparison;
  const backup = backupSteps(comparison, context);
  const kept = dropsLast ? ", and nothing is dropped yet" : "";
  return [
    {
      description: "Write the two stages.",
      command: planningCommand("stage", context, ["--out", STAGE_FOLDER]),
    },
    ...deduplicateSteps(changes, "before"),
    ...(dropsLast ? [] : backup),
    ...stageSteps(
      1,
      `Apply stage 1: what will be required is optional${kept}. ${ONE_BRANCH}`,
      context,
    ),
    ...withMerge(fillSteps(changes, "after"), context),
    ...(dropsLast ? backup : []),
    ...stageSteps(2, "Apply stage 2, which is the proposed schema.", context),
    ...embedSteps(changes, "after"),
  ];
}

function convertSteps(comparison: Comparison, context: Context): RouteStep[] {
  const { options, transformed } = rewriteNeeds(comparison);
  const subjects = [...new Set(transformed.map(({ entity }) => clip(entityName(entity), 100)))];
  const transform = subjects.length > 0 ? ["--transform", TRANSFORM_FILE] : [];
  const writing = `Write ${TRANSFORM_FILE}. Its default export takes a row and returns it, with ${listed(subjects)} made to fit.`;
  return [
    ...(subjects.length > 0 ? [{ description: writing }] : []),
    {
      description: "Convert the export. If a row does not fit, this names it and writes nothing.",
      command: planningCommand("rewrite", context, [
        "--data",
        EXPORT_FILE,
        "--out",
        CONVERTED_FILE,
        ...options.flat(),
        ...transform,
      ]),
    },
  ];
}

export function rebuildSteps(comparison: Comparison, context: Context): RouteStep[] {
  const users = context.site.cluster ? "the cluster" : "whatever uses the graph";
  return [
    {
      description:
        "Stop all writes, and export the graph. This takes main only, so first merge any branch that you need.",
      command: exportCommand(context),
    },
    ...convertSteps(comparison, context),
    { description: "Create the new graph.", command: initCommand(context) },
    { description: "Load the converted rows.", command: overwriteCommand(context, CONVERTED_FILE) },
    ...embedSteps(comparison.changes, "after"),
    { description: `Point ${users} at the new one. Keep the old one until you have checked it.` },
  ];
}

export const acceptSteps = (context: Context): RouteStep[] =>
  context.site.keepsSnapshots
    ? [
        {
          description: "Record the schema as accepted.",
          command: planningCommand("accept", context, []),
        },
      ]
    : [];
