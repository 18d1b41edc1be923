import { isOwn, splitCommand } from "./dispatch.js";
import { reportFailure } from "./failure.js";
import { guardStreams } from "./output.js";
import { runProgram } from "./program.js";

async function main(args: readonly string[]): Promise<number> {
  const invocation = splitCommand(args);
  if (!isOwn(invocation))
    return (await import("./commands/engine.js")).runEngine(args, invocation.command);
  guardStreams();
  return runProgram([...invocation.command, ...invocation.rest]);
}

void main(process.argv.slice(2))
  .catch((thrown: unknown) => reportFailure(thrown, "text"))
  .then((exitCode) => (process.exitCode = exitCode));
