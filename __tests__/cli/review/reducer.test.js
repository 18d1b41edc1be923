import { keysOf } from "../../../cli/review/keys.js";
import { reduce } from "../../../cli/review/reducer.js";
import { planMigration } from "../../../src/index.js";
import { judgePlan } from "../../../src/plan/policy/judge.js";
import { ACCEPTED, manyDrops, opened, press, PROPOSED } from "../../support/review.js";

const names = ({ shown }) => shown.map(({ entity }) => entity.slice("node:A.".length));
const long = opened(manyDrops(100));

test("it opens on the worst change", () => {
  expect(opened().selected).toBe(0);
  expect(names(opened())).toEqual(["fax", "name", "email", "full_name", "size"]);
});

test.each([
  [["j", "down"], 2, 0],
  [["j", "k", "up"], 0, 0],
  [["pagedown"], 6, 1],
  [["G"], 99, 94],
  [["G", "j", "pageup"], 93, 93],
  [["end", "g"], 0, 0],
])("%j selects row %i, scrolled to %i", (keys, selected, top) =>
  expect(press(long, keys)).toMatchObject({ selected, top }),
);

test("a resize keeps the selection in view", () => {
  const tall = press(opened(manyDrops(100), { columns: 160, rows: 50 }), Array(30).fill("j"));
  expect(reduce(tall, { kind: "resized", size: { columns: 80, rows: 24 } })[0]).toMatchObject({
    selected: 30,
    top: 25,
  });
});

test("f goes through the classes, the other filters, and back to all", () => {
  expect(
    [1, 2, 3, 4, 5, 6, 7].map((count) => names(press(opened(), Array(count).fill("f"))).length),
  ).toEqual([2, 1, 2, 1, 3, 0, 5]);
});

test("/ searches as you type, takes q as text, and escape clears it", () => {
  expect(names(press(opened(), "/", [..."NAMEq"], "backspace", "enter"))).toEqual([
    "name",
    "full_name",
  ]);
  expect(press(opened(), "/", "q").effects).toEqual([]);
  expect(press(opened(), "/", [..."size"], "enter", "escape")).toMatchObject({
    query: "",
    selected: 4,
  });
  expect(press(opened(), "/", [..."zzz"], "enter", "j", "a", "r").effects).toEqual([]);
});

test("a asks for a reason, which may not be empty", () => {
  expect(press(opened(), "a", [..." unused 模"], "enter").effects).toMatchObject([
    { kind: "approve", reason: "unused 模", changes: [{ entity: "node:A.fax" }] },
  ]);
  expect(press(opened(), "a", " ", "enter")).toMatchObject({
    effects: [],
    mode: { kind: "reason" },
    status: { isError: true },
  });
  expect(press(opened(), "a", "x", "escape")).toMatchObject({
    effects: [],
    mode: { kind: "list" },
  });
});

test("a on an approved change withdraws the approval", () => {
  const { plan, shown } = opened();
  const approved = judgePlan({ plan }, { failOn: [], rules: {} }, [
    { id: shown[0].id, by: "R", reason: "r" },
  ]).plan;
  expect(press(opened(approved), "a").effects).toMatchObject([{ kind: "withdraw" }]);
});

test("r works on either half of a rename, and says so elsewhere", () => {
  for (const keys of [["j"], ["j", "j", "j"]]) {
    expect(press(opened(), keys, "r", "enter").effects).toMatchObject([
      { kind: "rename", candidate: { entity: "node:A.full_name", renameFrom: "name" } },
    ]);
  }
  expect(press(opened(), "G", "r")).toMatchObject({
    mode: { kind: "list" },
    status: { isError: true },
  });
});

test("r ranks the candidates", () => {
  const state = opened(
    planMigration("node A { name: String }", "node A { city: String? full_name: String? }"),
  );
  expect(press(state, "r").mode.candidates.map(({ entity }) => entity)).toEqual([
    "node:A.full_name",
    "node:A.city",
  ]);
  expect(press(state, "r", "j", "enter").effects[0].candidate.entity).toBe("node:A.city");
});

test("pages scroll to their end, and q leaves a page before it quits", () => {
  expect(press(long, "d", "G", "j")).toMatchObject({ mode: { page: "diff" }, scroll: 105 - 18 });
  expect(press(long, "?", "q")).toMatchObject({ mode: { kind: "list" }, effects: [] });
  expect(press(long, "u", "q", "a", "ctrl-c").effects).toEqual([
    { kind: "undo" },
    { kind: "quit" },
    { kind: "quit" },
  ]);
});

test("a new plan keeps the selected change, and cancels a prompt for one that is gone", () => {
  const replan = (state, proposed) =>
    reduce(state, { kind: "planned", plan: planMigration(ACCEPTED, proposed) })[0];
  const withFax = PROPOSED.replace("}", "fax: I32 }");
  expect(replan(press(opened(), "j", "j"), withFax).selected).toBe(1);
  expect(replan(press(opened(), "a"), withFax).mode.kind).toBe("list");
});

test("nothing is approved from an outdated plan", () => {
  const [failed] = reduce(opened(), {
    kind: "failed",
    failure: { message: "gone", diagnostics: [] },
  });
  expect(press(failed, "a", "x", "enter", "r", "enter").effects).toEqual([]);
});

test("a burst of input is many keys", () => {
  expect(keysOf("aok\r\x03", {})).toEqual(["a", "o", "k", "enter", "ctrl-c"]);
});
