// Settles the ids of the output's rows, and checks that its edges and nodes fit together.
import { admitsCount } from "../schema/containment.js";
import { keyOf, type Schema, type TypeDef } from "../schema/model.js";
import { Column } from "../tables/column.js";
import { cached } from "../text/cache.js";
import { spelledText } from "../values/text.js";
import { ambiguousId, duplicate, missingEndpoint, outsideCardinality } from "./faults.js";
import { membersText, type NewRow } from "./new-row.js";
import { NodeIds } from "./node-ids.js";
import type { Violations } from "./violations.js";

/** What is known of a row's ids in the input. */
export interface Past {
  /** The ids by which edges may name it. */
  readonly ids: readonly string[];
  /** The export spells the dates in this row's id, so its new id does too. */
  readonly spellsDates: boolean;
  /** The endpoints that a transform chose, which may be ids that no node had before. */
  readonly repointed?: { readonly from: boolean; readonly to: boolean };
}

/** Says whether the row's ids could be settled. Edges come after their nodes. */
type Settle = (row: NewRow, past: Past) => boolean;

export interface Graph {
  settlerOf(type: TypeDef): Settle;
  checkCardinalities(): void;
}

const isBounded = ({ cardinality: { min, max } }: TypeDef): boolean => min > 0 || max !== null;

/** Gives a keyed row its id afresh, and says whether its key is whole. */
function idDeriver(type: TypeDef): Settle {
  const key = keyOf(type);
  if (key.length === 0) return () => true;
  const [counted, spelled] = [membersText(type, key), membersText(type, key, spelledText)];
  return (row, { spellsDates }) => {
    const id = spellsDates ? spelled(row) : counted(row);
    row.id = typeof id === "string" ? id : undefined;
    return row.id !== undefined;
  };
}

export function startGraph({ types }: Schema, violations: Violations): Graph {
  const idsOf = cached(
    (type: TypeDef) =>
      new NodeIds(
        violations.flagger(() => duplicate(type, keyOf(type).length > 0 ? keyOf(type) : ["id"])),
        violations.flagger(() => ambiguousId(type)),
      ),
  );
  const degreesOf = cached<TypeDef, Column>(() => new Column());
  const nodeAt = (edge: TypeDef, end: "from" | "to"): TypeDef =>
    types.node.get(edge.endpoints?.[end].text ?? "") ?? edge;

  function nodeSettler(type: TypeDef): Settle {
    const [derive, ids] = [idDeriver(type), idsOf(type)];
    return (row, past) => {
      const isSettled = derive(row, past);
      const node = ids.add(row.id, row.line);
      for (const oldId of past.ids) ids.alias(node, row.id, oldId);
      return isSettled;
    };
  }

  function edgeSettler(type: TypeDef): Settle {
    const [derive, degrees] = [idDeriver(type), isBounded(type) ? degreesOf(type) : undefined];
    const [sources, targets] = [idsOf(nodeAt(type, "from")), idsOf(nodeAt(type, "to"))];
    const flagSource = violations.flagger(() => missingEndpoint(type, "from"));
    const flagTarget = violations.flagger(() => missingEndpoint(type, "to"));
    return (row, past) => {
      const source = sources.find(row.from, past.repointed?.from);
      const target = targets.find(row.to, past.repointed?.to);
      if (source) degrees?.increment(source.node);
      else flagSource(row.line, row.from);
      if (!target) flagTarget(row.line, row.to);
      if (!source || !target) return false;
      row.from = source.id;
      row.to = target.id;
      return derive(row, past);
    };
  }

  return {
    settlerOf: (type) => (type.kind === "node" ? nodeSettler : edgeSettler)(type),
    checkCardinalities() {
      for (const edge of types.edge.values()) {
        if (!isBounded(edge)) continue;
        const [source, degrees] = [nodeAt(edge, "from"), degreesOf(edge)];
        const flag = violations.flagger(() => outsideCardinality(source, edge));
        idsOf(source).forEach((node, line) => {
          if (!admitsCount(edge.cardinality, degrees.get(node))) flag(line);
        });
      }
    },
  };
}
