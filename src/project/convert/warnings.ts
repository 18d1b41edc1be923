// What a conversion lets pass, but a user should know.
import type { LoadMeasure, Replacement, RewriteResult } from "../../data/index.js";
import { firstRelease, LOAD_BYTES, MERGE_ROWS, type Release } from "../../engine/index.js";
import { entityName } from "../../language/index.js";
import type { Plan } from "../../plan/index.js";
import { counted, formatCount, listed } from "../../support/index.js";
import type { ConversionOptions } from "./run.js";

export function warningsBefore(
  { suggestions }: Plan,
  { fill = [], transform }: ConversionOptions,
): string[] {
  const names = listed(suggestions.map(({ droppedEntity }) => entityName(droppedEntity)));
  const loss = `The data of ${names} is discarded${transform ? ", unless the transform copies it" : ""}. If that is a rename, write its @rename_from and run this again.`;
  return [
    ...(names ? [loss] : []),
    ...fill
      .filter((option) => option.endsWith("=VALUE"))
      .map(
        (option) =>
          `--fill ${option} writes the word VALUE. In a route, that stands for a value of your choice.`,
      ),
  ];
}

function sizeWarnings({ sizes, pieces, maxBytes }: LoadMeasure): string[] {
  if (!pieces && maxBytes === undefined) return [];
  const over = sizes
    .filter(({ bytes }) => bytes > LOAD_BYTES)
    .map(({ entity, bytes }) => `${entityName(entity)} (${Math.ceil(bytes / 2 ** 20)} MiB)`);
  const cause =
    over.length > 0
      ? `As the engine estimates it in memory, the data of ${listed(over)} is over a load's limit of 32 MiB.`
      : `One merge takes at most ${formatCount(MERGE_ROWS)} rows of a type, and 32 MiB.`;
  return [
    `${cause} ${pieces ? `Load its ${counted(pieces.count, "piece")}, and not the file itself.` : "The load must raise that."}`,
  ];
}

export function warningsAfter(
  result: RewriteResult,
  replacements: readonly Replacement[],
  { name }: Release,
): string[] {
  const { leftAlone, ambiguous, lacked, blobUris, measure } = result;
  const uris = `${counted(blobUris, "blob is a URI", "blobs are URIs")}. A direct load refuses those: they need a served cluster graph whose external_blobs allows them.`;
  return [
    ...leftAlone.map(
      (edge) =>
        `The transform left every ${edge} row's ends alone, though the edge joins other types now. The old ids now name nodes of those types.`,
    ),
    ...ambiguous.map(
      (node) =>
        `The transform set an endpoint to an id that one ${node} had and another has now. It was taken as the old id.`,
    ),
    ...lacked.map(
      (edge) =>
        `Some nodes have no ${edge} edge, though its @card has a minimum. Engine ${name} loads them, but ${firstRelease(({ minimumBindsAllNodes }) => minimumBindsAllNodes)} and later do not.`,
    ),
    ...replacements
      .filter(({ uses }) => uses === 0)
      .map(
        ({ option }) =>
          `${option} ${option.startsWith("--map") ? "matched no value" : "found no value missing"}.`,
      ),
    ...(blobUris > 0 ? [uris] : []),
    ...(measure.inexactFloats
      ? [
          `A load may change the last bit of ${counted(measure.inexactFloats, "F64 value")}: the engine's reader has no exact spelling for those.`,
        ]
      : []),
    ...sizeWarnings(measure),
  ];
}
