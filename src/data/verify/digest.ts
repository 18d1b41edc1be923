// Reduces a row to a 64-bit hash that does not depend on how its values are spelled. F64 values and @embed
// vectors are kept apart from the hash, because they cannot be compared exactly.
import { isTemporal, type Scalar, type TypeDef, type ValueType } from "../../language/index.js";
import { isEmbedded } from "../../plan/index.js";
import { AWAITED, propertiesOf, type NewRow } from "../rewrite/new-row.js";
import { Misfit } from "../values/convert.js";
import { storedTime } from "../values/dates.js";

/** These markers stand for a vector that `embed` must have computed, and for an empty vector. */
export const MUST_COMPUTE = -1;
export const NO_VECTOR = -2;

export interface Digest {
  low: number;
  high: number;
  /** Each F64, which a load may shift by its last bit. */
  readonly floats: number[];
  /** For each @embed vector: a hash of it, `MUST_COMPUTE` or `NO_VECTOR`. */
  readonly vectors: number[];
}

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

function mix(digest: Digest, word: number): void {
  const high = Math.imul(digest.high ^ word, 0x85ebca6b);
  digest.low = Math.imul(digest.low ^ word, 0x01000193) + (high >>> 27);
  digest.high = high ^ (high >>> 15);
}

function mixText(digest: Digest, text: string): void {
  mix(digest, text.length);
  for (let index = 0; index < text.length; index++) mix(digest, text.charCodeAt(index));
}

function mixNumber(digest: Digest, value: number): void {
  float[0] = value + 0;
  mix(digest, halves[0] as number);
  mix(digest, halves[1] as number);
}

type Mixer = (digest: Digest, value: unknown) => void;

function scalarMixer(scalar: Scalar): Mixer {
  if (scalar === "F64") return (digest, value) => digest.floats.push(value as number);
  if (scalar === "F32" || scalar === "Vector")
    return (digest, value) => mixNumber(digest, Math.fround(value as number));
  if (isTemporal(scalar)) return (digest, value) => mixNumber(digest, storedTime(value, scalar));
  return (digest, value) =>
    typeof value === "number" ? mixNumber(digest, value) : mixText(digest, String(value));
}

function valueMixer({ scalar, list }: ValueType): Mixer {
  const each = scalarMixer(scalar);
  const whole: Mixer =
    list || scalar === "Vector"
      ? (digest, items) => {
          mix(digest, (items as unknown[]).length);
          for (const item of items as unknown[]) each(digest, item);
        }
      : each;
  return (digest, value) => {
    const isHeld = value !== undefined && !(value instanceof Misfit);
    mix(digest, isHeld ? 1 : value === undefined ? 2 : 3);
    if (isHeld) whole(digest, value);
  };
}

const emptyDigest = (): Digest => ({ low: 0x811c9dc5, high: 0x9e3779b9, floats: [], vectors: [] });

/** A file writes a vector that is still to be computed as `[]`, which fits no vector type. */
const isAwaited = (value: unknown): boolean =>
  value === AWAITED ||
  (value instanceof Misfit && Array.isArray(value.value) && value.value.length === 0);

/** One number for a row, which stays the same if a load shifts an F64 or `embed` fills a vector. */
export function rowChecksum({ low, high, floats }: Digest, id: string): number {
  const digest = { low, high, floats, vectors: [] };
  mixText(digest, id);
  for (const value of floats) mixNumber(digest, Math.fround(value));
  return (digest.low >>> 0) * 2 ** 20 + (digest.high >>> 12);
}

export function rowDigester(type: TypeDef): (row: NewRow) => Digest {
  const mixers = propertiesOf(type).map((property): Mixer => {
    const mixValue = valueMixer(property.type);
    if (!isEmbedded(property)) return mixValue;
    return (digest, value) => {
      const own = emptyDigest();
      mixValue(own, value);
      const hash = isAwaited(value) ? MUST_COMPUTE : own.high >>> 0;
      digest.vectors.push(value === undefined ? NO_VECTOR : hash);
    };
  });
  return ({ from, to, values }) => {
    const digest = emptyDigest();
    mixText(digest, from);
    mixText(digest, to);
    for (let index = 0; index < mixers.length; index++) mixers[index]?.(digest, values[index]);
    return digest;
  };
}
