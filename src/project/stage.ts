import { join } from "node:path";
import {
  alreadyExists,
  createFile,
  encode,
  isTaken,
  makeFolder,
  readBytes,
  refuseInputs,
  replaceFile,
} from "../io/index.js";
import {
  migrationOf,
  NO_DATA_STEPS,
  suggestedMigration,
  type Plan,
  type Stages,
} from "../plan/index.js";
import { describeForcing, savedStepsNotice } from "../report/index.js";
import { InputError, listed } from "../support/index.js";
import { onlyOne } from "./inputs/graph-input.js";
import type { Listener } from "./listener.js";
import { loadPlans } from "./plan.js";
import { refuseStuckSteps } from "./saved/pending.js";
import type { Settings } from "./settings/settings.js";
import { refuseUnfinished } from "./sources/unfinished.js";

export interface StageOptions {
  readonly out: string;
  readonly force?: boolean;
}

export interface StageFile {
  readonly file: string;
  readonly bytes: Buffer;
  readonly description: string;
}

function whyNot({ route: { kind, forcedBy, avoidedFrom }, engine, routeArguments }: Plan): string {
  const name = `engine ${engine.release.name}`;
  if (kind === "none") return "There are no changes to stage.";
  if (kind !== "rebuild")
    return `There is nothing to stage: ${name} makes every change in one apply.`;
  const causes = listed(forcedBy.map((change) => `"${describeForcing(change)}"`));
  const newer =
    avoidedFrom === undefined ? [] : [`Engine ${avoidedFrom} and later need no rebuild.`];
  return [
    `There is no staged route: ${name} needs a rebuild for ${causes}.`,
    ...newer,
    `"${routeArguments.program} schema plan" shows the steps of the rebuild.`,
  ].join(" ");
}

/**
 * Returns the stages of the route, or else the stages in which a transform could move data without a
 * rebuild.
 */
function stagesFor(plan: Plan): Stages | undefined {
  const [suggested] = suggestedMigration(plan, plan.saved);
  const migration =
    suggested.kind === "staged"
      ? suggested
      : migrationOf(plan, { ...NO_DATA_STEPS, hasTransform: true });
  return migration.kind !== "rebuild" && migration.timing.when === "between"
    ? migration.timing.stages
    : undefined;
}

/** Writes the files. Every path is checked before any file is written. */
function writeAll(
  files: readonly StageFile[],
  { schemas }: Plan,
  { out, force }: StageOptions,
): void {
  const due = files.filter(({ file, bytes }) => !(isTaken(file) && readBytes(file).equals(bytes)));
  for (const { file } of due) {
    refuseInputs(file, [schemas.before.source.name, schemas.after.source.name]);
    if (!force && isTaken(file)) throw alreadyExists(file);
  }
  makeFolder(out);
  for (const { file, bytes } of due) {
    if (force) replaceFile(file, bytes);
    else if (!createFile(file, bytes)) throw alreadyExists(file);
  }
}

/** Writes the schemas of a staged migration, unless the gate stops it. */
export async function writeStages(
  options: StageOptions,
  settings: Settings,
  listener: Listener,
): Promise<{ readonly stopped: Plan } | { readonly files: readonly StageFile[] }> {
  const { plan } = onlyOne(await loadPlans(settings, listener.progress), "Staging");
  refuseUnfinished(plan);
  refuseStuckSteps(plan);
  listener.diagnose(plan.diagnostics);
  savedStepsNotice(plan).forEach(listener.note);
  const stages = stagesFor(plan);
  if (!stages) throw new InputError(`${whyNot(plan)} Nothing is written.`);
  if (!plan.gate.passed) return { stopped: plan };

  const kept = stages.dropsLast ? ", and nothing is dropped yet" : "";
  const files = [
    {
      file: join(options.out, "1.pg"),
      bytes: encode(stages.first),
      description: `Nothing new is required${kept}. Apply it, then fill in the values.`,
    },
    {
      file: join(options.out, "2.pg"),
      bytes: encode(plan.schemas.after.source),
      description: "The proposed schema. Apply it last.",
    },
  ];
  writeAll(files, plan, options);
  return { files };
}
