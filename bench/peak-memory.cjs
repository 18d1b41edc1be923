// Preloaded into a process, this reports its peak memory in kilobytes on descriptor 3.
const { writeSync } = require("node:fs");

process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));
