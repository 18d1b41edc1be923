import type { Argument, Option } from "commander";

/** A command: its name, its options, its help and what it does. */
export interface Definition {
  readonly name: string;
  readonly summary: string;
  readonly argument?: Argument;
  readonly options: () => Option[];
  readonly examples: readonly string[];
  /** Gets the options that are declared here and the program's name, and gives the exit code. */
  readonly run: (options: never, operands: string[]) => Promise<number> | number;
}
