// Collects the schemas that other graphs have, or may get, at the time when an entry is saved.
import { newestSnapshot, readSource, snapshotFolder, versionOnMain } from "../../io/index.js";
import { compile, hasErrors, type Schema } from "../../language/index.js";
import type { Plan } from "../../plan/index.js";
import { ignoreBadInput, type Source } from "../../support/index.js";
import { inEnvironments } from "../environments.js";
import { loadInputs } from "../inputs/load.js";
import type { Settings } from "../settings/settings.js";

export interface OtherGraphs {
  /** The schema of each environment, by name. It is undefined if the environment cannot be read. */
  readonly environments: ReadonlyMap<string, Schema | undefined>;
  /** The schemas of the environments, of the newest snapshot, and of the main branch. */
  readonly schemas: readonly Schema[];
}

export async function otherGraphs(
  { engine }: Plan,
  path: string,
  settings: Settings,
): Promise<OtherGraphs> {
  function valid(source: Source | undefined): Schema | undefined {
    const schema = source && compile(source, engine.release);
    return schema && !hasErrors(schema) ? schema : undefined;
  }
  const environments = new Map<string, Schema | undefined>();
  const graph = settings.subject.config === undefined ? undefined : settings.graph;
  for (const environment of settings.environments) {
    if (environment[0] === settings.environment) continue;
    const inputs = await inEnvironments([environment], graph, loadInputs).catch(ignoreBadInput);
    const own = inputs?.find((input) => input.path === path);
    environments.set(environment[0], valid(own?.accepted.source));
  }
  const snapshot = newestSnapshot(snapshotFolder(path, settings.snapshots));
  const recorded = [snapshot && readSource(snapshot.path), versionOnMain(path)].map(valid);
  return {
    environments,
    schemas: [...environments.values(), ...recorded].flatMap((one) => one ?? []),
  };
}
