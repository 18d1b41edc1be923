// The words in a printed command that the user must replace.
import { UsageError } from "./errors.js";

/** Each placeholder as people see it, under the upper-case word that stands for it in the JSON. */
export const PLACEHOLDERS = {
  GRAPH: "<graph>",
  CLUSTER: "<cluster folder>",
  CLUSTER_COPY: "<cluster copy>",
  NAME: "<name>",
  ROOT: "<root>",
  NEW_ROOT: "<new root>",
  URL: "<url>",
  ID: "<graph id>",
  LOCK_ID: "<lock id>",
  ACTOR: "<your name>",
  ACCEPTED: "<accepted file>",
  VALUE: "<value>",
  REASON: "<reason>",
  NEW_NAME: "<new name>",
  RELEASE: "<release>",
} as const;

export type PlaceholderName = keyof typeof PLACEHOLDERS;

const NAMES = new Map<string, string>(
  Object.entries(PLACEHOLDERS).map(([name, text]) => [text, name]),
);

/**
 * Finds the placeholder that is a whole argument, the start of a path, or the value of a data step. Any other
 * angle brackets are the user's own text.
 */
export function placeholderIn(word: string): string | undefined {
  const [found = ""] = /(?<=^|^\.\/|^--[\w-]+=)<[a-z ]+>(?=$|\/)|(?<==)<value>$/.exec(word) ?? [];
  return NAMES.has(found) ? found : undefined;
}

/** Throws if an argument was pasted from a printed command without replacing its placeholder. */
export function refusePlaceholders(args: readonly string[]): void {
  const placeholder = args.map(placeholderIn).find(Boolean);
  if (placeholder !== undefined)
    throw new UsageError(
      `The command still has the placeholder ${placeholder}. Replace it with your own text, and run the command again.`,
    );
}

/** Writes the placeholder in one word of a command as the JSON has it. */
export function wordForJson(word: string): string {
  const placeholder = placeholderIn(word) ?? "";
  const name = NAMES.get(placeholder);
  return name === undefined ? word : word.replace(placeholder, name);
}

/** Does the same in a sentence that explains or quotes a command. */
export const sentenceForJson = (text: string): string =>
  text.replace(/('?)(<[a-z ]+>)\1/g, (written, _, one: string) => NAMES.get(one) ?? written);
