import { repository } from "../../support/git.js";
import { ACCEPTED, PROPOSED } from "../../support/review.js";
import { terminal } from "../../support/terminal.js";

const REVIEW = "schema review --accepted old.pg --schema a.pg --fail-on breaking";
const setUp = () => repository({ "old.pg": ACCEPTED, "a.pg": PROPOSED });

test("a whole review: approve, rename, undo, edit, resize and quit", async () => {
  const { root, read, write } = setUp();
  const { sees, type, resize, exited } = terminal(root, REVIEW);
  await sees(/3 unapproved/);

  type("anever used\r");
  await sees(/2 unapproved/);
  expect(JSON.parse(read("a.approvals.json")).approvals).toMatchObject([
    { entity: "node:A.fax", reason: "never used" },
  ]);

  type("\x1b[Br\r");
  await sees(/1 unapproved/);
  expect(read("a.pg")).toBe(PROPOSED.replace("String?", 'String? @rename_from("name")'));
  type("u");
  await sees(/2 unapproved/);
  expect(read("a.pg")).toBe(PROPOSED);

  write("a.pg", "node A { x: Boolean }");
  await sees(/Unknown type "Boolean"/);
  write("a.pg", PROPOSED.replace("full_name: String?", "name: String"));
  await sees(/1 breaking, 1 needs backfill, 1 safe/);

  resize(160, 50);
  await sees(/─ Changes ─.*─ property-made-required/);
  type("q");
  expect(await exited).toEqual({ code: 0, buffer: "normal" });
});

test("Ctrl-C quits through the gate, and a signal restores the terminal", async () => {
  const { root } = setUp();
  const [typed, killed] = [terminal(root, REVIEW), terminal(root, REVIEW)];
  await Promise.all([typed.sees(/q quit/), killed.sees(/q quit/)]);
  typed.type("\x03");
  killed.kill("SIGTERM");
  expect(await typed.exited).toEqual({ code: 3, buffer: "normal" });
  expect(await killed.exited).toEqual({ code: 143, buffer: "normal" });
});

test("with CI set, or with no terminal, it prints the plan and exits", async () => {
  const { root, run } = setUp();
  const inCi = terminal(root, REVIEW, { CI: "true" });
  expect((await inCi.exited).code).toBe(3);
  await inCi.sees(/Breaking \(1\)/);
  expect(await run(REVIEW)).toEqual(await run(REVIEW.replace("review", "plan")));
});
