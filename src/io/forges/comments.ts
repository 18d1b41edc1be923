// Keeps one comment on a pull request, found again by the hidden marker that it starts with.
import { createHash } from "node:crypto";
import { fieldAt, InputError, parseJson, textAt } from "../../support/index.js";
import type { Answer } from "../http/request.js";
import { call, ForgeRefusal, persistently, type Client } from "./client.js";

export interface Comment {
  readonly marker: string;
  /** With the marker at its start. */
  readonly body: string;
  /** It only corrects an earlier comment, and is not worth one of its own. */
  readonly onlyAsUpdate: boolean;
}

export type Posting = "created" | "updated" | "unchanged" | "skipped";

const PAGE_SIZE = 100;
const MOST_PAGES = 200;

/** `subject` is the schema's or the cluster's path in the repository. Posted comments hold this, so it is a contract. */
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

async function findComment(client: Client, marker: string): Promise<unknown> {
  const marked: unknown[] = [];
  // The URL in a Link header is never followed, since it could name another host.
  for (let page = 1, more = true; more && page <= MOST_PAGES; page++) {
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
  // A person may have pasted the whole comment.
  return marked.find((comment) => textAt(comment, "user", "type") === "Bot") ?? marked[0];
}

async function upsert(client: Client, { marker, body, onlyAsUpdate }: Comment): Promise<Posting> {
  const earlier = await findComment(client, marker);
  const id = fieldAt(earlier, "id");
  if (typeof id === "number") {
    if (textAt(earlier, "body")?.trim() === body.trim()) return "unchanged";
    try {
      await call(client, client.forge.updateMethod, client.routes.comment(id), { body });
      return "updated";
    } catch (thrown) {
      const wasDeleted = thrown instanceof ForgeRefusal && thrown.status === 404;
      if (!wasDeleted) throw thrown;
    }
  }
  if (onlyAsUpdate) return "skipped";
  await call(client, "POST", client.routes.comments, { body });
  return "created";
}

/** A post that failed may still have landed, so each new try looks for the comment first. */
export const postComment = (client: Client, comment: Comment): Promise<Posting> =>
  persistently(() => upsert(client, comment));

export async function fetchBase(client: Client): Promise<string> {
  const { text } = await persistently(() => call(client, "GET", client.routes.pullRequest));
  const base = textAt(parseJson(text), ...client.forge.basePath);
  if (base === undefined)
    throw new InputError(
      `${client.forge.name} names no base for the pull request. Pass it with --git.`,
    );
  return base;
}
