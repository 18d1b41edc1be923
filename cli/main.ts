import { refusePlaceholders } from "../src/support/index.js";
import { COMPLETE, isOwn, splitCommand } from "./dispatch.js";
import { printError } from "./errors.js";
import { endWith } from "./exit.js";
import { guardStreams } from "./output.js";
import { runProgram } from "./program.js";

async function main(args: readonly string[]): Promise<number> {
  if (args[0] === COMPLETE)
    return (await import("./completion/offers.js")).printOffers(args.slice(1));
  // The engine would take a placeholder for a name too, and might create a folder with that name.
  refusePlaceholders(args);
  const invocation = splitCommand(args);
  if (!isOwn(invocation)) return (await import("./hand-over.js")).runEngine(args, invocation);
  guardStreams();
  return runProgram([...invocation.command, ...invocation.rest]);
}

endWith(main(process.argv.slice(2)).catch((thrown: unknown) => printError(thrown, "text")));
