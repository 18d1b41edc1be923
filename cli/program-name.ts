import { basename } from "node:path";
import { DEFAULT_PROGRAM } from "../src/plan/index.js";

const SECOND_NAME = "omnigraph-plan";

/** Someone who calls the planner by its second name has the engine under the first. */
export const PROGRAM_NAME = basename(process.argv[1] ?? "").startsWith(SECOND_NAME)
  ? SECOND_NAME
  : DEFAULT_PROGRAM;
