import { completionScript, type Shell } from "../completion.js";
import { EXIT, print } from "../output.js";
import { PROGRAM_NAME } from "../program-name.js";

export function run(_: unknown, [shell = ""]: string[]): number {
  print(completionScript(shell as Shell, PROGRAM_NAME));
  return EXIT.done;
}
