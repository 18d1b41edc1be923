import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const { run } = workspace({
  "old.pg": node("x: I32?"),
  "same.pg": node("x: I32?"),
  "safe.pg": node("x: I32? @index"),
  "refused.pg": node("x: I64?"),
  "backfill.pg": node("x: I32"),
  "breaking.pg": node(),
  "unreadable.pg": node("x: I32? # note"),
});
const gate = (name, list) =>
  run(`schema plan --accepted old.pg --schema ${name}.pg --fail-on ${list}`);

test.each([
  ["same", [0, 0, 0, 0]],
  ["safe", [0, 0, 0, 3]],
  ["refused", [0, 0, 3, 3]],
  ["backfill", [0, 3, 0, 3]],
  ["breaking", [3, 3, 0, 3]],
  ["unreadable", [0, 0, 3, 0]],
])("%s against breaking, needs-backfill, unsupported and any", async (name, codes) => {
  const results = await Promise.all(
    ["breaking", "needs-backfill", "unsupported", "any"].map((list) => gate(name, list)),
  );
  expect(results.map(({ code }) => code)).toEqual(codes);
});

test("the gate names what tripped it, after the whole plan", async () => {
  const { stdout, stderr } = await gate("breaking", "unsupported,breaking --json");
  expect(stderr).toMatch(
    `${JSON.parse(stdout).changes[0].id}  node:A.x: property-dropped (breaking)`,
  );
});

test.each(["safe", "breaking,", "breaking --git main"])(
  "--fail-on %s is wrong usage",
  async (list) => {
    expect((await gate("same", list)).code).toBe(64);
  },
);
