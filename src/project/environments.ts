// What all the environments have, and what they still have ahead of them.
import type { GraphPlan } from "../plan/index.js";
import { InputError, isError, SchemaError, UsageError } from "../support/index.js";
import { loadPlans } from "./plan.js";
import type { Settings } from "./settings/settings.js";

/** `graph` picks one graph of a cluster. Throws an error that names the environment, if one cannot be read. */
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
      const isExpected =
        thrown instanceof InputError ||
        thrown instanceof SchemaError ||
        thrown instanceof UsageError;
      if (!isExpected) throw thrown;
      const cause =
        thrown instanceof SchemaError ? (thrown.diagnostics.find(isError) ?? thrown) : thrown;
      throw new InputError(`The environment ${name} cannot be planned. ${cause.message}`);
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
