import { Argument } from "commander";
import { completionScript, type Shell } from "../completion/scripts.js";
import type { Definition } from "../definition.js";
import { EXIT, print } from "../output.js";
import { PROGRAM_NAME } from "../program-name.js";

function run(_: unknown, [shell = ""]: string[]): number {
  print(completionScript(shell as Shell, PROGRAM_NAME));
  return EXIT.done;
}

export const COMPLETION: Definition = {
  name: "completion",
  summary: "print a completion script for bash, zsh or fish",
  argument: new Argument("<shell>", "your shell").choices(["bash", "zsh", "fish"]),
  options: () => [],
  examples: ["completion bash >> ~/.bash_completion"],
  run,
};
