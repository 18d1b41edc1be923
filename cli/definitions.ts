// Every command, in the order of the help.
import { ACCEPT } from "./commands/accept.js";
import { APPROVE } from "./commands/approve.js";
import { CHECK } from "./commands/check.js";
import { COMMENT } from "./commands/comment.js";
import { COMPLETION } from "./commands/completion.js";
import { EXPLAIN } from "./commands/explain.js";
import { INIT } from "./commands/init.js";
import { MIGRATE } from "./commands/migrate.js";
import { PLAN } from "./commands/plan.js";
import { RENAME } from "./commands/rename.js";
import { REVIEW } from "./commands/review.js";
import { REWRITE } from "./commands/rewrite.js";
import { STAGE } from "./commands/stage.js";
import { STATUS } from "./commands/status.js";
import { TRANSFORM } from "./commands/transform.js";
import type { Definition } from "./definition.js";

export const DEFINITIONS: readonly Definition[] = [
  INIT,
  STATUS,
  PLAN,
  REVIEW,
  RENAME,
  APPROVE,
  MIGRATE,
  ACCEPT,
  CHECK,
  EXPLAIN,
  COMMENT,
  TRANSFORM,
  STAGE,
  REWRITE,
  COMPLETION,
];
