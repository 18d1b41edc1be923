import { packSchemas } from "../../src/io/stored/entry-schemas.js";

/** A migrations file. Each entry is its steps as one line of YAML, and its two schemas. */
export const migrationsFile = (...entries) =>
  `format_version: 1\nmigrations:\n${entries
    .map(
      ([steps, before, after]) =>
        `  - { ${steps}, schemas: "${packSchemas({ before, after, earlier: [] })}" }\n`,
    )
    .join("")}`;
