import {
  admitsCount,
  printCardinality,
  type Cardinality,
  type TypeDef,
} from "../../language/index.js";
import { having } from "../../support/index.js";
import { spelledIdOf } from "../rows/members.js";
import type { Row } from "../rows/row.js";
import { Column } from "../tables/column.js";
import { TextSet } from "../tables/text-set.js";
import { count, emptyTally, labelOf, type Probe, type ProbeResult } from "./probe.js";

/** Counts source nodes, not edges. A node with no edge has a count of 0. */
export function cardinalityProbe(source: TypeDef, edge: TypeDef, cardinality: Cardinality): Probe {
  const ids = new TextSet();
  const degrees = new Column();
  /** For each id that names a node, the index of that node's main id, plus one. */
  const nodes = new Column();

  function seeNode(row: Row): void {
    const node = ids.add(labelOf(row));
    nodes.set(node, node + 1);
    const spelled = row.id === undefined ? spelledIdOf(row) : undefined;
    if (spelled !== undefined) nodes.set(ids.add(spelled), node + 1);
  }

  function finish(): ProbeResult {
    let doubt: string | undefined;
    for (let id = 0; id < ids.size; id++) {
      const node = nodes.get(id) - 1;
      if (node < 0) doubt = `Some ${edge.name} edges start at nodes that the export lacks`;
      else if (node !== id) degrees.set(node, degrees.get(node) + degrees.get(id));
    }
    const tally = emptyTally();
    for (let id = 0; id < ids.size; id++) {
      if (nodes.get(id) === id + 1 && !admitsCount(cardinality, degrees.get(id)))
        count(tally, () => ids.at(id));
    }
    return { ...tally, doubt };
  }

  return {
    type: source,
    phrase: having(`a number of ${edge.name} edges outside ${printCardinality(cardinality)}`),
    watchers: [
      [source, seeNode],
      [edge, ({ from }) => degrees.increment(ids.add(from))],
    ],
    finish,
  };
}
