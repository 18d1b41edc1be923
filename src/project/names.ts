// The names that a shell can complete: environments, graphs, entities and change ids.
import { readFrom, WORKING_TREE } from "../io/index.js";
import { allTypes, compile, entityName, type TypeDef } from "../language/index.js";
import { allChanges, discardsData } from "../plan/index.js";
import { ignoreBadInput } from "../support/index.js";
import { proposedCluster, schemaFiles } from "./inputs/schema-files.js";
import { loadPlans } from "./plan.js";
import { chooseProject, projectFilesFor, searchFor } from "./settings/find.js";
import type { Flags } from "./settings/flags.js";
import { resolveSettings } from "./settings/resolve.js";
import { assumedRelease, type Settings } from "./settings/settings.js";

export type NameKind =
  "environments" | "graphs" | "changes" | "entities" | "properties" | "node-types" | "edge-types";

async function proposedTypes(settings: Settings): Promise<TypeDef[]> {
  return schemaFiles(settings.subject, await proposedCluster(settings))
    .filter(({ id }) => id === undefined || (settings.graph ?? id) === id)
    .flatMap(({ path }) =>
      allTypes(compile(readFrom(settings.tree, path), assumedRelease(settings))),
    );
}

const propertiesOf = ({ name, properties }: TypeDef): string[] =>
  Array.from(properties.keys(), (property) => `${name}.${property}`);

export async function namesFor(kind: NameKind, flags: Flags): Promise<string[]> {
  if (kind === "environments") {
    const search = searchFor({ ...flags, env: undefined });
    const { environments } = await chooseProject(projectFilesFor(WORKING_TREE, search), search);
    return [...(environments?.keys() ?? [])];
  }
  const settings = await resolveSettings(flags, { isUngated: true });
  if (kind === "graphs") return (await proposedCluster(settings))?.graphs.map(({ id }) => id) ?? [];
  if (kind === "changes")
    return allChanges(await loadPlans(settings)).flatMap(({ id, entity }) => [
      id,
      entityName(entity),
    ]);
  const types = await proposedTypes(settings);
  const stored = types.filter((type) => type.kind !== "interface");
  if (kind === "properties") return stored.flatMap(propertiesOf);
  if (kind !== "entities")
    return stored.filter((type) => kind === `${type.kind}-types`).map(({ name }) => name);
  // A user who has edited the declaration already renames what the plan drops.
  const dropped = allChanges((await loadPlans(settings).catch(ignoreBadInput)) ?? []).filter(
    discardsData,
  );
  return [
    ...types.flatMap((type) => [type.name, ...propertiesOf(type)]),
    ...dropped.map(({ entity }) => entityName(entity)),
  ];
}
