// An environment of the project file: its address, and which token may be sent to it.
import { homedir } from "node:os";
import { asPath } from "../../engine/index.js";
import {
  besideFile,
  PROJECT_FILE,
  SERVER_TOKEN,
  SOURCE_KEYS,
  type Environment,
  type SourceKey,
} from "../../io/index.js";
import {
  didYouMean,
  InputError,
  listed,
  quote,
  unlessBadInput,
  UsageError,
} from "../../support/index.js";
import type { FoundProject } from "./find.js";
import type { Address } from "./flags.js";
import type { AddressLine } from "./settings.js";
import { liveSourceOf } from "./source.js";

/** Throws if the project has no such environment. In a pull request, `project` comes from the base branch. */
export function checkEnvironment(name: string, project: FoundProject, isRequest: boolean): void {
  const { environments = new Map<string, Environment>(), file } = project;
  if (environments.has(name)) return;
  const known = listed([...environments.keys()].map(quote));
  const where = isRequest ? " on the base branch" : "";
  const fault =
    file === undefined
      ? `--env ${name} needs the project file ${PROJECT_FILE}, which was not found${where}.`
      : `${file}${where} has no environment ${quote(name)}.${didYouMean(name, environments.keys()) || (known && ` It has ${known}.`)}`;
  const advice =
    " A pull request cannot use an environment that it adds, so merge the project file first.";
  throw new UsageError(fault + (isRequest ? advice : ""));
}

/**
 * Expands variables. An empty variable is an error, because `${ROOT}/g.omni` would then name another graph.
 */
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
    const path = besideFile(file, text.replace(/^~(?=$|[/\\])/, homedir));
    return relocate?.(path) ?? path;
  };
  if (key === "accepted" || key === "snapshots") return pathOf();
  // The engine treats a bare word as a registered name, except after --store.
  const isPath =
    ["target", "store", "cluster"].includes(key) &&
    !text.includes(":") &&
    (key === "store" || /\/|\.omni$|^~$/.test(text));
  return isPath ? asPath(pathOf()) : text;
}

/** Returns an environment's address, with variables expanded and paths relative to the current folder. */
export function addressOfEnvironment(name: string, project: FoundProject): Address {
  const environment = project.environments?.get(name) ?? {};
  return Object.fromEntries(
    SOURCE_KEYS.flatMap((key) => {
      const text = environment[key];
      const place = `In ${project.file ?? ""}, environments.${name}.${key}`;
      return text === undefined ? [] : [[key, addressValue(key, expanded(text, place), project)]];
    }),
  );
}

export function addressLineOf(
  name: string | undefined,
  { file, environments }: FoundProject,
): AddressLine | undefined {
  const { line, target, store, profile } = environments?.get(name ?? "") ?? {};
  const written = target ?? store ?? profile;
  if (file === undefined || line === undefined || written === undefined) return undefined;
  return {
    file,
    line,
    key: target === undefined ? "store" : "target",
    hasVariable: written.includes("${"),
  };
}

/** A folder or a bucket is opened with no token. Any other name may lead to a server. */
const isStorage = (name: string): boolean => /[/\\]|\.omni$/.test(name) && !/^https?:/i.test(name);

/**
 * Returns a key that is equal for two graphs behind the same server, or undefined for a source that takes
 * no token.
 */
function serverOf(address: Address | undefined): string | undefined {
  const source = address && liveSourceOf(address);
  if (source?.kind === "server") return source.server.replace(/\/+$/, "");
  if (!address || source?.kind !== "engine") return undefined;
  const { server, profile } = address;
  const name = server ?? (isStorage(source.name) || address.store ? undefined : source.name);
  return (name ?? profile) && JSON.stringify([name?.replace(/\/+$/, ""), profile]);
}

/** The source that the command itself names, by its flags or by `--env`. */
export interface NamedSource {
  readonly address: Address;
  readonly environment?: string;
}

/**
 * Returns the variable that holds an environment's token. An environment with no `token_env` gets the
 * shared token only if that token cannot belong to another server. The shared token belongs to the server
 * that the command names, or else to the project's only server.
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
  const sharedBy = (servers: readonly (string | undefined)[]): string | undefined =>
    servers.includes(server(name)) ? SERVER_TOKEN : undefined;
  const claims = environments.filter(([, { token_env }]) => token_env === SERVER_TOKEN);
  if (claims.length > 0) return sharedBy(claims.map(([one]) => server(one)));
  const namedHasOwn = project.environments?.get(named.environment ?? "")?.token_env !== undefined;
  const namedServer = namedHasOwn ? undefined : serverOf(named.address);
  if (namedServer !== undefined) return sharedBy([namedServer]);
  // An address that cannot be expanded here may still be the token's server.
  const servers = new Set(
    environments.flatMap(([one, { server: written }]) => server(one) ?? written ?? []),
  );
  return servers.size > 1 ? undefined : SERVER_TOKEN;
}
