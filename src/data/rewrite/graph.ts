// Assigns the final ids of the output's rows, and checks that its edges and nodes fit together.
import type { Release } from "../../engine/index.js";
import { admitsCount, endNode, keyOf, type Schema, type TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { Row } from "../rows/row.js";
import { Column } from "../tables/column.js";
import { ambiguousId, duplicateKeyed, missingEndpoint, outsideCardinality } from "./faults.js";
import type { KeyOrder } from "./key-order.js";
import { membersText, type NewRow } from "./new-row.js";
import { NodeIds } from "./node-ids.js";
import { Violations } from "./violations.js";

/** A row as the graph has it (`row`), and the same row with only its names and types converted (`carried`). */
export interface StoredRow {
  readonly row: Row;
  readonly carried: NewRow;
}

/** What is known of a row's ids in the input. */
export interface OriginalIds {
  /** The ids by which edges may refer to the row. */
  readonly ids: readonly string[];
  /** The ids of the duplicate rows that `--dedupe` dropped in favour of this row. */
  readonly mergedIds?: string[];
  /** In a backfill, the stored row that this row replaces. */
  readonly stored?: StoredRow;
  /** Which endpoints a transform chose. Such an endpoint may be an id that no node had before. */
  readonly repointed?: { readonly from: boolean; readonly to: boolean };
}

/** Assigns a row's final ids, and returns whether that succeeded. Edges must come after their nodes. */
type Settle = (row: NewRow, original: OriginalIds) => boolean;

export interface GraphIds {
  settlerOf(type: TypeDef, order?: KeyOrder): Settle;
  /** A copy of an edge with the ids that its nodes have now. */
  readonly withNewEnds: (row: NewRow, original: OriginalIds) => NewRow;
  /** Checks each `@card`. Returns the edge types that some node lacks, where the release allows that. */
  checkCardinalities(isChecked: (edge: TypeDef) => boolean): string[];
  ambiguousTypes(): string[];
}

const isBounded = ({ cardinality: { min, max } }: TypeDef): boolean => min > 0 || max !== null;

/** Derives a keyed row's id again, and returns whether its key is complete. */
function idDeriver(type: TypeDef, order: KeyOrder | undefined): Settle {
  const key = keyOf(type);
  if (key.length === 0) return () => true;
  const textOf = membersText(type, key);
  return (row, { stored }) => {
    const text = textOf(row);
    // A rename does not change the order of a key's members in a graph, so the ids stay the same too.
    const isKept =
      stored?.carried.type === type &&
      stored.carried.id !== undefined &&
      textOf(stored.carried) === text;
    const derived = isKept ? stored.carried.id : order ? order.idOf(row) : text;
    row.id = typeof derived === "string" ? derived : undefined;
    return row.id !== undefined;
  };
}

/** `hasAllRows` is false for a type of which the graph holds rows that the input lacks. */
export function startGraph(
  schema: Schema,
  release: Release,
  violations: Violations,
  hasAllRows: (type: TypeDef) => boolean,
): GraphIds {
  const { types } = schema;
  const idsOf = cached(
    (type: TypeDef) =>
      new NodeIds(
        violations.flagger(() => duplicateKeyed(type)),
        violations.flagger(() => ambiguousId(type)),
      ),
  );
  const degreesOf = cached<TypeDef, Column>(() => new Column());

  function nodeSettler(type: TypeDef, order?: KeyOrder): Settle {
    const derive = idDeriver(type, order);
    const ids = idsOf(type);
    return (row, original) => {
      const isSettled = derive(row, original);
      const node = ids.add(row.id, row.line);
      for (const oldId of original.ids) ids.alias(node, row.id, oldId);
      if (original.mergedIds)
        for (const oldId of original.mergedIds) ids.alias(node, row.id, oldId);
      return isSettled;
    };
  }

  function edgeSettler(type: TypeDef, order?: KeyOrder): Settle {
    const derive = idDeriver(type, order);
    const degrees = isBounded(type) ? degreesOf(type) : undefined;
    const sources = idsOf(endNode(schema, type, "from"));
    const targets = idsOf(endNode(schema, type, "to"));
    const knowsSources = hasAllRows(endNode(schema, type, "from"));
    const knowsTargets = hasAllRows(endNode(schema, type, "to"));
    const flagSource = violations.flagger(() => missingEndpoint(type, "from"));
    const flagTarget = violations.flagger(() => missingEndpoint(type, "to"));
    return (row, original) => {
      const source = sources.find(row.from, original.repointed?.from);
      const target = targets.find(row.to, original.repointed?.to);
      if (source) degrees?.increment(source.node);
      const lacksSource = !source && knowsSources;
      const lacksTarget = !target && knowsTargets;
      if (lacksSource) flagSource(row.line, row.from);
      if (lacksTarget) flagTarget(row.line, row.to);
      if (lacksSource || lacksTarget) return false;
      row.from = source?.id ?? row.from;
      row.to = target?.id ?? row.to;
      return derive(row, original);
    };
  }

  return {
    settlerOf: (type, order) => (type.kind === "node" ? nodeSettler : edgeSettler)(type, order),
    withNewEnds(row, { repointed }) {
      const now = (end: "from" | "to"): string =>
        idsOf(endNode(schema, row.type, end)).find(row[end], repointed?.[end])?.id ?? row[end];
      return row.type.kind === "edge" ? { ...row, from: now("from"), to: now("to") } : row;
    },
    ambiguousTypes: () =>
      [...types.node.values()].filter((type) => idsOf(type).wasAmbiguous).map(({ name }) => name),
    checkCardinalities(isChecked) {
      const lacked = new Set<string>();
      for (const edge of types.edge.values()) {
        if (!isBounded(edge) || !isChecked(edge)) continue;
        const source = endNode(schema, edge, "from");
        const degrees = degreesOf(edge);
        const flag = violations.flagger(() => outsideCardinality(source, edge));
        idsOf(source).forEach((node, line) => {
          if (admitsCount(edge.cardinality, degrees.get(node))) return;
          if (!hasAllRows(edge) && degrees.get(node) < edge.cardinality.min) return;
          if (degrees.get(node) > 0 || release.minimumBindsAllNodes) flag(line);
          else lacked.add(edge.name);
        });
      }
      return [...lacked];
    },
  };
}
