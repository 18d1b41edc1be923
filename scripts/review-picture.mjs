// Draws docs/review.svg from the real review screen, on the example.
import { writeFileSync } from "node:fs";
import pty from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { root } from "./stamp.mjs";

const SIZE = { cols: 80, rows: 25 };
const CELL = { width: 9, height: 19, margin: 14 };
const [BACKGROUND, TEXT] = ["#0d1117", "#e6edf3"];
const PALETTE = [
  BACKGROUND,
  "#ff7b72",
  "#56d364",
  "#e3b341",
  "#79c0ff",
  "#d2a8ff",
  "#56d4dd",
  TEXT,
];

function screen() {
  const emulator = new xterm.Terminal({ ...SIZE, allowProposedApi: true });
  const args = [
    "dist/cli/omnigraph.js",
    "schema",
    "review",
    "examples/schema.pg",
    "--snapshots",
    "snapshots",
  ];
  const child = pty.spawn(process.execPath, args, {
    ...SIZE,
    cwd: root,
    env: { PATH: process.env.PATH, TERM: "xterm-256color" },
  });
  child.onData((data) => emulator.write(data));
  return new Promise((resolve, reject) => {
    child.onExit(() => reject(new Error("The review ended before it drew a frame.")));
    emulator.onWriteParsed(() => {
      const { active } = emulator.buffer;
      const lines = Array.from({ length: SIZE.rows }, (_, row) => active.getLine(row));
      if (lines.some((line) => line.translateToString().includes("q quit")))
        resolve({ lines, child });
    });
  });
}

/** The stretches of a line that have one style. */
function runsOf(line) {
  const runs = [];
  for (let column = 0; column < SIZE.cols; column++) {
    const cell = line.getCell(column);
    const color = cell.isFgPalette()
      ? PALETTE[cell.getFgColor() % 8]
      : cell.isDim()
        ? "#8b949e"
        : TEXT;
    const style = [color, cell.isBold() > 0, cell.isInverse() > 0];
    if (runs.at(-1)?.style.join() !== style.join()) runs.push({ column, style, text: "" });
    runs.at(-1).text += cell.getChars() || " ";
  }
  return runs;
}

function draw({ column, style: [color, isBold, isInverse], text }, row) {
  const [x, y, width] = [
    CELL.margin + column * CELL.width,
    CELL.margin + row * CELL.height,
    text.length * CELL.width,
  ];
  const escaped = text
    .replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll(" ", "\u00a0");
  return [
    isInverse &&
      `<rect x="${x}" y="${y}" width="${width}" height="${CELL.height}" fill="${color}"/>`,
    text.trim() &&
      `<text x="${x}" y="${y + 14}" textLength="${width}" fill="${isInverse ? BACKGROUND : color}"${isBold ? ' font-weight="bold"' : ""}>${escaped}</text>`,
  ].filter(Boolean);
}

const { lines, child } = await screen();
const shapes = lines.flatMap((line, row) => runsOf(line).flatMap((run) => draw(run, row)));
child.kill();
const [width, height] = [SIZE.cols * CELL.width, (SIZE.rows - 1) * CELL.height].map(
  (size) => size + 2 * CELL.margin,
);
writeFileSync(
  `${root}docs/review.svg`,
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="15">
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${shapes.join("\n")}
</svg>
`,
);
