// Steps for the user, each with a command that can be pasted.
import type { Plan } from "../../plan/index.js";
import { commandLines, type NextStep } from "../../support/index.js";
import type { Next } from "../next-step.js";
import { hang, WIDTH, type Colors } from "./layout.js";

/** A line that is not coloured yet, since the review screen colours it in its own way. */
export interface StepLine {
  readonly text: string;
  readonly isCommand?: boolean;
}

export const proseLines = (lead: string, text: string, width: number): StepLine[] =>
  hang(lead, text, String, width).map((line) => ({ text: line }));

export const linesOfStep = (
  { sentence, command }: NextStep,
  width: number,
  lead = "",
  indent = "  ",
): StepLine[] => [
  ...proseLines(lead, sentence, width),
  ...(command ? commandLines(command, width, indent) : []).map((text) => ({
    text,
    isCommand: true,
  })),
];

export const painted = (lines: readonly StepLine[], colors: Colors): string[] =>
  lines.map(({ text, isCommand }) => (isCommand ? colors.cyan(text) : text));

export const stepLines = (step: NextStep, colors: Colors, lead = ""): string[] =>
  painted(linesOfStep(step, WIDTH, lead), colors);

const NEXT = "Next: ";

export const nextStepLines = (steps: readonly NextStep[] = [], colors: Colors): string[] =>
  steps.flatMap((step, index) => stepLines(step, colors, index === 0 ? NEXT : ""));

export const nextStepText = (step: NextStep, colors: Colors): string =>
  `\n${stepLines(step, colors, NEXT).join("\n")}\n`;

export function nextLines(
  { step, otherwise, isPreparation }: Next,
  { routeArguments: { program } }: Plan,
  width: number,
): StepLine[] {
  const later = `Then plan again. The last step is "${program} schema migrate".`;
  return [
    ...linesOfStep(step, width, NEXT),
    ...(otherwise ? linesOfStep(otherwise, width) : []),
    ...(isPreparation ? proseLines("", later, width) : []),
  ];
}
