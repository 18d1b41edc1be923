// Keeps one comment on a pull request, found again by the hidden marker that it starts with.
import { createHash } from "node:crypto";
import { fieldAt, InputError, parseJson, textAt } from "../../support/index.js";
import type { Answer } from "../http/request.js";
import { call, ForgeRefusal, persistently, type Client } from "./client.js";

export interface Comment {
  readonly marker: string;
  /** The comment's text, which starts with the marker. */
  readonly body: string;
  /**
   * The text is posted only to correct an earlier comment. If there is no earlier comment, nothing is posted.
   */
  readonly onlyAsUpdate: boolean;
}

export type Posting = "created" | "updated" | "unchanged" | "skipped";

/** A comment that starts with the marker. A person may have pasted it. */
export interface PostedComment {
  readonly id: number;
  readonly body: string;
  readonly isOwn: boolean;
  readonly mayBeBot: boolean;
}

const REPLACES = "\n_This replaces an earlier copy, which the bot cannot edit._\n";
const PAGE_SIZE = 100;
const MOST_PAGES = 200;

/**
 * `subject` is the schema's or the cluster's path in the repository. Posted comments contain the marker, so
 * its format must not change.
 */
export function markerFor(subject: string): string {
  return `<!-- omnigraph-schema-planner ${createHash("sha256").update(subject).digest("hex").slice(0, 16)} -->`;
}

function hasNextPage({ headers }: Answer, count: number): boolean {
  const link = headers.get("link");
  const next = headers.get("x-next-page");
  return link === null && next === null
    ? count >= PAGE_SIZE
    : Boolean(next) || /rel="next"/.test(link ?? "");
}

const isRefusal = (thrown: unknown, ...statuses: number[]): boolean =>
  thrown instanceof ForgeRefusal && statuses.includes(thrown.status);

/**
 * Returns the id of the token's user. An app's token, such as a workflow's own, has no user and gives
 * undefined.
 */
async function ownUserId(client: Client): Promise<unknown> {
  if (client.token === undefined) return undefined;
  try {
    return fieldAt(parseJson((await call(client, "GET", "user")).text), "id");
  } catch (thrown) {
    if (isRefusal(thrown, 403, 404)) return undefined;
    throw thrown;
  }
}

/** Returns the comments that start with the marker, oldest first. */
export async function findComments(client: Client, marker: string): Promise<PostedComment[]> {
  const marked: unknown[] = [];
  // The URL in a Link header is never followed, since it could name another host.
  for (let page = 1, more = true; more; page++) {
    if (page > MOST_PAGES)
      throw new InputError("The pull request has too many comments to search.");
    const answer = await call(
      client,
      "GET",
      `${client.routes.comments}?per_page=${PAGE_SIZE}&page=${page}`,
    );
    const comments = parseJson(answer.text);
    if (!Array.isArray(comments))
      throw new InputError(
        `${client.api.origin} did not answer with a list of comments. Check the API's URL.`,
      );
    marked.push(
      ...(comments as unknown[]).filter((comment) => textAt(comment, "body")?.startsWith(marker)),
    );
    more = hasNextPage(answer, comments.length);
  }
  const { forge } = client;
  const self = marked.length > 0 ? await ownUserId(client) : undefined;
  return marked
    .map((comment) => ({
      id: Number(fieldAt(comment, "id")),
      body: textAt(comment, "body") ?? "",
      mayBeBot: forge.mayBeBot(comment),
      isOwn:
        self === undefined
          ? forge.mayBeBot(comment)
          : fieldAt(comment, forge.authorField, "id") === self,
    }))
    .sort((a, b) => a.id - b.id);
}

/** Returns undefined if the comment was deleted, or may not be edited. */
async function update(
  client: Client,
  earlier: PostedComment,
  body: string,
): Promise<Posting | undefined> {
  if (earlier.body.trim() === body.trim()) return "unchanged";
  try {
    await call(client, client.forge.updateMethod, client.routes.comment(earlier.id), { body });
    return "updated";
  } catch (thrown) {
    if (isRefusal(thrown, 403, 404)) return undefined;
    throw thrown;
  }
}

async function upsert(client: Client, { marker, body, onlyAsUpdate }: Comment): Promise<Posting> {
  const earlier = await findComments(client, marker);
  const text = earlier.some(({ isOwn, mayBeBot }) => !isOwn && mayBeBot) ? body + REPLACES : body;
  // Two concurrent runs may each have posted a comment. All are updated, so that no comment keeps an old
  // verdict.
  let newest: Posting | undefined;
  for (const own of earlier.filter(({ isOwn }) => isOwn)) newest = await update(client, own, text);
  if (newest) return newest;
  if (onlyAsUpdate && earlier.length === 0) return "skipped";
  await call(client, "POST", client.routes.comments, { body: text });
  return "created";
}

/** A post that failed may still have landed, so each new try looks for the comment first. */
export const postComment = (client: Client, comment: Comment): Promise<Posting> =>
  persistently(() => upsert(client, comment));
