// The options that every planning command takes, as the user gave them. Only this folder reads them.
import { existsSync } from "node:fs";
import type { Release } from "../../engine/index.js";
import type { SourceKey } from "../../io/index.js";
import type { Condition } from "../../plan/index.js";
import { UsageError } from "../../support/index.js";

/** What names the accepted schema, in the flags or in an environment. */
export type Address = Readonly<Partial<Record<SourceKey, string>>> & {
  /** A live graph that is named without a flag, as the engine allows. */
  readonly graphOperand?: string;
};

export interface Flags extends Address {
  readonly program: string;
  readonly project?: string;
  readonly schema?: string;
  readonly config?: string;
  readonly env?: string;
  readonly queries?: readonly string[];
  readonly data?: readonly string[];
  readonly engine?: Release;
  readonly failOn?: readonly Condition[];
  readonly allowDataLoss?: boolean;
  readonly operatorConfig?: string;
  readonly as?: string;
  readonly timeout?: number;
  readonly skip?: readonly string[];
  readonly save?: boolean;
}

export interface CommandTraits {
  /** The project's gate does not apply to this command. */
  readonly isUngated?: boolean;
  /** The command judges what a merge into the base would do, while other commands carry out the files here. */
  readonly judgesMerge?: boolean;
  /** The command must know what is deployed, and a commit does not prove that. */
  readonly needsDeployed?: boolean;
  /** The command writes to the folder of `--snapshots`, and does not read the accepted schema there. */
  readonly writesSnapshots?: boolean;
}

export const isQueryFile = (name: string): boolean => name.endsWith(".gq");

const withQueryFiles = <T extends Flags>(flags: T, files: readonly string[]): T =>
  files.length > 0
    ? { ...flags, queries: [...new Set([...(flags.queries ?? []), ...files])] }
    : flags;

/** Separates query files from the names that a command takes. `Person.gq` is a property unless such a file exists. */
export function withNames<T extends Flags>(flags: T, operands: readonly string[]): [T, string[]] {
  const files = operands.filter((operand) => isQueryFile(operand) && existsSync(operand));
  return [withQueryFiles(flags, files), operands.filter((operand) => !files.includes(operand))];
}

/**
 * One `.pg` argument is the proposed schema, and two are the accepted and the proposed. A `.gq` argument
 * holds queries, and any other is a graph.
 */
export function withOperands<T extends Flags>(flags: T, operands: readonly string[]): T {
  const files = operands.filter((operand) => /\.pg$/i.test(operand));
  const [graphOperand, ...others] = operands.filter(
    (operand) => !files.includes(operand) && !isQueryFile(operand),
  );
  const [schema, accepted, ...more] = files.toReversed();
  if (others.length + more.length > 0)
    throw new UsageError(
      "There are too many arguments. Give one graph, one .pg file, or the accepted and the proposed file.",
    );
  if (schema !== undefined && (flags.schema ?? flags.config) !== undefined)
    throw new UsageError(
      `The proposed schema is named twice. If ${schema} is the accepted one, write --accepted before it.`,
    );
  if (accepted !== undefined && flags.accepted !== undefined)
    throw new UsageError("The accepted schema is named twice.");
  return {
    ...withQueryFiles(flags, operands.filter(isQueryFile)),
    graphOperand,
    schema: schema ?? flags.schema,
    accepted: accepted ?? flags.accepted,
  };
}
