import type { State } from "./state.js";

export interface Pane {
  readonly width: number;
  /** The rows under its title. */
  readonly height: number;
}

export interface Geometry {
  readonly sideBySide: boolean;
  readonly list: Pane;
  readonly detail: Pane;
  /** A page takes the place of both. */
  readonly page: Pane;
}

const WIDE = 120;
export const GUTTER = 2;

export function geometryOf({ size, plan, failure }: State): Geometry {
  const header = !plan || failure ? 2 : plan.readable ? 3 : 4;
  // Under the body are the footer and the cursor's row, which must stay free or the screen scrolls.
  const body = Math.max(4, size.rows - header - 2);
  const page = { width: size.columns, height: body - 1 };
  if (size.columns >= WIDE) {
    const width = Math.floor(size.columns * 0.48);
    return {
      sideBySide: true,
      page,
      list: { ...page, width },
      detail: { ...page, width: size.columns - width - GUTTER },
    };
  }
  const height = Math.max(1, Math.min(plan?.changes.length ?? 0, Math.floor(body * 0.33)));
  return {
    sideBySide: false,
    page,
    list: { ...page, height },
    detail: { ...page, height: body - height - 2 },
  };
}
