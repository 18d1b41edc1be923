import { availableParallelism } from "node:os";

export default {
  testMatch: ["<rootDir>/__tests__/**/*.test.js"],
  testPathIgnorePatterns: ["/__tests__/engine/real/"],
  transform: { "\\.c?tsx?$": "<rootDir>/scripts/jest-transform.mjs" },
  extensionsToTreatAsEsm: [".ts", ".tsx"],
  moduleNameMapper: {
    "/import-module\\.js$": "<rootDir>/__tests__/support/import-module.js",
    // Source imports name the compiled ".js" file; the tests load the TypeScript beside it.
    "^(\\.{1,2}/.*)\\.js$": ["$1.js", "$1.ts", "$1.tsx"],
    "^(\\./.*)\\.cjs$": ["$1.cjs", "$1.cts"],
  },
  setupFilesAfterEnv: ["<rootDir>/__tests__/support/any-release.js"],
  // Many tests wait for a child process or a timer, so one worker more than cores keeps them all busy.
  maxWorkers: availableParallelism() + 1,
  testTimeout: 60_000,
};
