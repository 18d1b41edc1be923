// The review's whole behaviour, as a pure function. What touches a file is returned as an effect.
import type { Suggestion } from "../../src/diff/index.js";
import { approvable, type Change, type Plan } from "../../src/plan/index.js";
import { proposedLine, renameRemarks } from "../../src/report/index.js";
import { isError, partition, placeholderIn } from "../../src/support/index.js";
import { editField, EMPTY_FIELD } from "./field.js";
import { geometryOf } from "./geometry.js";
import { moved, typed, type Key } from "./keys.js";
import {
  candidatesFor,
  LIST,
  nextFilter,
  selectedChange,
  shownChanges,
  type Mode,
  type Page,
  type PlanFailure,
  type Size,
  type State,
  type Status,
} from "./state.js";
import { scrollable } from "./view/body.js";

export type ReviewEvent =
  | { readonly kind: "key"; readonly key: Key }
  | { readonly kind: "resized"; readonly size: Size }
  | { readonly kind: "planned"; readonly plan: Plan; readonly focus?: string }
  | { readonly kind: "failed"; readonly failure: PlanFailure }
  | { readonly kind: "status"; readonly status: Status | undefined };

export type Effect =
  | { readonly kind: "quit" | "undo" | "suspend" }
  | { readonly kind: "edit"; readonly line: number }
  | { readonly kind: "approve"; readonly changes: readonly Change[]; readonly reason: string }
  | {
      readonly kind: "withdraw";
      readonly change: Change;
    }
  // Without a candidate, every likely rename is recorded.
  | { readonly kind: "rename"; readonly candidate?: Suggestion };

type Transition = readonly [State, Effect?];
type InMode<Kind> = Extract<Mode, { kind: Kind }>;

const PAGES: Partial<Record<Key, Page>> = { d: "diff", "?": "help", n: "next", w: "warnings" };

const SIDEWAYS: Partial<Record<Key, number>> = { h: -20, left: -20, l: 20, right: 20 };

/** Selects a row, and scrolls the list just far enough to show it. */
function select(state: State, row: number): State {
  const { height } = geometryOf(state).list;
  const selected = Math.max(0, Math.min(row, state.shown.length - 1));
  const top = Math.max(
    0,
    selected - height + 1,
    Math.min(state.top, selected, state.shown.length - height),
  );
  return { ...state, selected, top };
}

function refiltered(state: State): State {
  return select({ ...state, shown: shownChanges(state), scroll: 0 }, 0);
}

function scrolled(state: State, key: Key): State {
  const { length, height } = scrollable(state);
  const last = Math.max(0, length - height);
  return {
    ...state,
    scroll: moved(state.scroll, key, last, height) ?? Math.min(state.scroll, last),
  };
}

const refusing = (state: State, text: string): Transition => [
  { ...state, status: { text, isError: true } },
];

function inList(state: State, key: Key): Transition {
  const row = moved(state.selected, key, state.shown.length - 1, geometryOf(state).list.height);
  if (row !== undefined) return [select({ ...state, scroll: 0 }, row)];
  const page = PAGES[key];
  const change = selectedChange(state);
  if (page) return [{ ...state, mode: { kind: "page", page }, scroll: 0 }];
  switch (key) {
    case "J":
    case "K":
      return [scrolled(state, key.toLowerCase())];
    case "f":
      return [
        refiltered({
          ...state,
          filter: nextFilter(state.filter),
        }),
      ];
    case "/":
      return [refiltered({ ...state, mode: { kind: "search" }, query: "" })];
    case "escape":
      return [
        state.filter || state.query ? replanned({ ...state, filter: undefined, query: "" }) : state,
      ];
    case "a":
      if (!change) return [state];
      return change.approval
        ? [state, { kind: "withdraw", change }]
        : [{ ...state, mode: { kind: "reason", changes: [change], ...EMPTY_FIELD } }];
    case "A": {
      const { plan } = state;
      const changes = plan
        ? approvable(state.shown, plan).filter((one) => !renameRemarks(plan).has(one))
        : [];
      if (changes.length === 0)
        return refusing(
          state,
          "No change here needs an approval, except those that look like renames.",
        );
      return [{ ...state, mode: { kind: "reason", changes, ...EMPTY_FIELD } }];
    }
    case "R":
      return [state, { kind: "rename" }];
    case "r": {
      const candidates = candidatesFor(state.plan, change);
      if (candidates.length === 0)
        return refusing(state, "Nothing in the plan looks like the other half of a rename.");
      return [{ ...state, mode: { kind: "rename", candidates, index: 0 } }];
    }
    default:
      return [state];
  }
}

