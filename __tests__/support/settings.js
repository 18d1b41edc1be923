import { WORKING_TREE } from "../../src/io/files/tree.js";

/** The settings of a command that names this schema file, in a folder with no project file. */
export const settingsFor = (file, more = {}) => ({
  program: "omnigraph",
  subject: { file },
  tree: WORKING_TREE,
  source: { kind: "snapshots", isNamed: false, mayUseHead: false },
  queries: { named: [], optional: [], takesDefaults: true },
  policy: { failOn: [], rules: {} },
  access: { engineFlags: [] },
  environments: new Map(),
  repeated: { project: [], environment: [], queries: [] },
  warnings: [],
  ...more,
});
