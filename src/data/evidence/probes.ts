// Defines, for each risky change, how to count the rows that it affects.
import {
  acceptedProperty,
  membersOf,
  ofKind,
  proposedPropertyOf,
  typeOf,
  type Difference,
  type PropertyEdited,
  type TypePair,
} from "../../diff/index.js";
import { printValueType, type Property, type TypeDef } from "../../language/index.js";
import { retargetedEdges, type Comparison, type Counted } from "../../plan/index.js";
import { clip, having, type Phrase } from "../../support/index.js";
import { valueGetter } from "../rows/members.js";
import { rawGetter } from "../rows/row.js";
import { Misfit } from "../values/convert.js";
import { cardinalityProbe } from "./cardinality-probe.js";
import { sharingProbe, valueProbe } from "./constraint-probes.js";
import { offenceProbe, rowProbe, type Probe } from "./probe.js";

const everyRow = (type: TypeDef, phrase: Phrase): Probe => rowProbe(type, phrase, () => true);

function valuePresent({ before }: TypePair, property: Property, what: string): Probe {
  const get = rawGetter(property.name);
  return rowProbe(before, having(what), (row) => get(row) !== undefined);
}

/**
 * A row needs a vector if it has text to embed, will get such text, or holds a vector computed with other
 * settings.
 */
function embedProbe(difference: Difference): Probe {
  const { types, property: vector } = proposedPropertyOf(difference);
  const source = types.after.properties.get(vector.annotations.embed?.source ?? "");
  const phrase = having("a vector to embed");
  if (!source?.nullable) return everyRow(types.before, phrase);
  const getters = [source, vector]
    .flatMap(({ name }) => acceptedProperty(types, name) ?? [])
    .map(({ name }) => rawGetter(name));
  return rowProbe(types.before, phrase, (row) => getters.some((get) => get(row) !== undefined));
}

function retypeProbe({ types, before, after }: PropertyEdited): Probe {
  if (before.type.scalar === "Date" && after.type.scalar === "DateTime")
    return valuePresent(types, before, `a date to convert in ${after.name}`);
  const get = valueGetter(before, after);
  const holder = after.type.values ? "the new enum" : clip(printValueType(after.type), 40);
  return offenceProbe(
    types.before,
    having(`a value of ${after.name} that ${holder} cannot hold`),
    get,
    (value) => value instanceof Misfit,
  );
}

function missingProbe(difference: Difference): Probe {
  const { types, property } = proposedPropertyOf(difference);
  const phrase = having(`no ${property.name}`);
  if (!("before" in difference)) return everyRow(types.before, phrase);
  const get = rawGetter(difference.before.name);
  return rowProbe(types.before, phrase, (row) => get(row) === undefined);
}

/** A count that depends on an edge's endpoints proves nothing if the endpoints change too. */
function unlessRetargeted(probe: Probe, types: TypePair, comparison: Comparison): Probe {
  return retargetedEdges(comparison).has(types)
    ? { ...probe, finish: () => ({ ...probe.finish(), doubt: "The edge's endpoints change too" }) }
    : probe;
}

function edgeProbe(difference: Difference, comparison: Comparison): Probe {
  const { types } = ofKind(difference, "cardinality");
  const source = comparison.schemas.before.types.node.get(types.before.endpoints?.from.text ?? "");
  const probe = cardinalityProbe(source ?? types.before, types.before, types.after.cardinality);
  return unlessRetargeted(probe, types, comparison);
}

export const PROBES: Record<Counted, (difference: Difference, comparison: Comparison) => Probe> = {
  "source-nodes"(difference) {
    const { storedSource, type } = ofKind(difference, "type-added");
    return everyRow(storedSource ?? type, having(`no ${type.name} edge`));
  },
  "dropped-rows": (difference) => everyRow(typeOf(difference), ["is discarded", "are discarded"]),
  "dropped-values"(difference) {
    const { types, property } = ofKind(difference, "property-dropped");
    return valuePresent(types, property, `a value of ${property.name} that is discarded`);
  },
  "old-endpoints": (difference) =>
    everyRow(ofKind(difference, "endpoints").types.before, [
      "joins the old node types",
      "join the old node types",
    ]),
  "nodes-outside-cardinality": edgeProbe,
  "missing-values": missingProbe,
  "vectors-to-embed": embedProbe,
  misfits: (difference) => retypeProbe(ofKind(difference, "value-type")),
  "keyed-rows": (difference) =>
    everyRow(ofKind(difference, "constraint").types.before, ["loses its key", "lose their key"]),
  "shared-values"(difference, comparison) {
    const { types, slot } = ofKind(difference, "constraint");
    const probe = sharingProbe({ kind: "constraint", types, slot });
    const namesEnds = membersOf(slot).some((name) => name.startsWith("@"));
    return namesEnds ? unlessRetargeted(probe, types, comparison) : probe;
  },
  "values-outside-constraint": (difference) => valueProbe(ofKind(difference, "constraint")),
};
