// What differs between the engine's releases.
export {
  asPath,
  clusterGraphPath,
  inSyntaxOf,
  isRemote,
  otherSpelling,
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
