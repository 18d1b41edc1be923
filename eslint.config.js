import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { layers } from "./scripts/layers.mjs";

const ONE_NAME_A_STATEMENT = [
  "VariableDeclarator[id.type=ArrayPattern][init.type=ArrayExpression]",
  ":not(ForStatement) > VariableDeclaration[declarations.length>1]",
].map((selector) => ({ selector, message: "Declare one name in a statement." }));

const NO_RELEASE_NAMES = [
  String.raw`Literal[raw=/^["'].*\b0\.[1-9]\d\b/]`,
  String.raw`TemplateElement[value.raw=/\b0\.[1-9]\d\b/]`,
].map((selector) => ({ selector, message: "Take a release's name from the table of releases." }));

export default defineConfig(
  { ignores: ["dist", "coverage", "grammar/*/*.generated.ts"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["{grammar,src,cli}/**/*.{ts,tsx,cts}"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": [
        "error",
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
      "no-restricted-syntax": ["error", ...ONE_NAME_A_STATEMENT, ...NO_RELEASE_NAMES],
    },
  },
  {
    files: ["src/engine/releases.ts"],
    rules: { "no-restricted-syntax": ["error", ...ONE_NAME_A_STATEMENT] },
  },
  layers,
  { files: ["**/*.cjs"], languageOptions: { sourceType: "commonjs" } },
  { files: ["__tests__/**"], languageOptions: { globals: globals.jest } },
);
