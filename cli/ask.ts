// The questions that a command asks in a terminal.
import { createInterface } from "node:readline/promises";
import { InputError, printable } from "../src/support/index.js";

/** A closed input and Ctrl-C both count as an empty answer. */
async function answerTo(prompt: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => lines.once("close", () => resolve("")));
  const answer = await Promise.race([lines.question(prompt).catch(() => ""), closed]);
  lines.close();
  return answer.trim();
}

/** Throws unless the user agrees that a graph is written to. */
export async function confirm(question: string): Promise<void> {
  if (!/^y(es)?$/i.test(await answerTo(`\n${question} [y/N] `)))
    throw new InputError("Nothing is migrated.");
}

/** Returns the choice whose number the user types, or else the answer itself. */
export async function choose(question: string, choices: readonly string[]): Promise<string> {
  const list = choices.map((choice, index) => `  ${index + 1}. ${printable(choice)}\n`);
  process.stderr.write(`${question}\n${list.join("")}`);
  const answer = await answerTo("Number: ");
  return choices[Number(answer) - 1] ?? answer;
}
