// Loopback stand-ins for the comment APIs of GitHub and GitLab.
import { serve } from "./server.js";

export const TOKEN = "t0ken-for-tests";

export const BOT = { user: { id: 1, type: "Bot" }, author: { id: 1 } };
export const PERSON = { user: { id: 2, type: "User" }, author: { id: 2 } };

const FORGES = {
  github: {
    list: "/api/repos/o/r/issues/7/comments",
    item: "/api/repos/o/r/issues/comments/",
    pull: [
      "/api/repos/o/r/pulls/7",
      (base, head) => ({ base: { sha: base }, head: { sha: head } }),
    ],
    // A workflow's token belongs to no user, and may edit anyone's comment.
    self: [403, { message: "Resource not accessible by integration" }],
    mayEdit: () => true,
    shown: ({ id, body, user }) => ({ id, body, user }),
    update: "PATCH",
    defaultPageSize: 30,
    isAuthorized: (headers) => headers.authorization === `Bearer ${TOKEN}` && headers["user-agent"],
    paging: (next) => (next ? { link: `<${next}>; rel="next"` } : {}),
    order: (comments) => comments,
  },
  gitlab: {
    list: "/api/projects/42/merge_requests/7/notes",
    item: "/api/projects/42/merge_requests/7/notes/",
    pull: [
      "/api/projects/42/merge_requests/7",
      (base, sha) => ({ sha, diff_refs: { base_sha: base } }),
    ],
    self: [200, BOT.author],
    mayEdit: ({ author }) => author.id === BOT.author.id,
    shown: ({ id, body, author }) => ({ id, body, author, system: false }),
    update: "PUT",
    defaultPageSize: 20,
    isAuthorized: (headers) => headers["private-token"] === TOKEN,
    paging: (next) => ({ "x-next-page": next?.searchParams.get("page") ?? "" }),
    order: (comments) => comments.toReversed(),
  },
};

/** `interfere` may answer a request itself, and may call `carryOut` first. */
export async function serveForge(
  name,
  { comments = [], interfere = () => undefined, ...request } = {},
) {
  const forge = FORGES[name];
  function carryOut({ method, url, headers, body }) {
    const address = new URL(url, `http://${headers.host}`);
    const { pathname, searchParams } = address;
    if (!forge.isAuthorized(headers)) return [401, { message: "Bad credentials" }];
    if (body?.body.length > 65_536) return [422, { message: "Body is too long" }];
    if (method === "GET" && pathname === forge.pull[0])
      return [200, forge.pull[1](request.base, request.head)];
    if (method === "GET" && pathname === "/api/user") return forge.self;
    if (method === "GET" && pathname === forge.list) {
      const [page, size] = [
        Number(searchParams.get("page") ?? 1),
        Math.min(100, searchParams.get("per_page") ?? forge.defaultPageSize),
      ];
      searchParams.set("page", page + 1);
      return [
        200,
        forge
          .order(comments)
          .slice((page - 1) * size, page * size)
          .map(forge.shown),
        forge.paging(comments.length > page * size ? address : undefined),
      ];
    }
    if (method === "POST" && pathname === forge.list) {
      comments.push({ id: 9000 + comments.length, body: body.body, ...BOT });
      return [201, forge.shown(comments.at(-1))];
    }
    const comment =
      method === forge.update && comments.find(({ id }) => pathname === forge.item + id);
    if (!comment) return [404, { message: "Not Found" }];
    if (!forge.mayEdit(comment)) return [403, { message: "403 Forbidden" }];
    return [200, forge.shown(Object.assign(comment, body))];
  }
  const server = await serve(
    (request, count) => interfere(request, { count, carryOut }) ?? carryOut(request),
  );
  return {
    ...server,
    request,
    comments,
    writes: () => server.requests.map(({ method }) => method).filter((method) => method !== "GET"),
  };
}
