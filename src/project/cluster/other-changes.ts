// An apply covers the complete bundle, so it would undo any change that someone else has made to the cluster
// since the plan was shown. These checks refuse such an apply.
import { followsFromOthers, type ResourceChange } from "../../engine/index.js";
import { InputError, listed, type Source } from "../../support/index.js";
import { fittingQueries, meansTheSame, type ClusterFiles, type Schemas } from "./files.js";

/** What an apply may do to the graphs whose schemas it is given. */
export type Purpose = "change" | "create" | "converge";

export interface Stage {
  readonly name: string;
  readonly files: ClusterFiles;
  readonly standing: Schemas;
  /** The schemas that the apply is given. */
  readonly own: Schemas;
  readonly purpose: Purpose;
  /** The changes that the engine plans for this stage. */
  readonly changes: readonly ResourceChange[];
}

const undoing = (what: string, cluster: string): InputError =>
  new InputError(
    `Someone else has added, removed or changed ${what} in ${cluster}. An apply would undo that, so this stage is not applied. To keep their change, put it in your files.`,
  );

const isOfSchema = ({ kind, operation }: ResourceChange): boolean =>
  kind === "schema" || (kind === "graph" && operation !== "update");

export async function refuseOtherSchemas(
  { name, files, standing, own, purpose, changes }: Stage,
  liveSchema: (id: string) => Promise<Source | undefined>,
): Promise<void> {
  const isCreated = (id: string): boolean =>
    changes.some((one) => one.kind === "graph" && one.name === id && one.operation === "create");
  async function keepsSchema(id: string): Promise<boolean> {
    const live = await liveSchema(id);
    const file = own.get(id) ?? standing.get(id);
    return live !== undefined && file !== undefined && meansTheSame(live, file, files.release);
  }
  const others = new Set<string>();
  for (const id of new Set(changes.filter(isOfSchema).map((one) => one.name))) {
    const isMeant = own.has(id) && (purpose === "change" ? !isCreated(id) : isCreated(id));
    if (!isMeant && !(await keepsSchema(id))) others.add(id);
  }
  if (purpose === "create") for (const id of own.keys()) if (!isCreated(id)) others.add(id);
  if (others.size > 0) throw undoing(`the graph ${listed([...others])}`, name);
}

/** Whether a stored query comes or goes with the schema of this stage. */
function followsSchema({ kind, graph: id = "", name }: ResourceChange, stage: Stage): boolean {
  const { files, standing, own } = stage;
  const graph = files.graphs.find((one) => one.id === id);
  if (kind !== "query" || !graph || !own.has(id)) return false;
  const fits = (schema: Source | undefined): boolean =>
    schema !== undefined && fittingQueries(graph, schema, files.release).has(name);
  return fits(standing.get(id)) !== fits(own.get(id));
}

function subjectOf({ kind, graph = "", name }: ResourceChange): string {
  if (kind === "query") return `the stored query ${name} of ${graph}`;
  return kind === "graph" ? `the settings of the graph ${name}` : `the ${kind} ${name}`;
}

/** Refuses a change to a stored query, a policy or a setting that the user was not shown. */
export function refuseUnforeseen(stage: Stage, foreseen: readonly ResourceChange[]): void {
  const known = new Set(foreseen.map(subjectOf));
  const others = stage.changes
    .filter((one) => !isOfSchema(one) && !followsFromOthers(one, stage.changes))
    .filter((one) => !followsSchema(one, stage))
    .map(subjectOf)
    .filter((subject) => !known.has(subject));
  if (others.length > 0) throw undoing(listed(others), stage.name);
}
