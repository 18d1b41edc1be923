import { newestSnapshot, readFrom, snapshotFolder } from "../../io/index.js";
import { commandLine, flag, hasConflictMarks, InputError } from "../../support/index.js";
import { historyTree } from "../inputs/trees.js";
import type { PlanOptions } from "../options.js";
import { acceptedFrom, NoAcceptedSchema, type Accepted } from "./accepted.js";

/** `path` is the schema file whose history is wanted. */
export function acceptedFromSnapshot(path: string, options: PlanOptions): Accepted {
  const folder = snapshotFolder(path, options.snapshots);
  const subject = options.config === undefined ? ["--schema", path] : ["--config", options.config];
  const words = [
    options.program,
    "schema",
    "accept",
    ...subject,
    ...flag("--snapshots", options.snapshots),
  ];
  const record = `Record the deployed schema with "${commandLine({ words })}" and its source: --target GRAPH, --server URL, --git REF or --accepted FILE.`;
  const tree = historyTree(options, folder);
  const newest = newestSnapshot(folder, tree);
  if (!newest)
    throw new NoAcceptedSchema(
      `There is no snapshot in ${folder}. ${record} Or name that source here instead.`,
    );
  const source = readFrom(tree, newest.path);
  const remedy = `Do not merge snapshots: keep one side's file whole, with "git checkout --ours" or "--theirs". ${record}`;
  if (hasConflictMarks(source.text))
    throw new InputError(`${newest.path} holds a merge conflict. ${remedy}`);
  return { ...acceptedFrom(source), remedy };
}
