// Reads omnigraph-plan.yaml. Its paths are given from the current folder.
import type { Node, Pair as YamlPair } from "yaml";
import { findRelease, RELEASE_RANGE, type Release } from "../../engine/index.js";
import {
  CATALOGUE,
  CONDITIONS,
  POLICY_NAMES,
  type Condition,
  type RulePolicies,
} from "../../plan/index.js";
import { didYouMean, InputError, locate, quote, type Source } from "../../support/index.js";
import { besideCluster } from "./cluster.js";

export const PROJECT_FILE = "omnigraph-plan.yaml";
/** If a folder has both, the first counts. */
export const PROJECT_FILES = [PROJECT_FILE, "omnigraph-plan.yml"];

export const SOURCE_KEYS = [
  "accepted",
  "snapshots",
  "target",
  "store",
  "cluster",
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

export const ENVIRONMENT_KEYS = [...SOURCE_KEYS, "engine", "token_env"] as const;

export type SourceKey = (typeof SOURCE_KEYS)[number];

/** Its address is as it was written, since the variables in it need to be set only when it is used. */
export type Environment = Partial<Record<SourceKey, string>> & {
  readonly engine?: Release;
  /** The variable that holds its token. */
  readonly token_env?: string;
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
    throw new InputError(`${source.name}:${location.line}: ${problem}`, {
      location,
      code: "project-file",
    });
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

  // The message leaves the value out, because it may be the token itself.
  const variableOf = (node: unknown): string =>
    /^[A-Za-z_]\w*$/.exec(textOf(node))?.[0] ??
    refuse(
      startOfNode(node),
      'token_env takes the name of a variable, such as PRODUCTION_TOKEN, with no "$". Never write the token itself here.',
    );

  function environmentOf(node: unknown): Environment {
    const entries = pairsOf(node).map(({ key, value }) => {
      const name = oneOf(key, ENVIRONMENT_KEYS, "key");
      const read = name === "engine" ? releaseOf : name === "token_env" ? variableOf : textOf;
      return [name, read(value)] as const;
    });
    if (entries.every(([name]) => ["engine", "graph", "token_env"].includes(name)))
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
          oneOf(value, POLICY_NAMES, "policy"),
        ]),
      ),
    environments: (node) =>
      new Map(pairsOf(node).map(({ key, value }) => [textOf(key), environmentOf(value)])),
  };

  const [fault] = document.errors;
  if (fault) {
    const line = source.text.split("\n")[locate(source, fault.pos[0]).line - 1] ?? "";
    const advice = line.includes("${")
      ? " Inside { }, put a value that holds ${NAME} in quotes."
      : "";
    refuse(fault.pos[0], `${fault.message.replace(/\n[^]*/, "")}.${advice}`);
  }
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
