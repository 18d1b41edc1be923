import { Argument } from "commander";
import type { Shell } from "../completion.js";
import type { Definition } from "../definition.js";
import { EXIT, print } from "../output.js";
import { PROGRAM_NAME } from "../program-name.js";

async function run(_: unknown, [shell = ""]: string[]): Promise<number> {
  // The scripts are made from the list of commands, which holds this one.
  const { completionScript } = await import("../completion.js");
  print(completionScript(shell as Shell, PROGRAM_NAME));
  return EXIT.done;
}

export const COMPLETION: Definition = {
  name: "completion",
  summary: "print a completion script for a shell",
  argument: new Argument("<shell>").choices(["bash", "zsh", "fish"]),
  options: () => [],
  examples: ["completion bash >> ~/.bash_completion"],
  run,
};
