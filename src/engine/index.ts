// What differs between the engine's releases.
export { asPath, inSyntaxOf, otherSpelling } from "./graph-arguments.js";
export {
  findRelease,
  firstRelease,
  lastRelease,
  NEWEST,
  RELEASE_RANGE,
  RELEASES,
  releasesAfter,
  releasesWhere,
  type Release,
} from "./releases.js";
