// Posts the comment, and makes sure that readers do not mistake an older verdict for the current one.
import {
  fetchCommits,
  findComments,
  folderAround,
  ForgeRefusal,
  isAncestor,
  isOutage,
  postComment,
  type Client,
  type PostedComment,
  type Posting,
} from "../../io/index.js";
import { allChanges } from "../../plan/index.js";
import { InputError, sortedSet } from "../../support/index.js";
import type { CommentDraft } from "./comment.js";

export interface Delivery {
  readonly outcome?: Posting | "superseded" | "merged";
  /** Why no comment was posted, when that should not fail the job. */
  readonly warning?: string;
  /** Why the job must fail. */
  readonly fault?: string;
}

/** Extracts what matters to a reader: the heading, whether the check failed, and the listed changes. */
const verdictIn = (body: string): string =>
  [
    /^## .*/m.exec(body)?.[0].trim(),
    body.includes("**The check failed"),
    ...sortedSet(body.match(/`[\da-f]{12}`/g) ?? []),
  ].join();

/** Returns the reason to keep the existing comment, if that comment is more useful than the new one. */
async function reasonToLeave(
  client: Client,
  { head, subject, comment }: CommentDraft,
): Promise<Delivery["outcome"]> {
  if (head === undefined) return undefined;
  const { head: current = head, isMerged } = await fetchCommits(client);
  // After a squash merge, the branch contains the change, so a job that is run again finds no changes.
  if (isMerged && comment.onlyAsUpdate) return "merged";
  // A forge can be a moment behind the push that started the job.
  return current !== head && !isAncestor(folderAround(subject), current, head)
    ? "superseded"
    : undefined;
}

function causeOfRefusal({ forge, token }: Client, { pullRequest }: CommentDraft): string {
  if (token === undefined) return "The pull request comes from a fork, and its job has no token.";
  if (pullRequest.context?.fromFork) return "A fork's token is read-only.";
  return process.env.GITHUB_ACTOR === "dependabot[bot]"
    ? `Dependabot's token is read-only unless the workflow grants ${forge.permission}.`
    : `The token is not allowed to write here: it needs ${forge.permission}, and the pull request must not be locked.`;
}

async function withoutWriting(
  client: Client,
  draft: CommentDraft,
  refusal = "",
): Promise<Delivery> {
  const warning = `No comment is posted. ${refusal && `${refusal} `}${causeOfRefusal(client, draft)}`;
  let shown: PostedComment | undefined;
  try {
    const earlier = await findComments(client, draft.comment.marker);
    shown = earlier.findLast(({ isOwn, mayBeBot }) => isOwn || mayBeBot);
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    const doubt = `${warning} The comments cannot be read, so an earlier verdict may still be visible.`;
    return client.token === undefined ? { warning: doubt } : { fault: doubt };
  }
  if (!shown || verdictIn(shown.body) === verdictIn(draft.comment.body)) return { warning };
  return {
    fault: `${warning} An earlier comment still shows an outdated verdict. Delete that comment, or run this command with a token that has write access.`,
  };
}

export async function deliverComment(client: Client, draft: CommentDraft): Promise<Delivery> {
  if (client.token === undefined) return withoutWriting(client, draft);
  try {
    return {
      outcome: (await reasonToLeave(client, draft)) ?? (await postComment(client, draft.comment)),
    };
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    const { planned } = draft;
    if (isOutage(thrown) && Array.isArray(planned) && allChanges(planned).length === 0)
      return {
        warning: `No schema changes, but any earlier comment could not be updated. ${thrown.message}`,
      };
    return thrown instanceof ForgeRefusal && thrown.status === 403
      ? withoutWriting(client, draft, thrown.message)
      : { fault: `The comment could not be posted. ${thrown.message}` };
  }
}
