// What GitHub Actions shows besides the comment.
import { appendFileSync } from "node:fs";
import { fileError } from "../../src/files/errors.js";
import { repositoryPath } from "../../src/git/repository-path.js";
import { workflowCommands, type Annotation } from "../../src/report/annotations.js";
import { warn } from "../output.js";

export interface Report {
  readonly markdown: string;
  readonly annotations: readonly Annotation[];
  readonly verdict: string;
  readonly supported: boolean;
}

function append(path: string | undefined, text: string): void {
  try {
    if (path) appendFileSync(path, text);
  } catch (thrown) {
    warn(fileError("write", path ?? "", thrown).message);
  }
}

/** The runner reads commands from either stream. */
export function reportToActions(
  { markdown, annotations, verdict, supported }: Report,
  stream: NodeJS.WriteStream,
): void {
  const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY, GITHUB_OUTPUT } = process.env;
  append(GITHUB_STEP_SUMMARY, `${markdown}\n`);
  append(GITHUB_OUTPUT, `verdict=${verdict}\nsupported=${String(supported)}\n`);
  if (GITHUB_ACTIONS === "true") stream.write(workflowCommands(annotations, repositoryPath));
}
