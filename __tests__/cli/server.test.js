import { node } from "../support/library.js";
import { workspace } from "../support/program.js";
import { serve } from "../support/server.js";

const TOKEN = "s3cret-token";
const SCHEMA = [
  200,
  { schema_source: node("x: I32"), version: "0.16.0" },
  { "omnigraph-http-api": "0.14" },
];

const plan = ({ url }, flags = "", token = TOKEN) =>
  workspace({ "a.pg": node() }).run(
    `schema plan --schema a.pg --server ${url} --graph my/graph --json ${flags}`.trim(),
    { env: { OMNIGRAPH_BEARER_TOKEN: token } },
  );

test("the request carries the token and the contract", async () => {
  const server = await serve(() => SCHEMA);
  const { stdout } = await plan({ url: `${server.url}/api/` });
  expect(JSON.parse(stdout)).toMatchObject({
    verdict: "breaking",
    uri: `${server.url}/api/graphs/my%2Fgraph/schema`,
    diagnostics: [],
  });
  expect(server.requests).toMatchObject([
    { headers: { authorization: `Bearer ${TOKEN}`, "omnigraph-http-api": "0.14" } },
    { url: "/api/healthz" },
  ]);
});

test("a server of another release is asked in its own contract, with a warning", async () => {
  const own = { "omnigraph-http-api": "0.13" };
  const server = await serve(({ headers }) =>
    headers["omnigraph-http-api"] === "0.13"
      ? [200, { schema_source: node() }, own]
      : [400, { code: "api_contract_mismatch" }, own],
  );
  expect(await plan(server, "--engine 0.15")).toMatchObject({
    code: 0,
    stderr: expect.stringMatching("engine is 0.13, but"),
  });
});

test("429 and 503 are retried, within a bound", async () => {
  const flaky = await serve(
    (_, count) => [[429, {}, { "retry-after": "0" }], [503]][count - 1] ?? SCHEMA,
  );
  expect((await plan(flaky)).code).toBe(0);
  const down = await serve(() => [503, {}, { "retry-after": "0" }]);
  expect((await plan(down)).stderr).toMatch("The server is unavailable");
  expect(down.requests).toHaveLength(4);
  const patient = await serve(() => [429, {}, { "retry-after": "3600" }]);
  expect((await plan(patient)).stderr).toMatch("The server is limiting requests");
  expect(patient.requests).toHaveLength(1);
});

test.each([
  [[401, { error: `bad token ${TOKEN}` }], "does not accept the token in OMNIGRAPH_BEARER_TOKEN"],
  [[403], "Ask for read access"],
  [[404], 'server has no graph "my/graph"'],
  [[200, { other: 1 }], 'without a "schema_source"'],
  [undefined, "did not answer within 1 s"],
  ["drop", "the connection was dropped"],
])("the answer %j is an error that hides the token", async (answer, message) => {
  const { code, stdout, stderr } = await plan(await serve(() => answer), "--timeout 1");
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stdout + stderr).not.toContain(TOKEN);
});

test("a redirect is followed within the server, never to another", async () => {
  const other = await serve(() => SCHEMA);
  expect((await plan(await serve(() => [307, {}, { location: other.url }]))).stderr).toMatch(
    "the token was not sent there",
  );
  expect(other.requests).toEqual([]);
  expect(
    (
      await plan(
        await serve(({ url }) => (url === "/moved" ? SCHEMA : [308, {}, { location: "/moved" }])),
      )
    ).code,
  ).toBe(0);
});

test("a malformed token and a password in the URL are refused unprinted", async () => {
  const server = await serve(() => SCHEMA);
  for (const result of [
    await plan(server, "", `${TOKEN}\nmore`),
    await plan({ url: server.url.replace("//", `//me:${TOKEN}@`) }),
  ]) {
    expect(result.code).toBe(1);
    expect(result.stdout + result.stderr).not.toContain(TOKEN);
  }
  expect(server.requests).toEqual([]);
});
