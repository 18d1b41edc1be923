export default {
  testMatch: ["<rootDir>/__tests__/**/*.test.js"],
  transform: { "\\.tsx?$": "<rootDir>/scripts/jest-transform.mjs" },
  extensionsToTreatAsEsm: [".ts", ".tsx"],
  // Source imports name the compiled ".js" file; the tests load the TypeScript beside it.
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": ["$1.js", "$1.ts", "$1.tsx"] },
  testTimeout: 60_000,
};
