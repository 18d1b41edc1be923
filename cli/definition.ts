import type { Argument, Option } from "commander";

/** A command: its name, its options, its help and what it does. */
export interface Definition {
  readonly name: string;
  readonly summary: string;
  /** The help lists the everyday commands first, and the others apart. */
  readonly isEveryday?: boolean;
  readonly argument?: Argument;
  readonly options: () => Option[];
  /** The options that work, but that the help and the completion leave out because they rarely matter here. */
  readonly unlisted?: readonly string[];
  readonly examples: readonly string[];
  /** Takes the options that are declared here and the program's name, and returns the exit code. */
  readonly run: (options: never, operands: string[]) => Promise<number> | number;
}

export const isListed = ({ unlisted = [] }: Definition, { hidden, long = "" }: Option): boolean =>
  !hidden && !unlisted.includes(long);
