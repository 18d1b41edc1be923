// Gathers the changes that a reader takes in as one.
import { propertyNameOf, typeOf } from "../diff/index.js";
import { worstFirst, type Change, type ChangeClass, type Plan } from "../plan/index.js";
import { clip, groupBy, listed, partition } from "../support/index.js";

export interface ChangeEntry {
  /** The changes of the entry. The first one stands for the others. */
  readonly changes: readonly [Change, ...Change[]];
  readonly class: ChangeClass;
  readonly message: string;
  /** The other types that change in the same way. */
  readonly likewise: readonly string[];
}

const FEWEST_ALIKE = 3;
const MOST_MESSAGES = 4;

/** Names the edit of an interface that a change is, or that causes the change. */
function interfaceEdit({ difference, rule }: Change): string | undefined {
  const type = typeOf(difference);
  const name = propertyNameOf(difference);
  if (type.kind === "interface") return name === undefined ? type.name : `${type.name}.${name}`;
  if (!("types" in difference)) return undefined;
  const { before, after } = difference.types;
  const parents =
    name === undefined
      ? []
      : [after, before].flatMap((side) => side.properties.get(name)?.satisfies ?? []);
  if (rule !== "implements-changed") return parents[0] && `${parents[0]}.${name ?? ""}`;
  const { added, removed } = partition(before.implements, after.implements, ({ text }) => text);
  return parents[0] ?? [...added, ...removed].map(({ text }) => text).join();
}

const withoutTypeName = ({ message, difference }: Change): string =>
  message.replace(new RegExp(`\\b${typeOf(difference).name}\\b`), "");

/** Two changes are shown as one only if they agree in these facts, which a reader must see. */
const standing = ({ id, approval, rebuildApproval, evidence, policy, lacksStep }: Change): string =>
  JSON.stringify([
    evidence && id,
    approval?.by,
    approval?.reason,
    rebuildApproval?.reason,
    policy,
    lacksStep,
  ]);

function toEntry(group: readonly Change[]): ChangeEntry {
  const isOwn = ({ difference }: Change): boolean => typeOf(difference).kind === "interface";
  const changes = worstFirst(group.toSorted((a, b) => Number(isOwn(a)) - Number(isOwn(b)))) as [
    Change,
    ...Change[],
  ];
  const [lead] = changes;
  const shown = group.filter(
    (change) => typeOf(change.difference) === typeOf(lead.difference) || isOwn(change),
  );
  const others = group.filter((change) => !shown.includes(change));
  return {
    changes,
    class: lead.class,
    message:
      shown
        .slice(0, MOST_MESSAGES)
        .map(({ message }) => message)
        .join(" ") + (shown.length > MOST_MESSAGES ? " …" : ""),
    likewise: [...new Set(others.map(({ difference }) => typeOf(difference).name))],
  };
}

const alone = (change: Change): ChangeEntry => ({
  changes: [change],
  class: change.class,
  message: change.message,
  likewise: [],
});

export function entriesOf(changes: readonly Change[], isVerbose = false): ChangeEntry[] {
  if (isVerbose) return changes.map(alone);
  const edits = new Map(changes.map((change) => [change, interfaceEdit(change)]));
  const isOfNode = ({ difference }: Change): boolean => typeOf(difference).kind !== "interface";
  const keyOfNode = (change: Change): string => {
    const edit = edits.get(change);
    return `${edit === undefined ? `like ${withoutTypeName(change)} ${change.inPlace}` : `edit ${edit}`} ${change.rule} ${change.class} ${standing(change)}`;
  };
  // An interface's own change joins the first entry of its nodes.
  const homes = new Map(
    changes
      .filter(isOfNode)
      .toReversed()
      .map((change) => [edits.get(change), keyOfNode(change)]),
  );
  const groups = groupBy(changes, (change) =>
    isOfNode(change)
      ? keyOfNode(change)
      : ((change.policy ? undefined : homes.get(edits.get(change))) ?? change.id),
  );
  return [...groups].flatMap(([key, group]) =>
    group.length >= (key.startsWith("edit") ? 2 : FEWEST_ALIKE) ? toEntry(group) : group.map(alone),
  );
}

/** Leaves out the changes that the likely renames stand for. An approved change is always listed. */
export const listedChanges = (plan: Plan, isVerbose = false): readonly Change[] =>
  isVerbose || plan.explained.size === 0
    ? plan.changes
    : plan.changes.filter(({ id, approval }) => approval ?? !plan.explained.has(id));

export const describeLikewise = ({ likewise }: ChangeEntry, most: number): string =>
  likewise.length > 0
    ? `The same goes for ${listed(
        likewise.map((name) => clip(name, 80)),
        "and",
        most,
      )}.`
    : "";

/** Merges an entry's changes, so that the entry shows the queries, steps and refusals of them all. */
export function mergedChange({ changes }: ChangeEntry): Change {
  const [lead] = changes;
  if (changes.length === 1) return lead;
  const names = (kind: "breaks" | "alters"): string[] => [
    ...new Set(changes.flatMap(({ queries }) => queries?.[kind] ?? [])),
  ];
  const { steps, inPlace } = changes.find((change) => !change.inPlace) ?? lead;
  const queries = changes.some((change) => change.queries)
    ? { breaks: names("breaks"), alters: names("alters") }
    : undefined;
  const saved = [...new Set(changes.flatMap(({ savedSteps = [] }) => savedSteps))];
  const savedSteps = saved.length > 0 ? saved : undefined;
  const lacksStep = changes.some((change) => change.lacksStep);
  return { ...lead, steps, inPlace, queries, savedSteps, lacksStep };
}
