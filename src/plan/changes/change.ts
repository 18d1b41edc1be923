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
  /** For the people who read the file. */
  readonly rule?: string;
  /** When it was given, which tells it from an earlier one of the same change. */
  readonly at?: string;
  /** The one graph whose removal it approves. Others may have the same schema file. */
  readonly graph?: string;
  /** It accepts the rebuild that the change needs, and says nothing of the change's risk. */
  readonly rebuild?: boolean;
}

export type RewriteOption = readonly [
  flag: `--${"fill" | "map" | "reverse" | "dedupe" | "transform" | "restore" | "skip"}`,
  value: string,
];

/** One data step of the migrations file. */
export interface SavedStep {
  readonly option: RewriteOption;
  /** The place of its entry. */
  readonly location: Location;
}

/** `block` trips the gate until it is approved, and `allow` never trips it by its class. */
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
  /** For what is dropped or removed, in the accepted schema. */
  readonly location: Location;
  readonly side: keyof Pair<Schema>;
  readonly steps: readonly PlacedEngineStep[];
  readonly difference: Difference;
  readonly approval?: StoredApproval;
  readonly rebuildApproval?: StoredApproval;
  readonly savedSteps?: readonly SavedStep[];
  /** Its rows may need a data step, and none is saved. */
  readonly lacksStep?: boolean;
  /** What the team's rules say of it. */
  readonly policy?: Policy;
  readonly evidence?: Evidence;
  /** The names of the stored queries that it breaks, and of those that it alters. */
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
    ? `${advice} It is part of a composite key, whose members are ordered by name, so a rebuild can change ids.`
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

/** Nothing for a change that is safe, by its rule or by evidence. */
export const handlingOf = (change: Change): Handling | undefined =>
  change.class === "safe" ? undefined : CATALOGUE[change.rule].handling;
