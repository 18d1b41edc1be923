// What all the environments have, and what they still have ahead of them.
import type { GraphPlan } from "../plan/index.js";
import { InputError, isError, SchemaError, UsageError } from "../support/index.js";
import { loadPlans } from "./plan.js";
import type { Settings } from "./settings/settings.js";

/** Says why an environment cannot be planned. A fault of the planner itself is thrown again. */
export function causeOf(thrown: unknown): string {
  if (thrown instanceof SchemaError) return (thrown.diagnostics.find(isError) ?? thrown).message;
  if (thrown instanceof InputError || thrown instanceof UsageError) return thrown.message;
  throw thrown;
}

/** Runs the work for each environment, and names the environment in an error. `graph` picks one graph of a cluster. */
export async function inEnvironments<T>(
  environments: Iterable<readonly [string, (graph?: string) => Settings]>,
  graph: string | undefined,
  work: (settings: Settings) => Promise<T[]>,
): Promise<T[]> {
  const results: T[] = [];
  for (const [name, settingsFor] of environments) {
    try {
      results.push(...(await work(settingsFor(graph))));
    } catch (thrown) {
      throw new InputError(`The environment ${name} cannot be planned. ${causeOf(thrown)}`);
    }
  }
  return results;
}

/** Plans every graph for each environment, or for the command's own source if the project declares none. */
export function planEverywhere(settings: Settings, graph?: string): Promise<GraphPlan[]> {
  const { environments, subject } = settings;
  const isCluster = subject.config !== undefined;
  return environments.size > 0
    ? inEnvironments(environments, isCluster ? graph : undefined, loadPlans)
    : loadPlans({ ...settings, data: undefined, graph: isCluster ? graph : settings.graph });
}
