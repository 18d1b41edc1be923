import { Box } from "ink";
import type { ReactElement } from "react";
import { geometryOf, GUTTER } from "../geometry.js";
import type { State } from "../state.js";
import { contentLines, isFullPage } from "../view/body.js";
import { footerLine } from "../view/footer.js";
import { headerLines } from "../view/header.js";
import { listLines } from "../view/list.js";
import { Rows } from "./Rows.js";

interface Props {
  readonly state: State;
}

function Body({ state }: Props): ReactElement {
  const { page, list, detail, sideBySide } = geometryOf(state);
  const { color } = state;
  if (isFullPage(state))
    return (
      <Rows lines={contentLines(state)} width={page.width} height={page.height + 1} color={color} />
    );
  return (
    <Box flexDirection={sideBySide ? "row" : "column"} columnGap={GUTTER}>
      <Rows
        lines={listLines(state, list)}
        width={list.width}
        height={list.height + 1}
        color={color}
      />
      <Rows
        lines={contentLines(state)}
        width={detail.width}
        height={detail.height + 1}
        color={color}
      />
    </Box>
  );
}

export function Screen({ state }: Props): ReactElement {
  const { size, color } = state;
  return (
    <Box flexDirection="column">
      <Rows lines={headerLines(state)} width={size.columns} color={color} />
      <Body state={state} />
      <Rows lines={[footerLine(state)]} width={size.columns} color={color} />
    </Box>
  );
}
