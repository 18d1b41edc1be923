// header := [ "@card(" min ".." [ max ] ")" ] { annotation } [ "implements" name { "," name } ]
import type { CallSyntax, DeclarationSyntax } from "../../../../grammar/schema/tree.js";
import type { Word } from "../../../../grammar/tokens.js";
import { error, formatCount, move, refused, replace } from "../../../support/index.js";
import type { Cardinality } from "../model.js";
import type { Reader } from "./reader.js";

export interface Header {
  readonly annotations: readonly CallSyntax[];
  readonly implements: readonly Word[];
  /** The offset after the last annotation that is in the right place. */
  readonly end: number;
}

const MOST_EDGES = 2 ** 32 - 1;
const UNBOUNDED: Cardinality = { min: 0, max: null };

export const isCardinality = (call: CallSyntax): boolean =>
  call.name === "card" && call.args[0]?.kind === "range";

/** Where a type's first annotation goes. */
export const headerStart = ({ name, endpoints }: DeclarationSyntax): number =>
  (endpoints?.to ?? name).end;

export function readHeader(syntax: DeclarationSyntax, { text, report }: Reader): Header {
  const annotations: CallSyntax[] = [];
  let names: readonly Word[] = [];
  let end = headerStart(syntax);
  for (const item of syntax.header) {
    if (item.kind === "implements") {
      if (syntax.kind !== "node")
        report(error("misplaced-implements", item, "Only a node can implement an interface."));
      else if (names.length > 0)
        report(
          error(
            "misplaced-implements",
            item,
            'Write "implements" once, with commas between the interfaces.',
          ),
        );
      else names = item.names;
      continue;
    }
    if (names.length > 0) {
      const message = `The engine refuses an annotation after "implements". Write @${item.name} before it.`;
      report(refused("annotation-after-implements", item, message, move(text, item, end)));
    } else {
      if (isCardinality(item) && annotations.length > 0 && syntax.kind === "edge") {
        const message = "The engine refuses @card after another annotation. Write it first.";
        report(refused("card-not-first", item, message, move(text, item, headerStart(syntax))));
      }
      end = item.end;
    }
    annotations.push(item);
  }
  return { annotations, implements: names, end };
}

/** Reads an upper bound. `*` is reported, and is read as no bound. */
export function upperBound(max: Word | undefined, { report }: Reader): Word | undefined {
  if (max?.text !== "*") return max;
  report(
    refused("star-bound", max, 'The engine refuses "*" as a bound. Leave it out, as in "1..".', [
      replace(max, ""),
    ]),
  );
  return undefined;
}

const count = (word: Word | undefined): number =>
  word && /^[\d_]+$/.test(word.text) ? Number(word.text.replaceAll("_", "")) : NaN;

export function readCardinality(
  kind: DeclarationSyntax["kind"],
  [call, second]: readonly CallSyntax[],
  reader: Reader,
): Cardinality {
  const range = call?.args[0];
  if (!call || range?.kind !== "range") return UNBOUNDED;
  const fault = (message: string, at: CallSyntax = call): Cardinality => {
    reader.report(error("invalid-cardinality", at, message));
    return UNBOUNDED;
  };
  if (kind !== "edge") return fault("Only an edge can have a @card.");
  if (second) return fault("@card is given twice.", second);
  const upper = upperBound(range.max, reader);
  const min = count(range.min);
  const max = upper ? count(upper) : null;
  if (call.args.length > 1 || !Number.isSafeInteger(min) || !Number.isSafeInteger(max ?? 0)) {
    return fault(
      "@card takes one range of whole numbers, with a minimum, as in @card(0..1) or @card(1..).",
    );
  }
  if (Math.max(min, max ?? 0) > MOST_EDGES)
    return fault(
      `A @card bound is at most ${formatCount(MOST_EDGES)}. Leave the maximum out for no limit.`,
    );
  return max !== null && min > max
    ? fault(`The minimum ${min} is above the maximum ${max}.`)
    : { min, max };
}
