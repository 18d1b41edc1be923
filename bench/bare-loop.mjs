// The baseline for exports: reads the lines, and calls JSON.parse on each.
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";

for await (const line of createInterface({ input: createReadStream(process.argv[2]) }))
  JSON.parse(line);
