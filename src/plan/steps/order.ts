import { typeOf, type Difference } from "../../diff/index.js";
import { compareText, groupBy } from "../../support/index.js";
import type { EngineStep } from "./engine-step.js";

/** The order of the engine's steps within one type. The steps for one property stay together. */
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
    "key-mark-added",
    "unique-mark-added",
    "index-mark-added",
    "inheritance",
    "property-metadata",
  ],
  ["property-dropped"],
  ["constraint-removed"],
  ["constraint-added"],
] as const;

type Topic = (typeof SECTIONS)[number][number];

export interface PlacedEngineStep {
  readonly step: EngineStep;
  readonly topic: Topic;
  /** The property or constraint by which the step is sorted within its section. */
  readonly subject: string;
}

const RANKS = new Map<Topic, [section: number, rank: number]>(
  SECTIONS.flatMap((topics, section) => topics.map((topic, rank) => [topic, [section, rank]])),
);

function compareSteps(a: PlacedEngineStep, b: PlacedEngineStep): number {
  const [aSection, aRank] = RANKS.get(a.topic) ?? [0, 0];
  const [bSection, bRank] = RANKS.get(b.topic) ?? [0, 0];
  return aSection - bSection || compareText(a.subject, b.subject) || aRank - bRank;
}

interface Predicted {
  readonly difference: Difference;
  readonly steps: readonly PlacedEngineStep[];
}

/**
 * Merges the steps into one list, as the engine prints it. A step that several differences share appears
 * once.
 */
export function mergeEngineSteps(predicted: readonly Predicted[]): EngineStep[] {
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

/** The reasons why the engine refuses these steps. The list is empty if the engine applies them. */
export function refusals(steps: readonly PlacedEngineStep[]): string[] {
  return [
    ...new Set(
      steps.flatMap(({ step }) => (step.kind === "unsupported_change" ? [step.reason] : [])),
    ),
  ];
}
