// What GitHub Actions shows besides the comment.
import { appendFileSync } from "node:fs";
import { repositoryPath } from "../src/io/index.js";
import type { JobResult } from "../src/project/index.js";
import { workflowCommands } from "../src/report/index.js";
import { fileError } from "../src/support/index.js";
import { warn } from "./output.js";

function append(path: string | undefined, text: string): void {
  try {
    if (path) appendFileSync(path, text);
  } catch (thrown) {
    warn(fileError("write", path ?? "", thrown).message);
  }
}

/** The runner reads its commands from standard output and from standard error, so either can be the `stream`. */
export function reportToActions(
  { markdown, annotations, verdict, supported }: JobResult,
  stream: NodeJS.WriteStream,
): void {
  const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY, GITHUB_OUTPUT } = process.env;
  append(GITHUB_STEP_SUMMARY, `${markdown}\n`);
  append(GITHUB_OUTPUT, `verdict=${verdict}\nsupported=${String(supported)}\n`);
  if (GITHUB_ACTIONS === "true") stream.write(workflowCommands(annotations, repositoryPath));
}
