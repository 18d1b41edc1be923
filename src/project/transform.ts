import { dirname } from "node:path";
import { createFile, makeFolder, refuseInputs, replaceFile } from "../io/index.js";
import { rehearsalStep, transformTemplate } from "../report/index.js";
import { InputError, type NextStep } from "../support/index.js";
import { onlyOne } from "./inputs/graph-input.js";
import type { Listener } from "./listener.js";
import { loadPlans } from "./plan.js";
import type { Settings } from "./settings/settings.js";

export interface TransformOptions {
  readonly out: string;
  readonly force?: boolean;
}

/**
 * Writes a template for a transform. An existing file may hold the user's work,
 * so it is replaced only with `force`.
 */
export async function writeTransform(
  { out, force }: TransformOptions,
  settings: Settings,
  listener: Listener,
): Promise<{ readonly isWritten: boolean; readonly next: NextStep }> {
  const { plan } = onlyOne(await loadPlans(settings, listener.progress), "A transform");
  const text = transformTemplate(plan);
  if (text === undefined)
    throw new InputError("No change in this plan needs a transform, so no file is written.");
  refuseInputs(out, [
    plan.schemas.before.source.name,
    plan.schemas.after.source.name,
    ...(settings.data ?? []),
  ]);
  makeFolder(dirname(out));
  if (force) replaceFile(out, text);
  const next = rehearsalStep(plan, { transform: out });
  return {
    isWritten: force ?? createFile(out, text),
    next,
  };
}
