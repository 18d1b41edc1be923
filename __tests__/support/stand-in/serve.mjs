// Answers the calls that omnigraph.sh hands over, one at a time. It ends when its standard input does.
import { openSync, readFileSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { createInterface } from "node:readline";
import { runCommand } from "./commands.mjs";

process.stdin.on("end", () => process.exit()).resume();

function failure({ message, stack, exitCode }) {
  const words = exitCode ? message : stack;
  return [
    exitCode ?? 101,
    `Error: \n   0: \x1b[91m${words}\x1b[0m\n\nLocation:\n   src/main.rs:1\n`,
  ];
}

// A pipe that is open for writing too neither ends between callers nor waits for a reader.
const calls = new Socket({ fd: openSync(`${process.env.STAND_IN}/calls`, "r+"), writable: false });
for await (const call of createInterface({ input: calls })) {
  const [folder, provider, ...args] = readFileSync(`${call}.request`, "utf8")
    .split("\0")
    .slice(0, -1);
  process.chdir(folder);
  const [code, output] = await runCommand(args, provider).then((text) => [0, text], failure);
  writeFileSync(`${call}.output`, output);
  writeFileSync(`${call}.exit`, `${code}\n`, { flag: "r+" });
}
