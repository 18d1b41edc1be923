// Chooses sets of parameters from the rows of a sample, in the same way on every run.
import type { Pair } from "../../diff/index.js";
import { isInteger, isTemporal, type ValueType } from "../../language/index.js";
import type { Need, Slot } from "../../plan/index.js";
import { compareText, groupBy } from "../../support/index.js";
import { storedTime } from "../values/dates.js";
import { shortestF32 } from "../values/floats.js";
import { valueReader } from "../values/read.js";
import type { AnswerRow } from "./answer.js";
import { certainFields, type Field } from "./fields.js";
import { fingerprint, haveSameRows } from "./unmatched.js";

/** The value of each parameter in its normal form, keyed by the parameter's name with its `$`. */
export type Parameters = ReadonlyMap<string, unknown>;

const MOST_TRIES = 3;

/**
 * Picks a word to search for. A search with an index ignores case and a search without one does not, so every
 * second try changes the case. The last try takes another word, since an index leaves out the most common
 * words.
 */
function wordOf(text: string, turn: number): string | undefined {
  const words = (text.match(/[\p{L}\p{N}]+/gu) ?? [])
    .filter(({ length }) => length < 30)
    .sort((a, b) => b.length - a.length);
  const word = words[turn >> 1] ?? words[0];
  if (word === undefined || turn % 2 === 1) return word;
  return word === word.toLowerCase() ? word.toUpperCase() : word.toLowerCase();
}

const PREFIX_LENGTH = 20;

/** Returns the next value up or down, so that a strict comparison includes the row. */
function nudged(value: unknown, step: 1 | -1, { scalar }: ValueType): unknown {
  if (isTemporal(scalar)) return storedTime(value, scalar) + step;
  if (typeof value === "bigint") return value + BigInt(step);
  if (typeof value === "number") return value + step;
  if (typeof value !== "string") return value;
  return step > 0 ? `${value}~` : Array.from(value).slice(0, -1).join("");
}

function meeting(value: unknown, need: Need, type: ValueType, turn: number): unknown {
  if (need === "lower" || need === "higher")
    return valueReader(type)(nudged(value, need === "lower" ? -1 : 1, type)) ?? value;
  if (typeof value !== "string" || need === "equal") return value;
  return need === "word"
    ? wordOf(value, turn)
    : Array.from(value.slice(0, 2 * PREFIX_LENGTH))
        .slice(0, PREFIX_LENGTH)
        .join("");
}

/** A client sends an F32 as people write it, and not as the engine widens it. */
const asWritten = (value: unknown): unknown =>
  typeof value === "number" ? shortestF32(value) : value;

/** Turns a stored value into a parameter. Returns undefined if no value of the parameter's type matches it. */
function parameterFor(stored: unknown, { type, meeting: met }: Slot, turn: number): unknown {
  const read = valueReader({ ...type, list: false });
  if (type.scalar === "Vector")
    return Array.isArray(stored) ? read(stored.map(asWritten)) : undefined;
  const item: unknown = Array.isArray(stored) ? stored[0] : stored;
  const written = met?.use.property?.type.scalar === "F32" ? asWritten(item) : item;
  const isRounded = isInteger(type.scalar) && typeof written === "number";
  const value = written === undefined ? undefined : read(isRounded ? Math.round(written) : written);
  const chosen = value === undefined ? undefined : meeting(value, met?.need ?? "equal", type, turn);
  return type.list && chosen !== undefined ? [chosen] : chosen;
}

/** Returns an arbitrary value, for a parameter that is not compared with any stored value. */
function anyValue({ scalar, list, dimension = 0 }: ValueType): unknown {
  const values: Partial<Record<ValueType["scalar"], unknown>> = {
    String: "a",
    Blob: "base64:",
    Bool: true,
    Date: "2000-01-01",
    DateTime: "2000-01-01T00:00:00.000",
    Vector: Array<number>(dimension).fill(1),
  };
  const value = values[scalar] ?? 1;
  return list ? [value] : value;
}

