// What all the environments still have ahead of them.
import type { GraphPlan } from "../plan/index.js";
import { InputError, isError, SchemaError, UsageError } from "../support/index.js";
import type { PlanOptions } from "./options.js";
import { loadPlans } from "./plan.js";
import { inEnvironment } from "./settings/resolve.js";

/** The options for each environment, or the given ones if the project declares none. */
export function eachEnvironment(options: PlanOptions): PlanOptions[] {
  const environments = [...(options.settings?.environments ?? [])];
  const own = { ...options, data: undefined, failOn: undefined };
  return environments.length > 0
    ? environments.map(([name, environment]) => inEnvironment(own, name, environment))
    : [own];
}

/** Throws an error that names the environment, if one cannot be planned. */
export async function planEverywhere(options: PlanOptions): Promise<GraphPlan[]> {
  const plans: GraphPlan[] = [];
  for (const one of eachEnvironment(options)) {
    try {
      plans.push(...(await loadPlans(one)));
    } catch (thrown) {
      const isExpected =
        thrown instanceof InputError ||
        thrown instanceof SchemaError ||
        thrown instanceof UsageError;
      if (!isExpected || one.env === undefined) throw thrown;
      const cause =
        thrown instanceof SchemaError ? (thrown.diagnostics.find(isError) ?? thrown) : thrown;
      throw new InputError(`The environment ${one.env} cannot be planned. ${cause.message}`);
    }
  }
  return plans;
}
