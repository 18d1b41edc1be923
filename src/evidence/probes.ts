// Which rows each risky change affects.
import type { Change } from "../changes/change.js";
import { membersOf, type PropertyEdited } from "../differ/difference.js";
import { acceptedProperty, type TypePair } from "../match/match.js";
import { valueGetter } from "../rows/members.js";
import { rawGetter } from "../rows/row.js";
import type { Property, Schema, TypeDef } from "../schema/model.js";
import { printValueType } from "../schema/print.js";
import { clip, having, type Phrase } from "../text/words.js";
import { Misfit } from "../values/convert.js";
import { cardinalityProbe } from "./cardinality-probe.js";
import { sharingProbe, valueProbe } from "./constraint-probes.js";
import { rowProbe, type Probe } from "./probe.js";

const everyRow = (type: TypeDef, phrase: Phrase): Probe => rowProbe(type, phrase, () => true);

function valuePresent({ before }: TypePair, property: Property, what: string): Probe {
  const get = rawGetter(property.name);
  return rowProbe(before, having(what), (row) => get(row) !== undefined);
}

/** A row needs a vector if it has text to embed, or is about to, or holds a vector made another way. */
function embedProbe(types: TypePair, vector: Property): Probe {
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
  return rowProbe(
    types.before,
    having(`a value of ${after.name} that ${holder} cannot hold`),
    (row) => get(row) instanceof Misfit,
  );
}

function edgeProbe(types: TypePair, accepted: Schema, isRetargeted: boolean): Probe {
  const source = accepted.types.node.get(types.before.endpoints?.from.text ?? "") ?? types.before;
  const probe = cardinalityProbe(source, types.before, types.after.cardinality);
  return isRetargeted
    ? { ...probe, finish: () => ({ ...probe.finish(), doubt: "The edge's endpoints change too" }) }
    : probe;
}

/** `retargeted` holds the edges whose endpoints change. */
export function probeFor(
  { difference, rule }: Change,
  accepted: Schema,
  retargeted: ReadonlySet<TypePair>,
): Probe {
  switch (difference.kind) {
    case "type-added":
      return everyRow(
        difference.storedSource ?? difference.type,
        having(`no ${difference.type.name} edge`),
      );
    case "type-dropped":
      return everyRow(difference.type, ["is discarded", "are discarded"]);
    case "cardinality":
      return edgeProbe(difference.types, accepted, retargeted.has(difference.types));
    case "property-added":
      if (difference.property.nullable) return embedProbe(difference.types, difference.property);
      return everyRow(difference.types.before, having(`no ${difference.property.name}`));
    case "property-dropped":
      return valuePresent(
        difference.types,
        difference.property,
        `a value of ${difference.property.name} that is discarded`,
      );
    case "nullability": {
      const get = rawGetter(difference.before.name);
      return rowProbe(
        difference.types.before,
        having(`no ${difference.after.name}`),
        (row) => get(row) === undefined,
      );
    }
    case "value-type":
      return retypeProbe(difference);
    case "embed":
      return embedProbe(difference.types, difference.after);
    case "constraint": {
      const { types, slot } = difference;
      if (rule === "key-removed")
        return everyRow(types.before, ["loses its key", "lose their key"]);
      return slot.kind === "key" || slot.kind === "unique"
        ? sharingProbe(types, membersOf(slot), slot.kind === "key")
        : valueProbe(difference);
    }
    default:
      return everyRow(difference.types.before, [
        "joins the old node types",
        "join the old node types",
      ]);
  }
}
