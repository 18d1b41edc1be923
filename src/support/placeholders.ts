// The words in a printed command that the user must replace.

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

export const isPlaceholder = (text: string): boolean => NAMES.has(text);

/**
 * Finds the placeholder that is a whole argument, the start of a path, or the value of a data step. Any other
 * angle brackets are the user's own text.
 */
export const placeholderIn = (word: string): string | undefined =>
  /(?<=^|^\.\/)<[a-z][a-z ]*>(?=$|\/)|(?<==)<value>$/.exec(word)?.[0];

/** Writes the placeholder in one word of a command as the JSON has it. */
export function wordForJson(word: string): string {
  const placeholder = placeholderIn(word) ?? "";
  const name = NAMES.get(placeholder);
  return name === undefined ? word : word.replace(placeholder, name);
}

/** Does the same in a sentence that explains or quotes a command. */
export const sentenceForJson = (text: string): string =>
  text.replace(/('?)(<[a-z ]+>)\1/g, (written, _, one: string) => NAMES.get(one) ?? written);
