import type { Progress } from "../src/exports/read.js";
import { counted } from "../src/text/words.js";
import { printAside } from "./output.js";

const QUIET_MS = 500;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

const progressText = (rows: number, share: number | undefined, task: string): string =>
  `${task}: ${counted(rows, "row")}${share === undefined ? "" : ` (${Math.floor(share * 100)}%)`}`;

/** Passes on the progress of a run that is no longer short, a few times a second. */
export function throttled(show: (text: string) => void): Progress {
  let next = Date.now() + QUIET_MS;
  return (rows, share, task = "Reading the export") => {
    if (Date.now() < next) return;
    next = Date.now() + REDRAW_MS;
    show(progressText(rows, share, task));
  };
}

/** Shows progress on one line of a terminal, and wipes it at the end. */
export async function withProgress<T>(work: (progress?: Progress) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return work();
  let wipe = "";
  try {
    return await work(
      throttled((text) => {
        wipe = CLEAR_LINE;
        printAside(wipe + text);
      }),
    );
  } finally {
    printAside(wipe);
  }
}
