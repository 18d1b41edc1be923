// A user's transform runs in this process, and must neither end it as a success nor keep it alive.
import { complain, EXIT } from "./output.js";

/** Time for what a transform has left to finish, such as writing its own log. */
const GRACE_MS = 1000;

const drained = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => (stream.writableLength > 0 ? stream.write("", resolve) : resolve(null)));

export function endWith(work: Promise<number>): void {
  let exitCode: number | undefined;
  process.prependListener("exit", (code) => {
    if (exitCode === undefined) complain("The run was ended before its work was done.");
    // A fault that comes after the work still counts.
    process.exitCode = exitCode || code || (exitCode ?? EXIT.badInput);
  });
  void work.then(async (code) => {
    process.exitCode = exitCode = code;
    await Promise.all([process.stdout, process.stderr].map(drained));
    setTimeout(() => process.exit(), GRACE_MS).unref();
  });
}
