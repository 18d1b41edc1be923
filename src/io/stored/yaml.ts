import type { Document, Node, Pair as YamlPair } from "yaml";
import {
  didYouMean,
  hasConflictMarks,
  InputError,
  locate,
  messageOf,
  quote,
  type Location,
  type Source,
} from "../../support/index.js";

/** Every scalar is read as text, so that a graph called `007` or `null` keeps its name. */
export async function parseYaml({ name, text }: Source): Promise<unknown> {
  // The package is large, and most runs read no YAML.
  const { parse } = await import("yaml");
  try {
    return parse(text, { schema: "failsafe", mapAsMap: true, merge: true, logLevel: "error" });
  } catch (thrown) {
    throw new InputError(`Cannot read ${name}: ${messageOf(thrown).replace(/:?\n[^]*/, "")}.`);
  }
}

export const yamlEntry = (map: unknown, key: string): unknown =>
  map instanceof Map ? map.get(key) : undefined;

/** Reads a file that people edit. Each function throws an error with the line if a node is not as expected. */
export interface YamlReader {
  readonly document: Document;
  readonly locationOf: (node: unknown) => Location;
  readonly refuse: (node: unknown, problem: string) => never;
  readonly textOf: (node: unknown) => string;
  readonly oneOf: <T extends string>(node: unknown, known: readonly T[], what: string) => T;
  readonly pairsOf: (node: unknown) => YamlPair[];
  /** One value counts as a list of one. */
  readonly itemsOf: (node: unknown) => unknown[];
  /** Returns the node that an alias stands for. Any other node is returned unchanged. */
  readonly resolved: (node: unknown) => unknown;
}

function syntaxAdvice({ text }: Source, line: number): string {
  if (hasConflictMarks(text)) return " The file holds a merge conflict.";
  return text.split("\n")[line - 1]?.includes("${")
    ? " Inside { }, put a value that holds ${NAME} in quotes."
    : "";
}

/** `code` is the diagnostic code of the errors that the reader throws. */
export async function yamlReader(source: Source, code: string): Promise<YamlReader> {
  const { isAlias, isMap, isScalar, isSeq, parseDocument } = await import("yaml");
  const document = parseDocument(source.text, { schema: "failsafe", prettyErrors: false });
  const locationOf = (node: unknown): Location =>
    locate(source, (node as Node | null)?.range?.[0] ?? 0);
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const isBlank = (node: unknown): boolean =>
    node === null || (isScalar(node) && node.value === "");

  function refuseAt(location: Location, problem: string): never {
    throw new InputError(`${source.name}:${location.line}: ${problem}`, { location, code });
  }
  const refuse = (node: unknown, problem: string): never => refuseAt(locationOf(node), problem);

  function textOf(given: unknown): string {
    const node = resolved(given);
    return isScalar(node) && !isBlank(node)
      ? String(node.value)
      : refuse(given, "Expected one value here.");
  }

  function oneOf<T extends string>(node: unknown, known: readonly T[], what: string): T {
    const text = textOf(node);
    const advice =
      didYouMean(text, known) || (known.length > 12 ? "" : ` Choose from ${known.join(", ")}.`);
    return (
      known.find((name) => name === text) ??
      refuse(node, `Unknown ${what} ${quote(text)}.${advice}`)
    );
  }

  function pairsOf(given: unknown): YamlPair[] {
    const node = resolved(given);
    if (isMap(node)) return node.items;
    return isBlank(node) ? [] : refuse(given, 'Expected lines of "key: value" here.');
  }

  function itemsOf(given: unknown): unknown[] {
    const node = resolved(given);
    return isSeq(node) ? node.items : [node];
  }

  const [fault] = document.errors;
  if (fault) {
    const location = locate(source, fault.pos[0]);
    refuseAt(
      location,
      `${fault.message.replace(/\n[^]*/, "")}.${syntaxAdvice(source, location.line)}`,
    );
  }
  return { document, locationOf, refuse, textOf, oneOf, pairsOf, itemsOf, resolved };
}
