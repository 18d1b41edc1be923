// Renames through the schemas and the queries: all files change, or none.
import { findRenames, type Suggestion } from "../diff/index.js";
import {
  approvalsPath,
  encode,
  readApprovals,
  readSource,
  replaceFiles,
  WORKING_TREE,
  type FileEdit,
} from "../io/index.js";
import { compile, entityOf, hasErrors, type Schema } from "../language/index.js";
import {
  compare,
  findEntity,
  followHints,
  namesOfRename,
  nextCommand,
  parseEntityName,
  renamedTo,
  renameEntity,
  renameInQueries,
  unchanged,
  unknownEntity,
  unknownNewName,
  withCurrentHints,
  writeSuggested,
  type EntityName,
  type RenameSubject,
  type Renaming,
  type RouteArguments,
  type SuggestionName,
} from "../plan/index.js";
import { planAgainStep, type RenameSummary } from "../report/index.js";
import { listed, SchemaError, toDiagnostics, UsageError, type Source } from "../support/index.js";
import type { GraphInput } from "./inputs/graph-input.js";
import { loadInputs } from "./inputs/load.js";
import { readQueries } from "./inputs/queries.js";
import { engineFor } from "./inputs/release.js";
import { pickGraph, proposedCluster, schemaFiles, type SchemaFile } from "./inputs/schema-files.js";
import { type Settings } from "./settings/settings.js";
import { mayPlanWholeCluster } from "./settings/source.js";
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
  /** The schema as the file has it. In `proposed`, a hint that was carried over is corrected already. */
  readonly written: Schema;
  readonly isPicked: boolean;
  /** This is missing if the graph has no accepted schema. */
  readonly routeArguments: RouteArguments | undefined;
}

async function inputsIfAny(request: RenameRequest, settings: Settings): Promise<GraphInput[]> {
  try {
    return await loadInputs(settings);
  } catch (thrown) {
    if (thrown instanceof NoAcceptedSchema && request.kind !== "suggested") return [];
    throw thrown;
  }
}

/** Reads every graph of the cluster, because a graph that is not picked may share a file with a picked one. */
async function graphsOf(
  request: RenameRequest,
  settings: Settings,
  inputs: readonly GraphInput[],
): Promise<Graph[]> {
  const files = schemaFiles(settings.subject, await proposedCluster(settings));
  const picked = pickGraph(files, settings);
  return files.map((file) => {
    const { accepted, routeArguments, isSpent } = inputs.find(({ id }) => id === file.id) ?? {};
    const { engine } = engineFor(accepted ?? acceptedFrom({ name: file.path, text: "" }), settings);
    const written = compile(readSource(file.path), engine.release);
    if (hasErrors(written)) throw new SchemaError(toDiagnostics(written.source, written.findings));
    const subject = { proposed: written, accepted: accepted?.source, engine };
    const isPicked = picked.includes(file);
    const approvals = request.kind === "suggested" ? readApprovals(approvalsPath(file.path)) : [];
    return {
      ...subject,
      proposed: isPicked
        ? withCurrentHints(subject, request.kind === "entity" ? request.old : undefined)
        : written,
      approved: new Set(approvals.flatMap((one) => (one.rebuild || isSpent?.(one) ? [] : one.id))),
      written,
      file,
      isPicked,
      routeArguments,
    };
  });
}

function unknownName(
  { proposed, accepted, engine }: Graph,
  old: EntityName,
  now: EntityName,
): Error {
  const before = accepted && compile(accepted, engine.release);
  return before && findEntity(before, old)
    ? unknownNewName(proposed, old, now)
    : unknownEntity(proposed, old, before);
}

/** Lists the less sure renames that are left once the sure ones are recorded. */
function unsureRenames(
  { accepted, engine, routeArguments, approved }: Graph,
  { result }: Renaming,
): RenameSummary["unsure"] {
  if (!accepted || !routeArguments) return [];
  const { schemas, matching, changes } = compare(accepted, result.source, engine);
  const isOpen = ({ droppedEntity }: Suggestion): boolean =>
    !changes.some(({ id, entity }) => entity === droppedEntity && approved?.has(id));
  return findRenames(schemas, matching)
    .guesses.filter(isOpen)
    .map((rename) => ({
      rename,
      command: nextCommand("rename", { routeArguments, engine }, namesOfRename(rename, schemas)),
    }));
}

/** Returns the renaming of each schema file, by the file's path. */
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
    // Every hint that was corrected on the way is reported, and followed in the queries.
    if (renaming && graph.proposed !== graph.written)
      return [[path, followHints({ ...graph, proposed: renaming.result })] as const];
    return renaming ? [[path, renaming] as const] : [];
  });
  if (found.length > 1)
    throw new UsageError(
      `${request.old} is in ${listed(found.map(([path]) => path))}. Pick a graph with --graph.`,
    );
  const [first] = picked.values();
  if (found.length === 0 && first) throw unknownName(first, old, now);
  return new Map(found);
}

export const fileEdit = (before: Source, after: Source): FileEdit[] =>
  before.text === after.text
    ? []
    : [{ path: before.name, before: encode(before), after: encode(after) }];

/** Works out the edits, and writes nothing. A caller that has the `inputs` saves reading the source again. */
export async function planRename(
  request: RenameRequest,
  given: Settings,
  inputs?: readonly GraphInput[],
): Promise<RenameResult> {
  // The review may show what a merge would hold, but only the files here can be rewritten.
  const settings = { ...given, tree: WORKING_TREE, branch: undefined };
  const graphs = await graphsOf(request, settings, inputs ?? (await inputsIfAny(request, given)));
  const renamings = renamingsOf(request, graphs);
  const parts = graphs.map((graph) => ({
    renaming: renamings.get(graph.file.path) ?? unchanged(graph),
    queries: readQueries({ ...graph.file, tree: WORKING_TREE }, settings, graph.engine.release),
    release: graph.engine.release,
  }));
  const { files, keys, left, failing } = renameInQueries(parts);
  // The schemas go first: after a kill, their hints are enough to finish the queries.
  const graphAt = (path: string): Graph =>
    graphs.find(({ file, isPicked }) => isPicked && file.path === path) as Graph;
  const schemaEdits = [...renamings].flatMap(([path, { result }]) =>
    fileEdit(graphAt(path).written.source, result.source),
  );
  const { routeArguments, engine } = graphs.find(({ isPicked }) => isPicked) ?? {};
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
    unsure:
      request.kind === "suggested" && !request.chosen
        ? [...renamings].flatMap(([path, renaming]) => unsureRenames(graphAt(path), renaming))
        : [],
    next:
      routeArguments &&
      engine &&
      planAgainStep({ routeArguments, engine }, mayPlanWholeCluster(settings)),
  };
}

export const writeRename = ({ edits }: Pick<RenameResult, "edits">): void => replaceFiles(edits);

export const undoRename = ({ edits }: RenameResult): void =>
  replaceFiles(edits.map(({ path, before, after }) => ({ path, before: after, after: before })));
