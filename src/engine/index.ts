// What differs between the engine's releases.
export {
  followsFromOthers,
  hasDeployments,
  isServedId,
  RESERVED_GRAPH_IDS,
  resourceAt,
  type ResourceChange,
} from "./cluster.js";
export {
  applyArguments,
  EMBED_MODEL,
  EMBED_PROVIDER,
  embedArguments,
  initArguments,
  loadArguments,
  type EmbedFiles,
  type Load,
} from "./commands.js";
export {
  asPath,
  clusterGraphPath,
  inSyntaxOf,
  isRegisteredName,
  isRemote,
  opensGraphAt,
  optimizesGraph,
  otherSpelling,
  storedGraphArguments,
  targetOfArguments,
  type EngineTarget,
} from "./graph-arguments.js";
export { LOAD_BYTES, MERGE_ROWS } from "./load-limits.js";
export {
  findRelease,
  firstRelease,
  lastRelease,
  NEWEST,
  RELEASE_RANGE,
  releaseOfVersion,
  RELEASES,
  releasesAfter,
  releasesWhere,
  type Detection,
  type Release,
} from "./releases.js";
