import { showLocation } from "../../../src/report/index.js";
import { formatCount } from "../../../src/support/index.js";
import { geometryOf, type Pane } from "../geometry.js";
import { selectedChange, type State } from "../state.js";
import { candidateLines, detailLines } from "./detail.js";
import { shiftLine, titleLine, type Line, type Lines } from "./line.js";
import { failureLines, PAGE_TITLES, pageLines } from "./pages.js";

interface Content {
  readonly title: string;
  readonly lines: Lines;
  readonly pane: Pane;
}

/** Whether a page or the errors take the place of the list. */
export const isFullPage = ({ mode, failure }: State): boolean =>
  mode.kind === "page" || failure !== undefined;

function contentOf(state: State): Content {
  const { mode, failure, plan, color } = state;
  const { page, detail } = geometryOf(state);
  if (mode.kind === "page")
    return { title: PAGE_TITLES[mode.page], lines: pageLines(mode.page, state), pane: page };
  if (failure) return { title: "Errors", lines: failureLines(failure, page.width), pane: page };
  if (mode.kind === "rename")
    return {
      title: "Which rename is it?",
      lines: candidateLines(mode.candidates, mode.index, detail),
      pane: detail,
    };
  const change = selectedChange(state);
  if (!plan || !change) return { title: "Detail", lines: [], pane: detail };
  const reference = `${change.rule}  ${change.id}  `;
  const title =
    reference + showLocation(change.location, Math.max(16, detail.width - reference.length - 14));
  return { title, lines: detailLines(plan, change, detail, color), pane: detail };
}

/** The extent of what the scrolling keys move. */
export function scrollable(state: State): { readonly length: number; readonly height: number } {
  const { lines, pane } = contentOf(state);
  return { length: lines.length, height: pane.height };
}

/** The visible part of the detail pane or the page, under its title. */
export function contentLines(state: State): Line[] {
  const { title, lines, pane } = contentOf(state);
  const start = state.mode.kind === "rename" ? 0 : state.scroll;
  const shift = (state.mode.kind === "page" && state.mode.shift) || 0;
  const end = Math.min(lines.length, start + pane.height);
  const position = isFullPage(state)
    ? `${formatCount(start + 1)}-${formatCount(end)} of ${formatCount(lines.length)}`
    : "J/K more";
  return [
    titleLine(title, lines.length > pane.height ? position : "", pane.width),
    ...lines.slice(start, end).map((line) => shiftLine(line, shift)),
  ];
}
