/** The classes of change, worst first. */
export const CLASSES = ["breaking", "needs-backfill", "safe"] as const;

export type ChangeClass = (typeof CLASSES)[number];
export type Verdict = ChangeClass | "none";

export const CLASS_MEANINGS: Readonly<Record<ChangeClass, string>> = {
  breaking: "Stored data is deleted, or its identity or meaning changes.",
  "needs-backfill": "Stored rows may need values filled in, corrected or recomputed first.",
  safe: "Every stored row stays valid, and nothing is lost.",
};

export interface Summary {
  readonly safe: number;
  readonly needs_backfill: number;
  readonly breaking: number;
}

export function summarize(changes: readonly { readonly class: ChangeClass }[]): Summary {
  const count = (name: ChangeClass): number =>
    changes.filter((change) => change.class === name).length;
  return {
    safe: count("safe"),
    needs_backfill: count("needs-backfill"),
    breaking: count("breaking"),
  };
}

export function verdictOf(changes: readonly { readonly class: ChangeClass }[]): Verdict {
  return CLASSES.find((name) => changes.some((change) => change.class === name)) ?? "none";
}

export function worstFirst<T extends { readonly class: ChangeClass }>(changes: readonly T[]): T[] {
  return CLASSES.flatMap((name) => changes.filter((change) => change.class === name));
}
