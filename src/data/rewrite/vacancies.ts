// Tells whether a graph can take one more value or row, given the rows that it already has.
import { endNode, type Property, type Schema, type TypeDef } from "../../language/index.js";
import { isEmbedded } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { Column } from "../tables/column.js";
import { TextSet } from "../tables/text-set.js";
import { valueTest, whyUnenforceable } from "../values/constraints.js";
import { Misfit } from "../values/convert.js";
import { membersText, type NewRow } from "./new-row.js";

const valueTestsOf = cached((type: TypeDef) =>
  cached(({ name, type: valueType }: Property) =>
    type.constraints
      .filter(
        ({ kind, members }) => (kind === "range" || kind === "check") && members.includes(name),
      )
      .filter((constraint) => !whyUnenforceable(constraint, type))
      .map((constraint) => valueTest(constraint, valueType)),
  ),
);

export function takesValue(type: TypeDef, property: Property, value: unknown): boolean {
  if (value === undefined) return property.nullable || isEmbedded(property);
  return !(value instanceof Misfit) && valueTestsOf(type)(property).every((test) => test(value));
}

export interface Vacancies {
  /** Takes a row that the graph has. */
  readonly add: (row: NewRow) => void;
  readonly has: (type: TypeDef, id: string) => boolean;
  /**
   * Records a new row, or a row with a new value of `property`. Returns false if a key, a @unique or a @card
   * forbids it.
   */
  readonly claim: (row: NewRow, property?: Property) => boolean;
}

/** Only the rows of these types and of their end nodes are remembered. */
export function startVacancies(schema: Schema, types: readonly TypeDef[]): Vacancies {
  const ends = types
    .filter(({ kind }) => kind === "edge")
    .flatMap((edge) => [endNode(schema, edge, "from"), endNode(schema, edge, "to")]);
  const watched = new Set([...types, ...ends]);
  const tablesOf = cached((type: TypeDef) => ({
    ids: new TextSet(),
    sources: new TextSet(),
    degrees: new Column(),
    uniques: (types.includes(type) ? type.constraints : [])
      .filter(({ kind }) => kind === "unique" || kind === "key")
      .map(({ members }) => ({
        members,
        textOf: membersText(type, members),
        taken: new TextSet(),
      })),
  }));

  function addTuples(row: NewRow): void {
    for (const { textOf, taken } of tablesOf(row.type).uniques) {
      const text = textOf(row);
      if (typeof text === "string") taken.add(text);
    }
  }

  function add(row: NewRow): void {
    if (!watched.has(row.type)) return;
    const { ids, sources, degrees } = tablesOf(row.type);
    ids.add(row.id ?? "");
    if (row.type.kind === "edge") degrees.increment(sources.add(row.from));
    addTuples(row);
  }

  function claim(row: NewRow, property?: Property): boolean {
    const { uniques, sources, degrees } = tablesOf(row.type);
    const isDuplicate = uniques.some(({ members, textOf, taken }) => {
      const text = !property || members.includes(property.name) ? textOf(row) : undefined;
      return typeof text === "string" && taken.indexOf(text) >= 0;
    });
    const { max } = row.type.cardinality;
    const isFull = !property && max !== null && degrees.get(sources.add(row.from)) >= max;
    if (isDuplicate || isFull) return false;
    (property ? addTuples : add)(row);
    return true;
  }

  return { add, claim, has: (type, id) => tablesOf(type).ids.indexOf(id) >= 0 };
}
