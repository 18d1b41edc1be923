// Reads omnigraph-plan.yaml. Its paths are given from the current folder.
import type { Node, Pair as YamlPair } from "yaml";
import { asPath, findRelease, RELEASE_RANGE, type Release } from "../../engine/index.js";
import { CATALOGUE, CONDITIONS, type Condition, type RulePolicies } from "../../plan/index.js";
import { didYouMean, InputError, locate, quote, type Source } from "../../support/index.js";
import { besideCluster } from "./cluster.js";

export const PROJECT_FILE = "omnigraph-plan.yaml";

const PATH_KEYS = ["accepted", "snapshots"] as const;
const GRAPH_KEYS = ["target", "store", "cluster"] as const;
export const SOURCE_KEYS = [
  ...PATH_KEYS,
  ...GRAPH_KEYS,
  "git",
  "server",
  "profile",
  "graph",
] as const;
export const PROJECT_KEYS = [
  "schema",
  "config",
  "queries",
  "engine",
  "fail_on",
  "rules",
  "environments",
] as const;

export type Environment = Partial<Record<(typeof SOURCE_KEYS)[number], string>> & {
  readonly engine?: Release;
};

export interface Project {
  readonly schema?: string;
  readonly config?: string;
  readonly queries?: readonly string[];
  readonly engine?: Release;
  readonly fail_on?: readonly Condition[];
  readonly rules?: RulePolicies;
  readonly environments?: ReadonlyMap<string, Environment>;
}

/** `path` is where the file is, which for one of a commit is not its name. */
export async function readProject(source: Source, path: string): Promise<Project> {
  const { isAlias, isMap, isScalar: isYamlScalar, isSeq, parseDocument } = await import("yaml");
  const document = parseDocument(source.text, { schema: "failsafe", prettyErrors: false });

  function refuse(offset: number | undefined, problem: string): never {
    const location = locate(source, offset ?? 0);
    throw new InputError(`${source.name}:${location.line}: ${problem}`, { location });
  }
  const startOfNode = (node: unknown): number | undefined => (node as Node | null)?.range?.[0];
  const plainNode = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const isBlank = (node: unknown): boolean =>
    node === null || (isYamlScalar(node) && node.value === "");

  function textOf(given: unknown): string {
    const node = plainNode(given);
    return isYamlScalar(node) && !isBlank(node)
      ? String(node.value)
      : refuse(startOfNode(given), "Expected one value here.");
  }

  function oneOf<T extends string>(node: unknown, known: readonly T[], what: string): T {
    const text = textOf(node);
    const advice =
      didYouMean(text, known) || (known.length > 12 ? "" : ` Choose from ${known.join(", ")}.`);
    return (
      known.find((name) => name === text) ??
      refuse(startOfNode(node), `Unknown ${what} ${quote(text)}.${advice}`)
    );
  }

  function pairsOf(given: unknown): YamlPair[] {
    const node = plainNode(given);
    return isMap(node)
      ? node.items
      : isBlank(node)
        ? []
        : refuse(startOfNode(given), 'Expected lines of "key: value" here.');
  }

  function itemsOf(given: unknown): unknown[] {
    const node = plainNode(given);
    return isSeq(node) ? node.items : [node];
  }

  const pathOf = (node: unknown): string => besideCluster(path, textOf(node));
  const releaseOf = (node: unknown): Release =>
    findRelease(textOf(node)) ??
    refuse(startOfNode(node), `Choose a release from ${RELEASE_RANGE}.`);

  function sourceValue(key: (typeof SOURCE_KEYS)[number], node: unknown): string {
    const text = textOf(node);
    if (PATH_KEYS.some((name) => name === key)) return pathOf(node);
    // The engine takes a bare word for a registered name, but for --store.
    const isPath =
      GRAPH_KEYS.some((name) => name === key) &&
      !text.includes(":") &&
      (key === "store" || /\/|\.omni$/.test(text));
    return isPath ? asPath(pathOf(node)) : text;
  }

  function environmentOf(node: unknown): Environment {
    const entries = pairsOf(node).map(({ key, value }) => {
      const name = oneOf(key, [...SOURCE_KEYS, "engine"], "key");
      return [name, name === "engine" ? releaseOf(value) : sourceValue(name, value)] as const;
    });
    if (entries.every(([name]) => name === "engine" || name === "graph"))
      refuse(startOfNode(node), "An environment needs a source, such as target or server.");
    return Object.fromEntries(entries);
  }

  const READERS: { [Key in keyof Project]-?: (node: unknown) => Project[Key] } = {
    schema: pathOf,
    config: pathOf,
    queries: (node) => itemsOf(node).map(pathOf),
    engine: releaseOf,
    fail_on: (node) => itemsOf(node).map((item) => oneOf(item, CONDITIONS, "condition")),
    rules: (node) =>
      Object.fromEntries(
        pairsOf(node).map(({ key, value }) => [
          oneOf(key, Object.keys(CATALOGUE), "rule"),
          oneOf(value, ["block", "allow"], "policy"),
        ]),
      ),
    environments: (node) =>
      new Map(pairsOf(node).map(({ key, value }) => [textOf(key), environmentOf(value)])),
  };

  const [fault] = document.errors;
  if (fault) refuse(fault.pos[0], `${fault.message.replace(/\n[^]*/, "")}.`);
  const pairs = pairsOf(document.contents);
  const project: Project = Object.fromEntries(
    pairs.map(({ key, value }) => {
      const name = oneOf(key, PROJECT_KEYS, "key");
      return [
        name,
        READERS[name](value ?? refuse(startOfNode(key), `${quote(name)} has no value.`)),
      ];
    }),
  );
  if (project.schema !== undefined && project.config !== undefined)
    refuse(
      startOfNode(pairs.find(({ key }) => textOf(key) === "config")?.key),
      'Give either "schema" or "config".',
    );
  return project;
}
