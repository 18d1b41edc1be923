import { readFileSync } from "node:fs";
import { fixture } from "./library.js";

export const HARBOUR = readFileSync(new URL("../fixtures/harbour.pg", import.meta.url), "utf8");

export const queryCases = () =>
  fixture("queries.jsonl").map((one) => ({ ...one, schema: one.schema ?? HARBOUR }));

export const reading = (match, items, parameters = "") =>
  `query q(${parameters}) { match { ${match} } return { ${items} } }`;

export const writing = (body, parameters = "") => `query q(${parameters}) { ${body} }`;
