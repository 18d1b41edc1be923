// Answers the calls that omnigraph.sh hands over, one at a time. It ends when its standard input does.
import { openSync, readFileSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { createInterface } from "node:readline";
import { runCommand } from "./commands.mjs";

process.stdin.on("end", () => process.exit()).resume();

// A pipe that is open for writing too neither ends between callers nor waits for a reader.
const calls = new Socket({ fd: openSync(`${process.env.STAND_IN}/calls`, "r+"), writable: false });
for await (const call of createInterface({ input: calls })) {
  const [folder, home, provider, ...args] = readFileSync(`${call}.request`, "utf8")
    .split("\0")
    .slice(0, -1);
  process.chdir(folder);
  const { exitCode, stdout, stderr } = runCommand(args, { provider, home });
  writeFileSync(`${call}.stdout`, stdout);
  writeFileSync(`${call}.stderr`, stderr);
  writeFileSync(`${call}.exit`, `${exitCode}\n`, { flag: "r+" });
}
