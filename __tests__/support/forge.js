// Loopback stand-ins for the comment APIs of GitHub and GitLab.
import { serve } from "./server.js";

export const TOKEN = "t0ken-for-tests";

const FORGES = {
  github: {
    list: "/api/repos/o/r/issues/7/comments",
    item: "/api/repos/o/r/issues/comments/",
    pull: ["/api/repos/o/r/pulls/7", (sha) => ({ base: { sha } })],
    update: "PATCH",
    defaultPageSize: 30,
    isAuthorized: (headers) => headers.authorization === `Bearer ${TOKEN}` && headers["user-agent"],
    paging: (next) => (next ? { link: `<${next}>; rel="next"` } : {}),
    order: (comments) => comments,
  },
  gitlab: {
    list: "/api/projects/42/merge_requests/7/notes",
    item: "/api/projects/42/merge_requests/7/notes/",
    pull: ["/api/projects/42/merge_requests/7", (sha) => ({ diff_refs: { base_sha: sha } })],
    update: "PUT",
    defaultPageSize: 20,
    isAuthorized: (headers) => headers["private-token"] === TOKEN,
    paging: (next) => ({ "x-next-page": next?.searchParams.get("page") ?? "" }),
    order: (comments) => comments.toReversed(),
  },
};

/** `interfere` may answer a request itself, and may call `carryOut` first. */
export async function serveForge(name, { comments = [], base, interfere = () => undefined } = {}) {
  const forge = FORGES[name];
  function carryOut({ method, url, headers, body }) {
    const address = new URL(url, `http://${headers.host}`);
    const { pathname, searchParams } = address;
    if (!forge.isAuthorized(headers)) return [401, { message: "Bad credentials" }];
    if (body?.body.length > 65_536) return [422, { message: "Body is too long" }];
    if (method === "GET" && pathname === forge.pull[0]) return [200, forge.pull[1](base)];
    if (method === "GET" && pathname === forge.list) {
      const [page, size] = [
        Number(searchParams.get("page") ?? 1),
        Math.min(100, searchParams.get("per_page") ?? forge.defaultPageSize),
      ];
      searchParams.set("page", page + 1);
      return [
        200,
        forge.order(comments).slice((page - 1) * size, page * size),
        forge.paging(comments.length > page * size ? address : undefined),
      ];
    }
    if (method === "POST" && pathname === forge.list) {
      comments.push({ id: 9000 + comments.length, body: body.body, user: { type: "Bot" } });
      return [201, comments.at(-1)];
    }
    const comment =
      method === forge.update && comments.find(({ id }) => pathname === forge.item + id);
    return comment ? [200, Object.assign(comment, body)] : [404, { message: "Not Found" }];
  }
  const server = await serve(
    (request, count) => interfere(request, { count, carryOut }) ?? carryOut(request),
  );
  return {
    ...server,
    comments,
    writes: () => server.requests.map(({ method }) => method).filter((method) => method !== "GET"),
  };
}
