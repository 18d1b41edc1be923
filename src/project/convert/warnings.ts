// Warnings about things that do not stop a conversion, but that the user should know.
import {
  replacementsOf,
  type Conversion,
  type LoadMeasure,
  type RewriteResult,
  type TypeCount,
} from "../../data/index.js";
import { firstRelease, LOAD_BYTES, MERGE_ROWS, type Release } from "../../engine/index.js";
import { entityName, entityOf, type TypeDef } from "../../language/index.js";
import type { EmbedRun, Plan } from "../../plan/index.js";
import { counted, formatCount, listed } from "../../support/index.js";
import type { ConversionOptions } from "./options.js";

export function warningsBefore(
  { suggestions }: Plan,
  { fill = [], transform }: ConversionOptions,
): string[] {
  const names = listed(suggestions.map(({ droppedEntity }) => entityName(droppedEntity)));
  const loss = `The data of ${names} is discarded${transform ? ", unless the transform copies it" : ""}. If you meant a rename, add a @rename_from hint and run this command again.`;
  return [
    ...(names ? [loss] : []),
    ...fill
      .filter((option) => option.endsWith("=VALUE"))
      .map(
        (option) =>
          `--fill ${option} writes the word VALUE. In a printed command, that word is a placeholder: replace it with a value of your choice.`,
      ),
  ];
}

/**
 * Warns a user who loads the file by hand about the limits of a load. `migrate` handles the limits itself.
 */
export function sizeWarnings({ sizes, pieces, maxBytes, servedBytes = 0 }: LoadMeasure): string[] {
  if (!pieces && maxBytes === undefined) return [];
  const over = sizes
    .filter(({ bytes }) => bytes > LOAD_BYTES)
    .map(({ entity, bytes }) => `${entityName(entity)} (${Math.ceil(bytes / 2 ** 20)} MiB)`);
  const cause =
    over.length > 0
      ? `By the engine's estimate of its size in memory, the data of ${listed(over)} is over a load's limit of 32 MiB.`
      : servedBytes > LOAD_BYTES
        ? "A server takes a file of at most 32 MiB."
        : `One merge takes at most ${formatCount(MERGE_ROWS)} rows of a type, and 32 MiB.`;
  return [
    `${cause} ${pieces ? `The output is split into ${counted(pieces.count, "piece")}. Load the pieces instead of the complete file.` : "Raise that limit when you load the file."}`,
  ];
}

function idleOptionWarnings(
  { counts }: RewriteResult,
  { overrides, reversed, deduped }: Conversion,
): string[] {
  const countOf = (type: TypeDef): TypeCount | undefined =>
    counts.find(({ entity }) => entity === entityOf(type));
  return [
    ...replacementsOf(overrides)
      .filter(({ uses }) => uses === 0)
      .map(
        ({ option }) =>
          `${option} ${option.startsWith("--map") ? "matched no value" : "found no value missing"}.`,
      ),
    ...[...(reversed?.values() ?? [])]
      .filter(({ after }) => !countOf(after)?.rowsIn)
      .map(({ after }) => `--reverse ${after.name} has no effect: there is no edge to reverse.`),
    ...[...(deduped ?? [])]
      .filter((type) => !countOf(type)?.rowsDeduped)
      .map(({ name }) => `--dedupe ${name} has no effect: no two rows are duplicates.`),
  ];
}

export function warningsAfter(
  result: RewriteResult,
  conversion: Conversion,
  { name }: Release,
): string[] {
  const { leftAlone, ambiguous, lacked, blobUris, measure } = result;
  const uris = `${counted(blobUris, "blob is a URI", "blobs are URIs")}. A direct load refuses blob URIs. Load them through a server, into a cluster graph whose external_blobs setting allows them.`;
  return [
    ...leftAlone.map(
      (edge) =>
        `The transform changed no endpoint of any ${edge} row, but the edge now connects different types. The old ids now refer to nodes of the new types.`,
    ),
    ...ambiguous.map(
      (node) =>
        `The transform set an endpoint to an id that is the old id of one ${node} and the new id of another. It was treated as the old id.`,
    ),
    ...lacked.map(
      (edge) =>
        `Some nodes have no ${edge} edge, though its @card has a minimum. Engine ${name} loads them, but ${firstRelease(({ minimumBindsAllNodes }) => minimumBindsAllNodes)} and later do not.`,
    ),
    ...idleOptionWarnings(result, conversion),
    ...(blobUris > 0 ? [uris] : []),
    ...(measure.inexactFloats
      ? [
          `A load may change the last bit of ${counted(measure.inexactFloats, "F64 value")}: there is no way to write such a number that the engine reads exactly.`,
        ]
      : []),
  ];
}

/**
 * Warns that `embed`, when run by hand, fills every empty vector in a file. `migrate` gives it only the
 * rows that need a vector.
 */
export function embedWarnings(
  { vectors: tallies }: RewriteResult,
  runs: readonly EmbedRun[],
  { embedsBlankText }: Release,
): string[] {
  return runs
    .flatMap(({ vectors, isRefresh }) => (isRefresh || embedsBlankText ? vectors : []))
    .flatMap(({ type, property }) => {
      const empty = tallies.get(property)?.empty ?? 0;
      return empty > 0
        ? `${type.name}.${property.name} should stay empty in ${counted(empty, "row")}, but the engine's embed may fill it. "schema migrate" leaves those vectors empty.`
        : [];
    });
}
