// Runs the tests that touch the engine on the real one, with those that only it can answer.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import config from "./jest.config.js";

const program = resolve(process.env.OMNIGRAPH_BIN ?? "");
const version = spawnSync(program, ["--version"], { encoding: "utf8" }).stdout ?? "";
const release = /^omnigraph (\d+\.\d+)/.exec(version)?.[1];
if (!release) {
  console.error(
    "Set OMNIGRAPH_BIN to the path of the engine's omnigraph, with omnigraph-server beside it.",
  );
  process.exit(1);
}

export default {
  ...config,
  testMatch: ["<rootDir>/__tests__/engine/**/*.test.js"],
  testPathIgnorePatterns: ["later-releases"],
  testTimeout: 900_000,
  globals: { REAL_ENGINE: { program, release } },
};
