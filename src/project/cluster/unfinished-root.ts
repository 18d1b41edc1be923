// Until a rebuild has finished, each graph in its new root has an extra stored query as a marker. The cluster
// stores that query itself, so it is visible from every machine, in an object store and through a server.
import type { Release, ResourceChange } from "../../engine/index.js";
import type { Bundle } from "../../io/index.js";
import { compile } from "../../language/index.js";

export const UNFINISHED_QUERY = "omnigraph_plan_unfinished_rebuild";

/** Adds the marker query. A schema with no node type can have no query, but it has no rows to lose either. */
export const markedUnfinished = (bundle: Bundle, release: Release): Bundle => ({
  ...bundle,
  graphs: bundle.graphs.map((graph) => {
    const [type] = compile(graph.schema, release).types.node.keys();
    if (type === undefined) return graph;
    const text = `query ${UNFINISHED_QUERY}() { match { $n: ${type} } return { count($n) as total } }\n`;
    return {
      ...graph,
      queries: new Map([
        ...graph.queries,
        [UNFINISHED_QUERY, { name: `${UNFINISHED_QUERY}.gq`, text }],
      ]),
    };
  }),
});

/** Any plan for an unfinished root lists the marker query as one to remove. */
export const marksUnfinished = ({ kind, name }: ResourceChange): boolean =>
  kind === "query" && name === UNFINISHED_QUERY;
