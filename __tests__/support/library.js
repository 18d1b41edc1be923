import { readFileSync } from "node:fs";
import { checkSchema, planMigration } from "../../src/index.js";
import { toJson } from "../../src/report/json.js";

export const plan = (accepted, proposed, engine) =>
  toJson(planMigration(accepted, proposed, { engine }));

/** Each change as "class rule entity". */
export const changes = (...args) =>
  plan(...args).changes.map((change) => `${change.class} ${change.rule} ${change.entity}`);

/** Each diagnostic as "severity line:column message". */
export const diagnose = (source, engine) =>
  checkSchema(source, { engine }).map(
    ({ severity, line, column, message }) => `${severity} ${line}:${column} ${message}`,
  );

export const node = (...lines) => `node A {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;

export const fixture = (name) =>
  readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
