// Renames through the schemas and the queries: all files change, or none.
import { encode, readSource, replaceFiles, WORKING_TREE, type FileEdit } from "../io/index.js";
import { compile, entityOf, hasErrors } from "../language/index.js";
import {
  followHints,
  parseEntityName,
  renamedTo,
  renameEntity,
  renameInQueries,
  unchanged,
  unknownEntity,
  writeSuggested,
  type RenameSubject,
  type Renaming,
  type SuggestionName,
} from "../plan/index.js";
import type { RenameSummary } from "../report/index.js";
import { listed, SchemaError, toDiagnostics, UsageError, type Source } from "../support/index.js";
import type { GraphInput } from "./inputs/graph-input.js";
import { loadInputs } from "./inputs/load.js";
import { readQueries } from "./inputs/queries.js";
import { engineFor } from "./inputs/release.js";
import { pickGraph, proposedCluster, schemaFiles, type SchemaFile } from "./inputs/schema-files.js";
import type { Settings } from "./settings/settings.js";
import { acceptedFrom, NoAcceptedSchema } from "./sources/accepted.js";

export type RenameRequest =
  | { readonly kind: "entity"; readonly old: string; readonly to: string }
  | { readonly kind: "suggested"; readonly chosen?: SuggestionName }
  | { readonly kind: "hints" };

export interface RenameResult extends RenameSummary {
  readonly edits: readonly FileEdit[];
}

interface Graph extends RenameSubject {
  readonly file: SchemaFile;
  readonly isPicked: boolean;
}

async function inputsIfAny(request: RenameRequest, settings: Settings): Promise<GraphInput[]> {
  try {
    return await loadInputs(settings);
  } catch (thrown) {
    if (thrown instanceof NoAcceptedSchema && request.kind !== "suggested") return [];
    throw thrown;
  }
}

/** Every graph of the cluster, since one that is not picked may share a file with one that is. */
async function graphsOf(settings: Settings, inputs: readonly GraphInput[]): Promise<Graph[]> {
  const files = schemaFiles(settings.subject, await proposedCluster(settings));
  const picked = pickGraph(files, settings);
  return files.map((file) => {
    const { accepted } = inputs.find(({ id }) => id === file.id) ?? {};
    const { engine } = engineFor(accepted ?? acceptedFrom({ name: file.path, text: "" }), settings);
    const proposed = compile(readSource(file.path), engine.release);
    if (hasErrors(proposed))
      throw new SchemaError(toDiagnostics(proposed.source, proposed.findings));
    return { file, isPicked: picked.includes(file), proposed, accepted: accepted?.source, engine };
  });
}

/** By the path of each schema file that is renamed in. */
function renamingsOf(request: RenameRequest, graphs: readonly Graph[]): Map<string, Renaming> {
  const picked = new Map(
    graphs.filter(({ isPicked }) => isPicked).map((graph) => [graph.file.path, graph]),
  );
  if (request.kind !== "entity")
    return new Map(
      Array.from(picked, ([path, graph]) => [
        path,
        request.kind === "hints" ? followHints(graph) : writeSuggested(graph, request.chosen),
      ]),
    );
  const old = parseEntityName(request.old);
  const now = renamedTo(old, request.to);
  const found = [...picked].flatMap(([path, graph]) => {
    const renaming = renameEntity(graph, old, now);
    return renaming ? [[path, renaming] as const] : [];
  });
  if (found.length > 1)
    throw new UsageError(
      `${request.old} is in ${listed(found.map(([path]) => path))}. Pick a graph with --graph ID.`,
    );
  const [first] = picked.values();
  if (found.length === 0 && first) throw unknownEntity(first.proposed, old);
  return new Map(found);
}

export const fileEdit = (before: Source, after: Source): FileEdit[] =>
  before.text === after.text
    ? []
    : [{ path: before.name, before: encode(before), after: encode(after) }];

/** Writes nothing. `inputs` saves asking a source again. */
export async function planRename(
  request: RenameRequest,
  given: Settings,
  inputs?: readonly GraphInput[],
): Promise<RenameResult> {
  // The review may show what a merge would hold, but only the files here can be rewritten.
  const settings = { ...given, tree: WORKING_TREE, branch: undefined };
  const graphs = await graphsOf(settings, inputs ?? (await inputsIfAny(request, given)));
  const renamings = renamingsOf(request, graphs);
  const parts = graphs.map((graph) => ({
    renaming: renamings.get(graph.file.path) ?? unchanged(graph),
    queries: readQueries({ ...graph.file, tree: WORKING_TREE }, settings, graph.engine.release),
    release: graph.engine.release,
  }));
  const { files, keys, left, failing } = renameInQueries(parts);
  // The schemas go first: after a kill, their hints are enough to finish the queries.
  const schemaEdits = [...renamings].flatMap(([path, { result }]) => {
    const { proposed } = graphs.find(({ file }) => file.path === path) as Graph;
    return fileEdit(proposed.source, result.source);
  });
  const renames = [...renamings.values()].flatMap((renaming) => renaming.renames);
  return {
    edits: [...schemaEdits, ...files.flatMap(({ before, after }) => fileEdit(before, after))],
    renames: renames
      .filter(({ isSpent, property }) => !isSpent && property?.inheritedFrom === undefined)
      .map(({ type, property, from, to }) => ({
        entity: property ? entityOf(type, to) : `${type.kind}:${to}`,
        from,
      })),
    files: [
      ...schemaEdits.map(({ path }) => ({ file: path, queries: 0 })),
      ...files.map(({ before, queries }) => ({ file: before.name, queries })),
    ],
    queryFiles: new Set(
      parts.flatMap(({ queries }) => queries?.files.map(({ source }) => source.name) ?? []),
    ).size,
    keys,
    left,
    failing,
  };
}

export const writeRename = ({ edits }: Pick<RenameResult, "edits">): void => replaceFiles(edits);

export const undoRename = ({ edits }: RenameResult): void =>
  replaceFiles(edits.map(({ path, before, after }) => ({ path, before: after, after: before })));
