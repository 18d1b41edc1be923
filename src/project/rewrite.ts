// Converts an export to the proposed schema.
import { readOverrides, replacementsOf, type Violation } from "../data/index.js";
import {
  convertExport,
  exportName,
  loadTransform,
  refuseInputs,
  type RewriteFiles,
} from "../io/index.js";
import { allTypes, entityName } from "../language/index.js";
import {
  checkGate,
  loadActions,
  routeTargetOf,
  toRouteSteps,
  type Gate,
  type Plan,
} from "../plan/index.js";
import type { RewriteSummary } from "../report/index.js";
import { InputError, listed, UsageError } from "../support/index.js";
import { acceptedSourceOf } from "./inputs/accepted-source.js";
import { onlyOne } from "./inputs/graph-input.js";
import type { Listener, PlanOptions } from "./options.js";
import { loadPlans } from "./plan.js";

export interface RewriteOptions extends Omit<PlanOptions, "data">, RewriteFiles {
  readonly fill?: readonly string[];
  readonly map?: readonly string[];
  readonly transform?: string;
}

/** Nothing is written unless there is a summary. */
export type RewriteOutcome =
  | { readonly gate: Gate }
  | { readonly violations: readonly Violation[]; readonly file: string }
  | { readonly summary: RewriteSummary };

function checkUsage(options: RewriteOptions): void {
  acceptedSourceOf(options);
  if (options.out === "-")
    throw new UsageError("--out needs a file, since nothing may be written unless every row fits.");
  if (options.out.endsWith(".gz"))
    throw new UsageError(
      "The output is plain text, as a load needs it. Choose an --out without .gz.",
    );
}

function checkForm({ schemas, engine: { release } }: Plan): void {
  const clash = allTypes(schemas.after).find(
    ({ kind, properties }) => kind !== "interface" && properties.has("id"),
  );
  if (clash && !release.modernRows)
    throw new InputError(
      `Engine ${release.name} keeps a row's id where ${clash.name}.id would go. Rename that property.`,
    );
}

function warnOfLosses(
  { suggestions }: Plan,
  { fill = [], transform }: RewriteOptions,
  { warn }: Listener,
): void {
  const names = listed(suggestions.map(({ droppedEntity }) => entityName(droppedEntity)));
  if (names)
    warn(
      `The data of ${names} is discarded${transform ? ", unless the transform copies it" : ""}. If that is a rename, write its @rename_from and run this again.`,
    );
  for (const option of fill)
    if (option.endsWith("=VALUE"))
      warn(
        `--fill ${option} writes the word VALUE. In a route, that stands for a value of your choice.`,
      );
}

export async function rewriteExport(
  options: RewriteOptions,
  listener: Listener,
): Promise<RewriteOutcome> {
  checkUsage(options);
  const plans = await loadPlans({ ...options, data: undefined });
  const { plan } = onlyOne(plans, "A rewrite");
  const { before, after } = plan.schemas;
  const { out, fill = [], map = [] } = options;
  const overrides = readOverrides(fill, map, after);
  checkForm(plan);
  refuseInputs(out, [options.data, options.transform, after.source.name, before.source.name]);
  listener.diagnose(plan.diagnostics);
  const gate = checkGate(plans, options.failOn);
  if (!gate.passed) return { gate };

  warnOfLosses(plan, options, listener);
  const transform =
    options.transform === undefined ? undefined : await loadTransform(options.transform);
  const { violations, unchecked, counts, bytes } = await convertExport(
    plan,
    { overrides, transform },
    options,
    listener.progress,
  );
  if (violations.length > 0) return { violations, file: exportName(options.data) };
  if (unchecked.length > 0)
    listener.warn(`The engine cannot compile ${listed(unchecked)}, so the load will be refused.`);

  const replacements = replacementsOf(overrides);
  for (const { option, uses } of replacements)
    if (uses === 0 && option.startsWith("--map")) listener.warn(`${option} matched no value.`);
  const target = routeTargetOf(plan);
  const next = toRouteSteps(loadActions(target, out, bytes), target);
  return { summary: { out, engine: plan.engine.release.name, bytes, counts, replacements, next } };
}
