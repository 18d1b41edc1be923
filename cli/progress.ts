import type { Progress } from "../src/io/index.js";
import { counted } from "../src/support/index.js";
import { showStatus } from "./output.js";

const QUIET_MS = 500;
const REDRAW_MS = 100;

/** Passes on the progress of a run that is no longer short, a few times a second. */
export function throttled(show: (text: string) => void): Progress {
  let next = Date.now() + QUIET_MS;
  return (count, share, task = "Reading the export", unit = ["row", "rows"]) => {
    if (Date.now() < next) return;
    next = Date.now() + REDRAW_MS;
    const percent = share === undefined ? "" : ` (${Math.floor(share * 100)}%)`;
    show(`${task}: ${counted(count, ...unit)}${percent}`);
  };
}

/** Progress is shown only if standard error is a terminal. */
export const terminalProgress = (): Progress | undefined =>
  process.stderr.isTTY && process.env.TERM !== "dumb" ? throttled(showStatus) : undefined;
