// Converts an export to the proposed schema.
import { existsSync } from "node:fs";
import {
  readOverrides,
  readReversals,
  replacementsOf,
  type RewriteResult,
  type ValueOverrides,
} from "../data/index.js";
import {
  convertExport,
  exportReader,
  loadTransform,
  refuseInputs,
  type RewriteOutput,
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
import type { LocatedViolation, RewriteSummary } from "../report/index.js";
import { InputError, listed, UsageError } from "../support/index.js";
import { acceptedSourceOf } from "./inputs/accepted-source.js";
import { onlyOne } from "./inputs/graph-input.js";
import type { Listener, PlanOptions } from "./options.js";
import { loadPlans } from "./plan.js";

export interface RewriteOptions extends PlanOptions, RewriteOutput {
  readonly data: readonly string[];
  readonly reverse?: readonly string[];
  readonly fill?: readonly string[];
  readonly map?: readonly string[];
  readonly transform?: string;
}

/** Nothing is written unless there is a summary. */
export type RewriteOutcome =
  | { readonly gate: Gate }
  | { readonly violations: readonly LocatedViolation[] }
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

function warnOfDoubts(result: RewriteResult, overrides: ValueOverrides, { warn }: Listener): void {
  const { unchecked, leftAlone, ambiguous } = result;
  if (unchecked.length > 0)
    warn(`The engine cannot compile ${listed(unchecked)}, so the load will be refused.`);
  for (const edge of leftAlone)
    warn(
      `The transform left every ${edge} row's ends alone, though the edge joins other types now. The old ids now name nodes of those types.`,
    );
  for (const node of ambiguous)
    warn(
      `The transform set an endpoint to an id that one ${node} had and another has now. It was taken as the old id.`,
    );
  for (const { option, uses } of replacementsOf(overrides))
    if (uses === 0)
      warn(
        `${option} ${option.startsWith("--map") ? "matched no value" : "found no value missing"}.`,
      );
}

/** After a failure, an earlier output is still there for a load to pick up. */
export async function rewriteExport(
  options: RewriteOptions,
  listener: Listener,
): Promise<RewriteOutcome> {
  checkUsage(options);
  let outcome: RewriteOutcome | undefined;
  try {
    return (outcome = await planAndConvert(options, listener));
  } finally {
    if (options.force && !(outcome && "summary" in outcome) && existsSync(options.out))
      listener.warn(
        `${options.out} is left as it was. It is not this run's output, so do not load it.`,
      );
  }
}

async function planAndConvert(
  options: RewriteOptions,
  listener: Listener,
): Promise<RewriteOutcome> {
  const plans = await loadPlans({ ...options, data: undefined });
  const { plan } = onlyOne(plans, "A rewrite");
  const { before, after } = plan.schemas;
  const { out, fill = [], map = [] } = options;
  const overrides = readOverrides(fill, map, after);
  const reversed = readReversals(options.reverse ?? [], plan);
  checkForm(plan);
  refuseInputs(out, [...options.data, options.transform, after.source.name, before.source.name]);
  listener.diagnose(plan.diagnostics);
  const gate = checkGate(plans, options.failOn);
  if (!gate.passed) return { gate };

  warnOfLosses(plan, options, listener);
  const transform =
    options.transform === undefined
      ? undefined
      : await loadTransform(options.transform, options.timeout);
  const input = exportReader(options.data);
  const conversion = { overrides, transform, reversed };
  const result = await convertExport(plan, conversion, input, options, listener.progress);
  const { violations, counts, bytes } = result;
  if (violations.length > 0)
    return {
      violations: violations.map((one) => ({ ...one, places: one.lines.map(input.locate) })),
    };
  warnOfDoubts(result, overrides, listener);
  const replacements = replacementsOf(overrides);
  const target = routeTargetOf(plan);
  const next = toRouteSteps(loadActions(target, out, bytes), target);
  return { summary: { out, engine: plan.engine.release.name, bytes, counts, replacements, next } };
}
