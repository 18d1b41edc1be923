// Reads `--fill` and `--map`.
import {
  allTypes,
  isTemporal,
  printValueType,
  type Property,
  type Schema,
  type TypeDef,
  type ValueType,
} from "../../language/index.js";
import { parseValueStep } from "../../plan/index.js";
import { clip, didYouMean, parseJson, quote, UsageError } from "../../support/index.js";
import { integerRestorer } from "../rows/wide-integers.js";
import { isFinerThanStored } from "../values/dates.js";
import { valueReader } from "../values/read.js";

export interface Replacement {
  /** The option as the user wrote it. */
  readonly option: string;
  readonly value: unknown;
  uses: number;
}

/** The `--fill` and `--map` values, keyed by the property of a node or edge in the proposed schema. */
export interface ValueOverrides {
  readonly fills: ReadonlyMap<Property, Replacement>;
  /** For each property, the replacements are keyed by the old value's text. */
  readonly maps: ReadonlyMap<Property, ReadonlyMap<string, Replacement>>;
}

function readValue(text: string, type: ValueType): unknown {
  const isText = type.scalar === "String" || type.scalar === "Blob" || isTemporal(type.scalar);
  if (isText && !type.list) return valueReader(type)(text);
  const data = { value: parseJson(text) };
  if (data.value === undefined || data.value === null) return undefined;
  if (type.scalar === "I64" || type.scalar === "U64")
    integerRestorer("value")(data, `{"data":{"value":${text}}}`);
  return valueReader(type)(data.value);
}

export function findType(kind: string | undefined, name: string, schema: Schema): TypeDef {
  const types = allTypes(schema).filter((type) => kind === undefined || type.kind === kind);
  const [type, rival] = types.filter((candidate) => candidate.name === name);
  if (!type)
    throw new UsageError(
      `The proposed schema has no ${kind ?? "type"} ${quote(name)}.${didYouMean(
        name,
        types.map((other) => other.name),
      )}`,
    );
  if (rival)
    throw new UsageError(
      `${quote(name)} names two types. Write ${type.kind}:${name} or ${rival.kind}:${name}.`,
    );
  return type;
}

/** A property of an interface stands for the same property in each node that implements the interface. */
function findProperties(type: TypeDef, name: string, schema: Schema): Property[] {
  const property = type.properties.get(name);
  if (!property)
    throw new UsageError(
      `${quote(type.name)} has no property ${quote(name)} in the proposed schema.${didYouMean(name, type.properties.keys())}`,
    );
  if (type.kind !== "interface") return [property];
  return [...schema.types.node.values()]
    .flatMap(({ properties }) => properties.get(name) ?? [])
    .filter(({ satisfies }) => satisfies.includes(type.name));
}

const FORMS = { "--fill": "'Type.prop=<value>'", "--map": "Type.prop:old=new" } as const;

/** Records the option's value under each property that it names. A `--map` is also keyed by its old value. */
function enter(
  flag: keyof typeof FORMS,
  text: string,
  schema: Schema,
  entries: Map<Property, Map<string, Replacement>>,
): void {
  const step = parseValueStep([flag, text]);
  if (!step) throw new UsageError(`Write it as ${FORMS[flag]}.`);
  const { kind, type: typeName, property: name, old, value: written } = step;
  let replacement: Replacement | undefined;
  for (const property of findProperties(findType(kind, typeName, schema), name, schema)) {
    replacement ??= {
      option: `${flag} ${text}`,
      value: readValue(written, property.type),
      uses: 0,
    };
    if (replacement.value === undefined)
      throw new UsageError(
        `${quote(written)} is not a value of ${clip(printValueType(property.type), 120)}.`,
      );
    const byOld = entries.get(property) ?? new Map<string, Replacement>();
    const earlier = byOld.get(old)?.option ?? replacement.option;
    if (earlier !== replacement.option)
      throw new UsageError(`It conflicts with ${clip(earlier, 120)}.`);
    entries.set(property, byOld.set(old, replacement));
  }
}

function readAll(
  flag: keyof typeof FORMS,
  texts: readonly string[],
  schema: Schema,
): ValueOverrides["maps"] {
  const entries = new Map<Property, Map<string, Replacement>>();
  for (const text of texts) {
    try {
      enter(flag, text, schema, entries);
    } catch (thrown) {
      throw thrown instanceof UsageError
        ? new UsageError(`${flag} ${clip(text, 120)}: ${thrown.message}`)
        : thrown;
    }
  }
  return entries;
}

export function readOverrides(
  fills: readonly string[],
  maps: readonly string[],
  schema: Schema,
): ValueOverrides {
  return {
    fills: new Map(
      [...readAll("--fill", fills, schema)].flatMap(([property, byOld]) =>
        Array.from(byOld.values(), (fill) => [property, fill] as const),
      ),
    ),
    maps: readAll("--map", maps, schema),
  };
}

export function replacementsOf({ fills, maps }: ValueOverrides): Replacement[] {
  return [
    ...new Set([...fills.values(), ...[...maps.values()].flatMap((byOld) => [...byOld.values()])]),
  ];
}

/** The first option that writes a time with more digits than the engine keeps. */
export function finerThanStored({ fills, maps }: ValueOverrides): Replacement | undefined {
  const written = [
    ...fills,
    ...[...maps].flatMap(([property, byOld]) =>
      Array.from(byOld.values(), (one) => [property, one] as const),
    ),
  ];
  return written.find(
    ([{ type }, { value }]) => type.scalar === "DateTime" && [value].flat().some(isFinerThanStored),
  )?.[1];
}