function inSearch(state: State, key: Key): Transition {
  if (key === "enter") return [{ ...state, mode: LIST }];
  if (key === "escape") return [refiltered({ ...state, mode: LIST, query: "" })];
  if (key === "up" || key === "down") return inList(state, key);
  return [refiltered({ ...state, query: typed(state.query, key) })];
}

function inReason(state: State, mode: InMode<"reason">, key: Key): Transition {
  if (key === "escape") return [{ ...state, mode: LIST }];
  if (key !== "enter") return [{ ...state, mode: { ...mode, ...editField(mode, key) } }];
  const reason = (mode.text + mode.rest).trim();
  return reason && placeholderIn(reason) === undefined
    ? [
        { ...state, mode: LIST },
        { kind: "approve", changes: mode.changes, reason },
      ]
    : refusing(state, "An approval needs a reason.");
}

function inRename(state: State, mode: InMode<"rename">, key: Key): Transition {
  const candidate = mode.candidates[mode.index];
  if (key === "enter" && candidate)
    return [
      { ...state, mode: LIST },
      { kind: "rename", candidate },
    ];
  if (key === "escape" || key === "q") return [{ ...state, mode: LIST }];
  return [
    {
      ...state,
      mode: {
        ...mode,
        index:
          moved(mode.index, key, mode.candidates.length - 1, geometryOf(state).detail.height) ??
          mode.index,
      },
    },
  ];
}

function inPage(state: State, { page, shift = 0 }: InMode<"page">, key: Key): Transition {
  const next = PAGES[key];
  const sideways = SIDEWAYS[key];
  if (sideways)
    return [{ ...state, mode: { kind: "page", page, shift: Math.max(0, shift + sideways) } }];
  if (key === "escape" || key === "q" || next === page)
    return [{ ...state, mode: LIST, scroll: 0 }];
  return [
    next ? { ...state, mode: { kind: "page", page: next }, scroll: 0 } : scrolled(state, key),
  ];
}

function lineToEdit(state: State): number {
  const { failure, plan } = state;
  const change = selectedChange(state);
  if (failure) return failure.diagnostics.find(isError)?.line ?? 1;
  return (plan && change && proposedLine(change, plan)) ?? 1;
}

function onKey(state: State, key: Key): Transition {
  const { mode } = state;
  if (key === "ctrl-c") return [state, { kind: "quit" }];
  if (key === "ctrl-z") return [state, { kind: "suspend" }];
  switch (mode.kind) {
    case "search":
      return inSearch(state, key);
    case "reason":
      return inReason(state, mode, key);
    case "rename":
      return inRename(state, mode, key);
    case "page":
      return inPage(state, mode, key);
    case "list":
      if (key === "q" || key === "u") return [state, { kind: key === "q" ? "quit" : "undo" }];
      if (key === "e") return [state, { kind: "edit", line: lineToEdit(state) }];
      return state.failure && key !== "?" ? [scrolled(state, key)] : inList(state, key);
  }
}

/** Keeps the selection on the same change if it is still there, or else in the same place. */
function replanned(state: State, focus?: string): State {
  const shown = shownChanges(state);
  const { id } = selectedChange(state) ?? {};
  const row = shown.findIndex((change) =>
    focus === undefined ? change.id === id : change.entity === focus,
  );
  return scrolled(select({ ...state, shown }, row < 0 ? state.selected : row), "");
}

function onPlan(state: State, plan: Plan, focus: string | undefined): State {
  const { mode } = state;
  // A candidate's place in the text, or the change being approved, may be gone.
  const isOutdated =
    (mode.kind === "rename" && plan.schemas !== state.plan?.schemas) ||
    (mode.kind === "reason" &&
      partition(mode.changes, plan.changes, ({ id }) => id).removed.length > 0);
  const status = state.status?.isProgress ? undefined : state.status;
  return replanned(
    { ...state, plan, status, failure: undefined, mode: isOutdated ? LIST : mode },
    focus,
  );
}

export function reduce(state: State, event: ReviewEvent): Transition {
  switch (event.kind) {
    case "key":
      return onKey({ ...state, status: undefined }, event.key);
    case "resized":
      return [scrolled(select({ ...state, size: event.size }, state.selected), "")];
    case "planned":
      return [onPlan(state, event.plan, event.focus)];
    case "failed":
      return [{ ...state, failure: event.failure, mode: LIST, scroll: 0, status: undefined }];
    case "status":
      return [{ ...state, status: event.status }];
  }
}
