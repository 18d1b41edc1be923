// What the use cases take: plain data, whoever calls them.
import type { Release } from "../engine/index.js";
import type { Environment, Progress } from "../io/index.js";
import type { Condition, RulePolicies } from "../plan/index.js";
import type { Diagnostic } from "../support/index.js";

/** Where the proposed schemas are. */
export interface SchemaOptions {
  readonly schema?: string;
  readonly config?: string;
  readonly graph?: string;
  readonly snapshots?: string;
  /** `.gq` files, or folders of them. */
  readonly queries?: readonly string[];
  /** A commit to read the proposed files from, in place of the working folder. */
  readonly head?: string;
  /** The default is the release that a live source runs, or else the newest. */
  readonly engine?: Release;
  /** The name that this program goes by, for the commands that it prints. */
  readonly program: string;
}

export interface Settings {
  readonly rules?: RulePolicies;
  readonly environments?: ReadonlyMap<string, Environment>;
  /** The project file's own release, and that of a flag. */
  readonly engines?: { readonly project?: Release; readonly flag?: Release };
  /** The schema's or the cluster's file at the base, if the project file has moved it since. */
  readonly earlierSubject?: string;
  readonly warnings?: readonly Diagnostic[];
  /** With no source and no snapshot, git's HEAD stands in. */
  readonly mayUseHead?: boolean;
}

export interface PlanOptions extends SchemaOptions {
  readonly accepted?: string;
  readonly git?: string;
  readonly target?: string;
  readonly store?: string;
  /** A live graph that is named without a flag, as the engine allows. */
  readonly graphOperand?: string;
  readonly server?: string;
  readonly profile?: string;
  readonly cluster?: string;
  readonly operatorConfig?: string;
  /** Who acts, for the engine. */
  readonly as?: string;
  /** In seconds. */
  readonly timeout?: number;
  readonly allowDataLoss?: boolean;
  /** The files of one export. */
  readonly data?: readonly string[];
  /** The commit that a request will be merged into. What guards the request is read from there. */
  readonly requestBase?: string;
  readonly failOn?: readonly Condition[];
  /** An environment of the project file. */
  readonly env?: string;
  /** What the project file adds to the flags. */
  readonly settings?: Settings;
}

export const DEFAULT_TIMEOUT = 30;

export const timeoutOf = ({ timeout }: PlanOptions): number => timeout ?? DEFAULT_TIMEOUT;

/** Hears what a use case has to say while it works. */
export interface Listener {
  readonly warn: (message: string) => void;
  readonly diagnose: (diagnostics: readonly Diagnostic[]) => void;
  readonly progress?: Progress;
}

export const hasEnvironments = ({ settings }: PlanOptions): boolean =>
  (settings?.environments?.size ?? 0) > 0;
