// Until a rebuild has finished, the graphs of its new root have one more stored query. The cluster keeps that
// itself, so it shows on every machine, in an object store and through a server.
import type { Release, ResourceChange } from "../../engine/index.js";
import type { Bundle } from "../../io/index.js";
import { compile } from "../../language/index.js";

export const UNFINISHED_QUERY = "omnigraph_plan_unfinished_rebuild";

/** A schema with no node can have no query, and no rows to lack. */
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

/** Any plan of such a root lists that query as one to remove. */
export const marksUnfinished = ({ kind, name }: ResourceChange): boolean =>
  kind === "query" && name === UNFINISHED_QUERY;
