// Sets a project up: writes its project file, and records the first snapshot. It overwrites nothing.
import { NEWEST } from "../../engine/index.js";
import {
  createFile,
  newestSnapshot,
  PROJECT_FILE,
  snapshotFolder,
  WORKING_TREE,
} from "../../io/index.js";
import type { Condition } from "../../plan/index.js";
import { projectTemplate, type InitSummary, type ProjectChoices } from "../../report/index.js";
import { flag, ignoreBadInput, UsageError, type NextStep } from "../../support/index.js";
import { acceptSchemas } from "../accept.js";
import { loadInputs } from "../inputs/load.js";
import { proposedCluster, schemaFiles } from "../inputs/schema-files.js";
import { chooseProject, projectFilesFor, searchFor, type FoundProject } from "../settings/find.js";
import type { Flags } from "../settings/flags.js";
import { resolveSettings } from "../settings/resolve.js";
import type { Subject } from "../settings/settings.js";
import { hasSource } from "../settings/source.js";
import { discover, queryPathsFor } from "./discover.js";
import { chooseSubject, flagsOf, governs, isSubjectOf, type InitListener } from "./subject.js";
import { detect, environmentOf, surveyQueries } from "./survey.js";

/** `options` are those that the next command needs to find this schema and its environment. */
async function nextStepOf(
  flags: Flags,
  subject: Subject,
  hasSnapshot: boolean,
  options: readonly string[],
): Promise<NextStep> {
  const command = (name: string, ...words: string[]): NextStep["command"] => ({
    words: [flags.program, "schema", name, ...options, ...words],
  });
  if (hasSnapshot)
    return {
      sentence: "Commit the new files. Then edit the schema, and see what your edit would do:",
      command: command("plan"),
    };
  // The file may be edited already, and a snapshot of it would hide that edit from every plan.
  const atHead = await resolveSettings(
    { program: flags.program, ...flagsOf(subject), git: "HEAD" },
    { isUngated: true, needsDeployed: true },
  )
    .then(loadInputs)
    .catch(ignoreBadInput);
  const isCommitted = atHead?.some(({ accepted }) => accepted.source.text !== "") === true;
  return {
    sentence: `Record the deployed schema, which plans compare your edits with. This command records ${subject.file} as it is ${isCommitted ? "in your last commit" : "now"}. To read a live graph instead, give it --target.`,
    command: command("accept", ...(isCommitted ? ["--git", "HEAD"] : [])),
  };
}

/** The source is read, and everything is checked, before the first file is written. */
export async function initProject(given: Flags, listener: InitListener): Promise<InitSummary> {
  const projectFor = (flags: Pick<Flags, "schema" | "config">): Promise<FoundProject> =>
    chooseProject(projectFilesFor(WORKING_TREE, searchFor(flags)), searchFor(flags));
  const found = discover();
  const subject = await chooseSubject(given, await projectFor({}), found, listener);
  const project = await projectFor(flagsOf(subject));
  const isSetUp = governs(project, subject);
  const queries = given.queries ?? (isSetUp ? [] : queryPathsFor(subject, found));
  // Here --env names the environment to add, which no project file has yet.
  const flags = {
    ...given,
    ...flagsOf(subject),
    env: undefined,
    queries: queries[0] ? queries : undefined,
  };
  const settings = await resolveSettings(flags, { isUngated: true, needsDeployed: true });
  const inputs = hasSource(flags) ? await loadInputs(settings) : [];
  const detection = given.engine ? { release: given.engine } : detect(inputs, settings);
  const engine = detection?.unknown === undefined ? detection?.release : undefined;
  const files = schemaFiles(subject, await proposedCluster(settings));
  const survey = surveyQueries(files, {
    ...settings,
    engine: engine && { release: engine, from: "detected" },
  });
  const environment = environmentOf(given, settings);
  if (given.env !== undefined && !environment)
    throw new UsageError(
      "--env names the environment of a live graph. Give that graph with --target or --server.",
    );

  const gate: Condition[] = [
    "needs-backfill",
    "unsupported",
    ...(survey.areValid ? ["queries" as const] : []),
  ];
  const choices: ProjectChoices = {
    subject: subject.config === undefined ? ["schema", subject.file] : ["config", subject.config],
    queries,
    engine: engine?.name,
    failOn: given.failOn ?? (project.fail_on === undefined ? gate : undefined),
    environment,
  };
  const hadSnapshot = files.some(({ path }) => newestSnapshot(snapshotFolder(path)));
  const snapshots =
    inputs.length > 0 && !hadSnapshot ? await acceptSchemas(settings, listener, true) : [];
  const isWritten = !isSetUp && createFile(PROJECT_FILE, projectTemplate(choices, NEWEST.name));
  const file = isSetUp ? (project.file ?? PROJECT_FILE) : PROJECT_FILE;
  const isUnlisted =
    isSubjectOf(project, subject, ".") &&
    !isWritten &&
    environment &&
    !project.environments?.has(environment.name);
  const isOther = !isWritten && !isSubjectOf(project, subject, ".");
  const naming = isOther ? [`--${choices.subject[0]}`, choices.subject[1]] : [];
  const remarks = [
    isOther &&
      `${file} is for another schema, so name ${subject.file} in each command. To give it settings of its own, run "${given.program} schema init" in its folder.`,
    inputs.length > 0 &&
      hadSnapshot &&
      "The project has snapshots already, so no new one is recorded.",
    isUnlisted && `To deploy to this graph by name, add it under "environments:" in ${file}.`,
    isWritten &&
      !given.failOn &&
      survey.count > 0 &&
      !survey.areValid &&
      `Some queries do not pass today, so the gate does not check queries. "${given.program} schema check" lists the errors. Once they are fixed, add "queries" to fail_on.`,
    isWritten &&
      detection?.unknown !== undefined &&
      `The engine is ${detection.unknown}, which this planner does not know, so no release is set.`,
  ];
  return {
    file,
    choices: isWritten ? choices : undefined,
    queryFiles: survey.count,
    snapshots,
    remarks: remarks.filter((remark) => typeof remark === "string"),
    next: await nextStepOf(
      given,
      subject,
      hadSnapshot || snapshots.length > 0,
      isWritten ? flag("--env", environment?.name) : naming,
    ),
  };
}
