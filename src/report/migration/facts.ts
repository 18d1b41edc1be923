// What a migration's preview and its summary both say.
import type { Migration, Plan } from "../../plan/index.js";
import { listed, quote } from "../../support/index.js";
import { hang, type Colors } from "../text/layout.js";

export interface MigrationFacts {
  readonly plan: Plan;
  readonly kind: Migration["kind"];
  readonly isRehearsal: boolean;
  readonly work: string;
  /** The path of the rebuilt graph. */
  readonly to?: string;
  /** How to point the environment at the rebuilt graph. */
  readonly switchOver?: string;
  /** The export from which dropped values come back. */
  readonly restores?: string;
  /** The graph is migrated with its cluster, whose own summary says what concerns them all. */
  readonly isInCluster?: boolean;
  /** The graph's branches, except main. */
  readonly branches: readonly string[];
}

export const bullets = (
  title: string,
  sentences: readonly (string | false)[],
  colors: Colors,
): string[] => {
  const lines = sentences.flatMap((sentence) => (sentence === false ? [] : hang("  - ", sentence)));
  return lines.length > 0 ? [colors.bold(title), ...lines] : [];
};

export const UNDOES_WRITES =
  "Do not load such an export into a new branch: it holds every row, so the next merge of that branch would undo later writes to main.";

export function branchWarning({ branches, kind }: MigrationFacts): string | false {
  const fate =
    kind === "rebuild"
      ? `A rebuild takes only main, so they are lost. Merge what you need first. An export of each branch is kept. ${UNDOES_WRITES}`
      : "The real run needs them deleted, since the engine applies a schema only while main is the only branch.";
  return branches.length > 0 && `Open branches: ${listed(branches.map(quote), "and", 20)}. ${fate}`;
}
