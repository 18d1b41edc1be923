import { error, quote } from "../../../support/index.js";
import type { SchemaCheck } from "./scope.js";

/** An edge joins two node types. */
export const knownEndpoints: SchemaCheck = (
  { endpoints },
  { types, unreadNames, report, didYouMean },
) => {
  for (const endpoint of endpoints ? [endpoints.from, endpoints.to] : []) {
    const name = endpoint.text;
    if (types.node.has(name) || unreadNames.has(name)) continue;
    const message = types.interface.has(name)
      ? `${quote(name)} is an interface, but an edge's endpoints must be node types.`
      : `Unknown node type ${quote(name)}.${didYouMean(name, types.node.keys())}`;
    report(error("unknown-endpoint", endpoint, message));
  }
};
