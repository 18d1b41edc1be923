import { counted, widthOf } from "../../../src/support/index.js";
import type { Field } from "../field.js";
import { candidatesFor, selectedChange, type State } from "../state.js";
import { lineWidth, segment, spread, type Line } from "./line.js";

type KeyHint = readonly [key: string, action: string];

const hintLine = (hints: readonly KeyHint[]): Line =>
  hints.flatMap(([key, action], index) => [
    segment((index > 0 ? "  " : "") + key, { color: "cyan", bold: true }),
    segment(` ${action}`, { dim: true }),
  ]);

/** Shows as many hints as fit, and always the last two. */
function fittingHints(hints: readonly KeyHint[], width: number): Line {
  const line = hintLine(hints);
  return lineWidth(line) <= width || hints.length <= 2
    ? line
    : fittingHints(hints.toSpliced(-3, 1), width);
}

function prompt(label: string, { text, rest }: Field, right: Line, width: number): Line {
  const room = Math.max(1, width - label.length - lineWidth(right) - 3);
  // The end of the text is where the typing is, so the start is cut off.
  let tail = Array.from(text).slice(-room);
  while (widthOf(tail.join("")) > room) tail = tail.slice(1);
  return spread(
    [
      segment(label, { bold: true }),
      segment(tail.join("")),
      ...(rest === "" ? [segment("█")] : [segment("▏"), segment(rest)]),
    ],
    right,
    width,
  );
}

function listHints(state: State): KeyHint[] {
  const change = selectedChange(state);
  const optional = (condition: unknown, hint: KeyHint): KeyHint[] => (condition ? [hint] : []);
  return [
    ["j/k", "move"],
    ...optional(change, ["a", change?.approval ? "withdraw" : "approve"]),
    ...optional(candidatesFor(state.plan, change).length > 0, ["r", "rename"]),
    ...optional(state.plan?.suggestions[1], ["R", "rename all"]),
    ...optional(state.filter ?? state.query, ["esc", "show all"]),
    ...optional(state.filter, ["A", "approve these"]),
    ["n", "next step"],
    ["f", "filter"],
    ["/", "search"],
    ["d", "diff"],
    ["e", "edit"],
    ["u", "undo"],
    ["J/K", "scroll"],
  ];
}

export function footerLine(state: State): Line {
  const { mode, status, failure, query } = state;
  const width = state.size.columns;
  const statusLine = status && [segment(status.text, { color: status.isError ? "red" : "green" })];
  if (mode.kind === "reason")
    return prompt(
      mode.changes.length > 1
        ? `Reason for ${counted(mode.changes.length, "change")}: `
        : "Reason: ",
      mode,
      status?.isError
        ? (statusLine ?? [])
        : hintLine([
            ["enter", "save"],
            ["esc", "cancel"],
          ]),
      width,
    );
  if (mode.kind === "search")
    return prompt(
      "/",
      { text: query, rest: "" },
      hintLine([
        ["enter", "keep"],
        ["esc", "clear"],
      ]),
      width,
    );
  if (statusLine) return statusLine;
  if (mode.kind === "rename")
    return hintLine([
      ["j/k", "choose"],
      ["enter", "write the hint"],
      ["esc", "cancel"],
    ]);
  if (mode.kind === "page")
    return hintLine([
      ["j/k", "scroll"],
      ["h/l", "sideways"],
      ["space", "page"],
      ["g/G", "ends"],
      ["esc/q", "back"],
    ]);
  const hints: KeyHint[] = failure ? [["j/k", "scroll"]] : listHints(state);
  return fittingHints([...hints, ["?", "help"], ["q", "quit"]], width);
}
