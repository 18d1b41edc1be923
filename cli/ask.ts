// Asks the user to agree before a graph is written to.
import { createInterface } from "node:readline/promises";
import { InputError, UsageError } from "../src/support/index.js";

export async function ask(question: string): Promise<void> {
  if (!process.stdin.isTTY || !process.stderr.isTTY)
    throw new UsageError("There is no terminal to ask in. Pass --yes to migrate.");
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => lines.once("close", () => resolve("")));
  const answer = await Promise.race([
    lines.question(`\n${question} [y/N] `).catch(() => ""),
    closed,
  ]);
  lines.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new InputError("Nothing is migrated.");
}
