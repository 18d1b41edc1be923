import { basename } from "node:path";
import { DEFAULT_PROGRAM, PLANNER_PROGRAM } from "../src/plan/index.js";

/** Printed commands use the name that the user typed, since that name is known to work on this machine. */
export const PROGRAM_NAME = basename(process.argv[1] ?? "").startsWith(PLANNER_PROGRAM)
  ? PLANNER_PROGRAM
  : DEFAULT_PROGRAM;

/** A comment is read on other machines, where `omnigraph` may be the engine. */
export const forComment = <T extends object>(options: T): T => ({
  ...options,
  program: PLANNER_PROGRAM,
});
