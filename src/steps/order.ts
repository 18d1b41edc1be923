import { typeOf, type Difference } from "../differ/difference.js";
import { compareText, groupBy } from "../text/lists.js";
import type { Step } from "./step.js";

/** The order of the engine's steps within one type. Those of a property stay together. */
const SECTIONS = [
  [
    "type-name",
    "implements",
    "endpoints",
    "cardinality",
    "type-metadata",
    "type-added",
    "type-dropped",
  ],
  [
    "property-added",
    "property-name",
    "value-type",
    "nullability",
    "embed",
    "mark-removed",
    "mark-added",
    "inheritance",
    "property-metadata",
  ],
  ["property-dropped"],
  ["constraint-removed"],
  ["constraint-added"],
] as const;

type Topic = (typeof SECTIONS)[number][number];

export interface PlacedStep {
  readonly step: Step;
  readonly topic: Topic;
  /** The property or constraint by which its section is sorted. */
  readonly subject: string;
}

const RANKS = new Map<Topic, [section: number, rank: number]>(
  SECTIONS.flatMap((topics, section) => topics.map((topic, rank) => [topic, [section, rank]])),
);

function compareSteps(a: PlacedStep, b: PlacedStep): number {
  const [[aSection, aRank], [bSection, bRank]] = [
    RANKS.get(a.topic) ?? [0, 0],
    RANKS.get(b.topic) ?? [0, 0],
  ];
  return aSection - bSection || compareText(a.subject, b.subject) || aRank - bRank;
}

interface Predicted {
  readonly difference: Difference;
  readonly steps: readonly PlacedStep[];
}

/** One list, as the engine prints it: a step that several differences share comes once. */
export function mergeSteps(predicted: readonly Predicted[]): Step[] {
  return [...groupBy(predicted, ({ difference }) => typeOf(difference)).values()].flatMap(
    (group) => {
      const steps = group
        .flatMap((item) => item.steps)
        .sort(compareSteps)
        .map(({ step }) => step);
      return steps.length === 1
        ? steps
        : [...new Map(steps.map((step) => [JSON.stringify(step), step])).values()];
    },
  );
}

/** Why the engine refuses these steps; nothing if it applies them. */
export function refusals(steps: readonly PlacedStep[]): string[] {
  return [
    ...new Set(
      steps.flatMap(({ step }) => (step.kind === "unsupported_change" ? [step.reason] : [])),
    ),
  ];
}
