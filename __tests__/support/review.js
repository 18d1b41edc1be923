import { reduce } from "../../cli/review/reducer.js";
import { initialState } from "../../cli/review/state.js";
import { planMigration } from "../../src/index.js";
import { node } from "./library.js";

export const ACCEPTED = node("name: String", "fax: I32", "email: Date?", "size: I32");
export const PROPOSED = node("full_name: String?", "email: Date", "size: I64");

export function opened(plan = planMigration(ACCEPTED, PROPOSED), size = { columns: 80, rows: 24 }) {
  return reduce(initialState(size, false), { kind: "planned", plan })[0];
}

/** The state after the keys, with the effects that they asked for. */
export function press(start, ...keys) {
  let state = start;
  const effects = [];
  for (const key of keys.flat()) {
    const [next, effect] = reduce(state, { kind: "key", key });
    state = next;
    if (effect) effects.push(effect);
  }
  return { ...state, effects };
}

export const manyDrops = (count) =>
  planMigration(node(...Array.from({ length: count }, (_, index) => `p${index}: I32`)), node());
