// An environment of the project file: its address, and which token may be sent to it.
import { homedir } from "node:os";
import { asPath } from "../../engine/index.js";
import {
  besideCluster,
  PROJECT_FILE,
  SERVER_TOKEN,
  SOURCE_KEYS,
  type Environment,
  type SourceKey,
} from "../../io/index.js";
import { InputError, listed, quote, unlessBadInput, UsageError } from "../../support/index.js";
import type { FoundProject } from "./find.js";
import type { Address } from "./flags.js";
import { liveSourceOf } from "./source.js";

export function environmentNamed(name: string, project: FoundProject, where: string): Environment {
  const { environments = new Map<string, Environment>(), file } = project;
  const found = environments.get(name);
  if (found) return found;
  const known = listed([...environments.keys()].map(quote));
  throw new UsageError(
    file === undefined
      ? `--env ${name} needs an ${PROJECT_FILE}, and there is none${where}.`
      : `${file}${where} has no environment ${quote(name)}.${known && ` It has ${known}.`}`,
  );
}

/** An empty value is an error too, since `${ROOT}/g.omni` would then name another graph. */
function expanded(text: string, place: string): string {
  return text.replace(/\$\{([^}]*)(\}?)/g, (written, name: string, end: string) => {
    if (!end || !/^[A-Za-z_]\w*$/.test(name))
      throw new InputError(`${place} holds ${quote(written)}. Write a variable as \${NAME}.`);
    const value = process.env[name];
    if (!value) throw new InputError(`${place} uses \${${name}}, but ${name} is not set.`);
    return value;
  });
}

function addressValue(key: SourceKey, text: string, { file = "", relocate }: FoundProject): string {
  const pathOf = (): string => {
    const path = besideCluster(file, text.replace(/^~(?=$|[/\\])/, homedir));
    return relocate?.(path) ?? path;
  };
  if (key === "accepted" || key === "snapshots") return pathOf();
  // The engine takes a bare word for a registered name, but for --store.
  const isPath =
    ["target", "store", "cluster"].includes(key) &&
    !text.includes(":") &&
    (key === "store" || /\/|\.omni$|^~$/.test(text));
  return isPath ? asPath(pathOf()) : text;
}

/** Expands its variables, and gives its paths from the current folder. */
export function addressOfEnvironment(name: string, project: FoundProject): Address {
  const environment = project.environments?.get(name) ?? {};
  return Object.fromEntries(
    SOURCE_KEYS.flatMap((key) => {
      const text = environment[key];
      const place = `The ${key} of the environment ${name} in ${project.file ?? ""}`;
      return text === undefined ? [] : [[key, addressValue(key, expanded(text, place), project)]];
    }),
  );
}

/** Equal for two graphs that are behind one server. Nothing for a source that is not live. */
function serverOf(address: Address | undefined): string | undefined {
  const source = address && liveSourceOf(address);
  if (source?.kind === "server") return source.server.replace(/\/+$/, "");
  return source?.kind === "engine" ? (address?.server ?? source.name) : undefined;
}

/** The source that the command itself names, by its flags or by `--env`. */
export interface NamedSource {
  readonly address: Address;
  readonly environment?: string;
}

/**
 * An environment with no `token_env` gets the shared token only if that token cannot be another's.
 * It is for the server that the command names, or else for the project's only server.
 */
export function tokenVariableOf(
  name: string,
  project: FoundProject,
  named: NamedSource,
): string | undefined {
  const environments = [...(project.environments ?? [])];
  const own = project.environments?.get(name)?.token_env;
  if (own !== undefined) return own;
  const server = (one: string): string | undefined =>
    serverOf(unlessBadInput(() => addressOfEnvironment(one, project)));
  const claims = environments.filter(([, { token_env }]) => token_env === SERVER_TOKEN);
  const namedHasOwn = project.environments?.get(named.environment ?? "")?.token_env !== undefined;
  const namedServer = namedHasOwn ? undefined : serverOf(named.address);
  if (claims.length > 0)
    return claims.some(([one]) => server(one) === server(name)) ? SERVER_TOKEN : undefined;
  if (namedServer !== undefined) return namedServer === server(name) ? SERVER_TOKEN : undefined;
  const isRival = ([one, environment]: [string, Environment]): boolean =>
    environment.token_env === undefined &&
    (environment.server ?? environment.profile) !== undefined &&
    server(one) !== server(name);
  return namedHasOwn || environments.some(isRival) ? undefined : SERVER_TOKEN;
}
