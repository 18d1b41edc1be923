// Reads omnigraph-plan.yaml. The paths that it returns are relative to the current folder.
import { findRelease, RELEASE_RANGE, type Release } from "../../engine/index.js";
import {
  CATALOGUE,
  CONDITIONS,
  POLICY_NAMES,
  type Condition,
  type RulePolicies,
} from "../../plan/index.js";
import { quote, type Source } from "../../support/index.js";
import { besideFile } from "../files/tree.js";
import { yamlReader } from "./yaml.js";

export const PROJECT_FILE = "omnigraph-plan.yaml";
/** If a folder has both files, the first is used. */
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

/**
 * An environment's address is kept as written, since the variables in it need to be set only when it is used.
 */
export type Environment = Partial<Record<SourceKey, string>> & {
  readonly engine?: Release;
  /** The variable that holds the environment's token. */
  readonly token_env?: string;
  /** The line of the project file that holds the environment's address. */
  readonly line?: number;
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

/** `path` is the file's path. It differs from the source's name if the file was read from a commit. */
export async function readProject(source: Source, path: string): Promise<Project> {
  const { document, locationOf, refuse, textOf, oneOf, pairsOf, itemsOf } = await yamlReader(
    source,
    "project-file",
  );

  const pathOf = (node: unknown): string => besideFile(path, textOf(node));
  const releaseOf = (node: unknown): Release =>
    findRelease(textOf(node)) ?? refuse(node, `Choose a release from ${RELEASE_RANGE}.`);

  // The message leaves the value out, because it may be the token itself.
  const variableOf = (node: unknown): string =>
    /^[A-Za-z_]\w*$/.exec(textOf(node))?.[0] ??
    refuse(
      node,
      'token_env takes the name of a variable, such as PRODUCTION_TOKEN, with no "$". Never write the token itself here.',
    );

  function environmentOf(node: unknown): Environment {
    const entries = pairsOf(node).map(({ key, value }) => {
      const name = oneOf(key, ENVIRONMENT_KEYS, "key");
      const read = name === "engine" ? releaseOf : name === "token_env" ? variableOf : textOf;
      return [name, read(value)] as const;
    });
    if (entries.every(([name]) => ["engine", "graph", "token_env"].includes(name)))
      refuse(node, "An environment needs a source, such as target or server.");
    const address = pairsOf(node).find(({ key }) =>
      ["target", "store", "profile"].includes(textOf(key)),
    );
    return { ...Object.fromEntries(entries), line: locationOf(address?.key ?? node).line };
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

  const pairs = pairsOf(document.contents);
  const project: Project = Object.fromEntries(
    pairs.map(({ key, value }) => {
      const name = oneOf(key, PROJECT_KEYS, "key");
      return [name, READERS[name](value ?? refuse(key, `${quote(name)} has no value.`))];
    }),
  );
  if (project.schema !== undefined && project.config !== undefined)
    refuse(
      pairs.find(({ key }) => textOf(key) === "config")?.key,
      'Give either "schema" or "config".',
    );
  return project;
}
