import type { Suggestion } from "../../src/diff/index.js";
import {
  awaitsApproval,
  worstFirst,
  type Change,
  type ChangeClass,
  type Plan,
} from "../../src/plan/index.js";
import { isHalfOfRename } from "../../src/report/index.js";
import type { Diagnostic } from "../../src/support/index.js";
import type { Field } from "./field.js";

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export type Page = "diff" | "help" | "next" | "warnings";

export type Mode =
  | { readonly kind: "list" }
  | { readonly kind: "search" }
  | ({ readonly kind: "reason"; readonly changes: readonly Change[] } & Field)
  | { readonly kind: "rename"; readonly candidates: readonly Suggestion[]; readonly index: number }
  | { readonly kind: "page"; readonly page: Page; readonly shift?: number };

/** Why there is no current plan. */
export interface PlanFailure {
  readonly message: string;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Status {
  readonly text: string;
  readonly isError?: boolean;
  /** A line of progress is shown only until the plan is made. */
  readonly isProgress?: boolean;
}

export interface State {
  /** The last plan that could be made. */
  readonly plan: Plan | undefined;
  readonly failure: PlanFailure | undefined;
  readonly size: Size;
  readonly color: boolean;
  readonly mode: Mode;
  readonly filter: Filter | undefined;
  readonly query: string;
  /** The changes that pass the filter and the search, worst first. */
  readonly shown: readonly Change[];
  readonly selected: number;
  /** The first visible row of the list. */
  readonly top: number;
  /** The first visible row of the detail pane, a page or the errors. */
  readonly scroll: number;
  readonly status: Status | undefined;
}

const isOfClass =
  (name: ChangeClass) =>
  (change: Change): boolean =>
    change.class === name;

/** The filters, in the order in which the key f goes through them. */
const FILTERS = {
  breaking: isOfClass("breaking"),
  "needs-backfill": isOfClass("needs-backfill"),
  safe: isOfClass("safe"),
  refused: ({ inPlace }: Change): boolean => !inPlace,
  unapproved: awaitsApproval,
  "breaks-a-query": ({ queries }: Change): boolean => (queries?.breaks.length ?? 0) > 0,
};

export type Filter = keyof typeof FILTERS;

export function nextFilter(filter: Filter | undefined): Filter | undefined {
  const names = Object.keys(FILTERS) as Filter[];
  return names[filter ? names.indexOf(filter) + 1 : 0];
}

export const LIST: Mode = { kind: "list" };

export function initialState(size: Size, color: boolean): State {
  return {
    plan: undefined,
    failure: undefined,
    size,
    color,
    mode: LIST,
    filter: undefined,
    query: "",
    shown: [],
    selected: 0,
    top: 0,
    scroll: 0,
    status: undefined,
  };
}

export function shownChanges({ plan, filter, query }: State): Change[] {
  const wanted = query.toLowerCase();
  const matches = ({ id, rule, entity, message }: Change): boolean =>
    `${id} ${rule} ${entity} ${message}`.toLowerCase().includes(wanted);
  return worstFirst(plan?.changes ?? []).filter(
    (change) => (!filter || FILTERS[filter](change)) && (wanted === "" || matches(change)),
  );
}

export const selectedChange = ({ shown, selected }: State): Change | undefined => shown[selected];

/** The renames that a change could be half of, best first. */
export function candidatesFor(plan: Plan | undefined, change: Change | undefined): Suggestion[] {
  if (!plan || !change || !isHalfOfRename(change)) return [];
  const unlisted = plan.guesses.filter(
    (guess) =>
      !plan.candidates.some(
        (one) => one.entity === guess.entity && one.renameFrom === guess.renameFrom,
      ),
  );
  return [...plan.candidates, ...unlisted].filter(
    ({ entity, droppedEntity }) => entity === change.entity || droppedEntity === change.entity,
  );
}
