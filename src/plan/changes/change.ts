import type { Span } from "../../../grammar/tokens.js";
import { propertyNameOf, typeOf, type Difference, type Pair } from "../../diff/index.js";
import { entityOf, isInKey, keyOf, type Schema } from "../../language/index.js";
import { locate, type Location } from "../../support/index.js";
import { refusals, type PlacedEngineStep } from "../steps/order.js";
import { predictEngineSteps, type Engine } from "../steps/predict.js";
import { CATALOGUE, type RuleName } from "./catalogue/all.js";
import type { Handling } from "./catalogue/rule.js";
import type { ChangeClass } from "./classes.js";
import { ruleOf } from "./classify.js";
import { changeId } from "./identity.js";
import { changeMessage } from "./message.js";

export interface Approval {
  readonly by: string;
  readonly reason: string;
}

export interface StoredApproval extends Approval {
  readonly id: string;
  readonly entity: string;
  /** The rule's name, which is stored only for people who read the file. */
  readonly rule?: string;
  /** When the approval was given. This tells it apart from an earlier approval of the same change. */
  readonly at?: string;
  /** The graph whose removal is approved. It is named because other graphs may share its schema file. */
  readonly graph?: string;
  /** True if only the rebuild that the change needs is approved, and not the change's own risk. */
  readonly rebuild?: boolean;
}

export type RewriteOption = readonly [
  flag: `--${"fill" | "map" | "reverse" | "dedupe" | "transform" | "restore" | "skip"}`,
  value: string,
];

/** One data step of the migrations file. */
export interface SavedStep {
  readonly option: RewriteOption;
  /** Where the step's entry is in the migrations file. */
  readonly location: Location;
}

/**
 * With `block`, a change fails the check until it is approved. With `allow`, its class never fails the
 * check.
 */
export type Policy = "block" | "allow";

export interface Evidence {
  readonly rows: number;
  readonly affected: number;
  /** The offending values, which only a terminal may show. */
  readonly commonest?: readonly (readonly [value: string, count: number])[];
  /** The ids of some affected rows. */
  readonly samples: readonly string[];
  /** The counts as a sentence, without any id. */
  readonly message: string;
  /** False where a count of 0 proves nothing, as for a type with no rows. */
  readonly isConclusive: boolean;
}

export interface Change {
  readonly id: string;
  readonly rule: RuleName;
  readonly class: ChangeClass;
  readonly entity: string;
  readonly inPlace: boolean;
  readonly message: string;
  readonly advice: string;
  /** Where the change is written. For something dropped or removed, this is in the accepted schema. */
  readonly location: Location;
  readonly side: keyof Pair<Schema>;
  readonly steps: readonly PlacedEngineStep[];
  readonly difference: Difference;
  readonly approval?: StoredApproval;
  readonly rebuildApproval?: StoredApproval;
  readonly savedSteps?: readonly SavedStep[];
  /** True if the stored rows may need a data step for this change, and no step is saved. */
  readonly lacksStep?: boolean;
  /** What the team's rules say about this change. */
  readonly policy?: Policy;
  readonly evidence?: Evidence;
  /** The names of the stored queries that this change breaks, and of those that it alters. */
  readonly queries?: { readonly breaks: readonly string[]; readonly alters: readonly string[] };
}

function spanOfDifference(difference: Difference): [side: keyof Pair<Schema>, span: Span] {
  if ("type" in difference)
    return [difference.kind === "type-added" ? "after" : "before", difference.type];
  if ("property" in difference)
    return [difference.kind === "property-added" ? "after" : "before", difference.property];
  if ("after" in difference) return ["after", difference.after];
  if (difference.kind !== "constraint") return ["after", difference.types.after];
  const { added, removed, after } = difference.slot;
  if (added[0]) return ["after", added[0]];
  return removed[0] ? ["before", removed[0]] : ["after", after[0] ?? difference.types.after];
}

function adviceOf(difference: Difference, rule: RuleName): string {
  const { advice } = CATALOGUE[rule];
  if (difference.kind !== "property-name") return advice;
  const type = difference.types.after;
  const isCompositeMember = keyOf(type).length > 1 && isInKey(type, difference.after.name);
  return isCompositeMember
    ? `${advice} The property is part of a composite key, which is ordered by property name, so a rebuild can change ids.`
    : advice;
}

export function toChange(difference: Difference, schemas: Pair<Schema>, engine: Engine): Change {
  const rule = ruleOf(difference);
  const entity = entityOf(typeOf(difference), propertyNameOf(difference));
  const steps = predictEngineSteps(difference, engine);
  const [side, span] = spanOfDifference(difference);
  return {
    id: changeId(rule, entity, difference),
    rule,
    class: CATALOGUE[rule].class,
    entity,
    inPlace: refusals(steps).length === 0,
    message: changeMessage(difference, rule),
    advice: adviceOf(difference, rule),
    location: locate(schemas[side].source, span.start),
    side,
    steps,
    difference,
  };
}

export const discardsData = ({ rule }: Change): boolean =>
  rule === "type-dropped" || rule === "property-dropped";

/** How the stored rows must be handled. Undefined if the change is safe, by its rule or by evidence. */
export const handlingOf = (change: Change): Handling | undefined =>
  change.class === "safe" ? undefined : CATALOGUE[change.rule].handling;

/** Whether some stored rows may have to be edited before they fit the change. */
export const needsRowsChanged = (change: Change): boolean =>
  (handlingOf(change)?.rewrite ?? "nothing") !== "nothing";