const MOST_MEMBERS = 100;

/** A parameter is compared with one member of a list, so each member gets its own row. */
function byMember(row: AnswerRow, slots: readonly Slot[]): AnswerRow[] {
  const index = slots.findIndex(({ meeting: met }) => met?.use.property?.type.list);
  const list = row[index];
  return Array.isArray(list)
    ? list.slice(0, MOST_MEMBERS).map((member: unknown) => row.with(index, [member]))
    : [row];
}

const spread = <T>(items: readonly T[]): T[] =>
  [...new Set([0, items.length >> 1, items.length - 1])].flatMap((index) =>
    items.slice(Math.max(index, 0), index + 1),
  );

/**
 * Chooses sets of parameters from a sample. `fields` read the sample's rows, whose first columns belong to
 * `slots`. The values for which the two sides have different rows come first.
 */
export function chooseParameters(
  slots: readonly Slot[],
  rows: Pair<readonly AnswerRow[]>,
  fields: readonly Field[],
): Parameters[] {
  const isUsable = (row: AnswerRow): boolean =>
    slots.every((slot, index) => parameterFor(row[index], slot, 0) !== undefined);
  const grouped = (side: keyof typeof rows): Map<string, AnswerRow[]> =>
    groupBy(rows[side].flatMap((row) => byMember(row, slots)).filter(isUsable), (row) =>
      fingerprint(fields.slice(0, slots.length).map(({ get }) => get[side](row))),
    );
  const before = grouped("before");
  const after = grouped("after");
  const certain = certainFields(fields);
  const differs = (key: string): boolean =>
    !haveSameRows({ before: before.get(key) ?? [], after: after.get(key) ?? [] }, certain);
  const old = [...before.keys()].sort(compareText);
  const added = [...after.keys()].filter((key) => !before.has(key)).sort(compareText);
  const recounted = old.filter((key) => before.get(key)?.length !== after.get(key)?.length);
  const suspects = [...new Set([recounted, old.filter(differs), added].flatMap(spread))].slice(
    0,
    MOST_TRIES - 1,
  );
  const keys = [...new Set([...suspects, ...spread(old)])];
  // The values are repeated, so that a search tries each spelling of its word even if there are few values.
  const tries = slots.some(({ meeting: met }) => met?.need === "word")
    ? [...keys, ...keys, ...keys]
    : keys;
  return tries.slice(0, MOST_TRIES).map((key, turn) => {
    const [row = []] = before.get(key) ?? after.get(key) ?? [];
    return new Map(
      slots.map((slot, index) => [slot.parameter, parameterFor(row[index], slot, turn)]),
    );
  });
}

/** Each try takes the next choice of every sample. */
export function combineParameters(
  slots: readonly Slot[],
  choices: readonly (readonly Parameters[])[],
): Parameters[] {
  const length = Math.max(1, ...choices.map((own) => own.length));
  const sets = Array.from({ length }, (_, turn): Parameters => {
    const chosen = new Map(choices.flatMap((own) => [...(own[turn % own.length] ?? [])]));
    return new Map(
      slots.map(({ parameter, type }) => [parameter, chosen.get(parameter) ?? anyValue(type)]),
    );
  });
  return [...new Map(sets.map((set) => [fingerprint([...set]), set])).values()];
}

function valueJson(value: unknown, type: ValueType): string {
  if (Array.isArray(value)) return `[${value.map((item) => valueJson(item, type)).join()}]`;
  if (typeof value === "bigint") return String(value);
  return JSON.stringify(
    type.scalar === "DateTime" && typeof value === "string" ? `${value}Z` : value,
  );
}

/** Returns the parameters as the JSON that the engine's `--params` takes. */
export function parametersJson(slots: readonly Slot[], parameters: Parameters): string {
  const members = slots.map(
    ({ parameter, type }) =>
      `${JSON.stringify(parameter.slice(1))}:${valueJson(parameters.get(parameter), type)}`,
  );
  return `{${members.join()}}`;
}
