import type { Suggestion } from "../../src/diff/index.js";
import { worstFirst, type Change, type ChangeClass, type Plan } from "../../src/plan/index.js";
import { isHalfOfRename } from "../../src/report/index.js";
import type { Diagnostic } from "../../src/support/index.js";

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export type Page = "diff" | "help" | "route" | "warnings";

export type Mode =
  | { readonly kind: "list" }
  | { readonly kind: "search" }
  | { readonly kind: "reason"; readonly change: Change; readonly text: string }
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
  /** It is shown only until the plan is made. */
  readonly isProgress?: boolean;
}

export interface State {
  /** The last plan that could be made. */
  readonly plan: Plan | undefined;
  readonly failure: PlanFailure | undefined;
  readonly size: Size;
  readonly color: boolean;
  readonly mode: Mode;
  readonly filter: ChangeClass | undefined;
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
    (change) => (!filter || change.class === filter) && (wanted === "" || matches(change)),
  );
}

export const selectedChange = ({ shown, selected }: State): Change | undefined => shown[selected];

/** The renames that a change could be half of, best first. */
export function candidatesFor(plan: Plan | undefined, change: Change | undefined): Suggestion[] {
  if (!plan || !change || !isHalfOfRename(change)) return [];
  return plan.candidates.filter(
    ({ entity, droppedEntity }) => entity === change.entity || droppedEntity === change.entity,
  );
}
