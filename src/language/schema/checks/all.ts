import { validEmbed } from "./embed.js";
import { knownEndpoints } from "./endpoints.js";
import { validKey } from "./key.js";
import { knownMembers } from "./members.js";
import { validNames } from "./names.js";
import { validCheck } from "./pattern.js";
import { validRange } from "./range.js";
import type { SchemaCheck } from "./scope.js";
import { endpointSpelling, unreservedNames } from "./system-fields.js";
import { validUniqueAndIndex } from "./unique-and-index.js";

export const SCHEMA_CHECKS: readonly SchemaCheck[] = [
  validNames,
  unreservedNames,
  knownEndpoints,
  knownMembers,
  endpointSpelling,
  validKey,
  validUniqueAndIndex,
  validRange,
  validCheck,
  validEmbed,
];
