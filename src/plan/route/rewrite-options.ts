// The options that `schema rewrite` needs for a plan.
import {
  fitsReversed,
  likelyReversals,
  ofKind,
  proposedPropertyOf,
  typeOf,
} from "../../diff/index.js";
import { entityOf, TYPE_KINDS, type Property, type TypeDef } from "../../language/index.js";
import { cached, partition, PLACEHOLDERS } from "../../support/index.js";
import type { RewriteNeed } from "../changes/catalogue/rule.js";
import { handlingOf, type Change, type RewriteOption } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { NO_DATA_STEPS, type DataSteps } from "../migration/data-steps.js";
import { pendingVectors } from "../migration/embeddings.js";
import { parseValueStep } from "../saved/entry.js";

/** With more options than this, one transform is easier to write and to check. */
const MOST_OPTIONS = 40;

export interface RewriteArguments {
  readonly options: readonly RewriteOption[];
  /** The changes that need a transform, because no constant value can make their rows fit. */
  readonly transformed: readonly Change[];
  /** What the options and the transform do. */
  readonly steps: DataSteps;
  /** True if the user chose the data steps, so that the route suggests no others. */
  readonly isGiven?: boolean;
}

type Remedy = readonly RewriteOption[] | "transform";

const distinctMembers = cached(
  ({ constraints }: TypeDef) =>
    new Set(
      constraints.flatMap(({ kind, members }) =>
        (kind === "key" || kind === "unique") && members.length === 1 ? members : [],
      ),
    ),
);

function optionName(type: TypeDef, { name }: Property, { schemas }: Comparison): string {
  const { types } = schemas.after;
  const isAmbiguous = TYPE_KINDS.some((kind) => kind !== type.kind && types[kind].has(type.name));
  return `${isAmbiguous ? `${type.kind}:` : ""}${type.name}.${name}`;
}

function fillOptions({ difference }: Change, comparison: Comparison): Remedy {
  const { types, property } = proposedPropertyOf(difference);
  return distinctMembers(types.after).has(property.name) || property.type.scalar === "Vector"
    ? "transform"
    : [["--fill", `${optionName(types.after, property, comparison)}=${PLACEHOLDERS.VALUE}`]];
}

const transformIfAffected = ({ evidence }: Change): Remedy =>
  evidence && evidence.affected > 0 ? "transform" : [];

function mapOptions(change: Change, comparison: Comparison): Remedy {
  const { types, before, after } = ofKind(change.difference, "value-type");
  if (!before.type.values || !after.type.values) return transformIfAffected(change);
  const name = optionName(types.after, after, comparison);
  const { added, removed } = partition(before.type.values, after.type.values);
  const [replacement = PLACEHOLDERS.VALUE] =
    added.length === 1 && removed.length === 1 ? added : [];
  return removed.map((value) => ["--map", `${name}:${value}=${replacement}`]);
}

const REMEDIES: Record<RewriteNeed, (change: Change, comparison: Comparison) => Remedy> = {
  fill: fillOptions,
  map: mapOptions,
  repoint({ difference }, { matching }) {
    const { types } = ofKind(difference, "endpoints");
    return fitsReversed(types, matching) ? [["--reverse", types.after.name]] : "transform";
  },
  transform: () => "transform",
  "transform-if-affected": transformIfAffected,
  nothing: () => [],
};

const embeddedEntities = cached(
  (comparison: Comparison) =>
    new Set(pendingVectors(comparison).map(({ type, property }) => entityOf(type, property.name))),
);

/** What the change needs beyond its saved steps. */
function remedyFor(change: Change, comparison: Comparison): Remedy {
  const { evidence, savedSteps = [] } = change;
  if (evidence?.isConclusive && evidence.affected === 0) return [];
  if (embeddedEntities(comparison).has(change.entity)) return [];
  const need = REMEDIES[handlingOf(change)?.rewrite ?? "nothing"](change, comparison);
  if (savedSteps.length === 0) return need;
  if (need === "transform") return [];
  const isSaved = (wanted: RewriteOption): boolean =>
    savedSteps.some(
      ({ option }) =>
        option[0] === "--transform" ||
        (option[0] === wanted[0] && parseValueStep(option)?.old === parseValueStep(wanted)?.old),
    );
  return need.filter((wanted) => !isSaved(wanted));
}

export const lacksStep = (change: Change, comparison: Comparison): boolean =>
  typeOf(change.difference).kind !== "interface" && remedyFor(change, comparison).length > 0;

/** `saved` is what the saved steps do, which `rewrite` finds by itself. */
export function rewriteArguments(comparison: Comparison, saved = NO_DATA_STEPS): RewriteArguments {
  const needs = comparison.changes.map((change) => ({
    change,
    need: remedyFor(change, comparison),
  }));
  const options = needs.flatMap(({ need }) => (need === "transform" ? [] : need));
  const areFew = options.length <= MOST_OPTIONS;
  const transformed = needs
    .filter(({ need }) => need === "transform" || (!areFew && need.length > 0))
    .map(({ change }) => change);
  const edited = needs
    .filter(({ need }) => need !== "transform" && need.some(([flag]) => flag !== "--reverse"))
    .map(({ change }) => proposedPropertyOf(change.difference).property);
  const covered = new Set(
    comparison.changes.flatMap(({ savedSteps, difference }) =>
      savedSteps ? typeOf(difference) : [],
    ),
  );
  const reversed = likelyReversals(comparison.matching).filter(({ after }) => !covered.has(after));
  return {
    options: [
      ...(areFew ? options : []),
      ...reversed.map(({ after }) => ["--reverse", after.name] as const),
    ],
    transformed,
    steps: {
      ...saved,
      hasTransform: saved.hasTransform || transformed.length > 0,
      edited: new Set([...saved.edited, ...edited]),
      reversed: [...saved.reversed, ...reversed],
    },
    isGiven: saved.hasTransform,
  };
}
