import pty from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { baseEnv, PROGRAM } from "./program.js";

/** The built program in a real pseudo-terminal, with an emulator that holds what is on the screen. */
export function terminal(root, args, env = {}) {
  const size = { cols: 80, rows: 24 };
  const emulator = new xterm.Terminal({ ...size, allowProposedApi: true });
  const child = pty.spawn(process.execPath, [PROGRAM, ...args.split(" ")], {
    ...size,
    cwd: root,
    env: { ...baseEnv(root), TERM: "xterm-256color", ...env },
  });
  child.onData((data) => emulator.write(data));
  const screen = () => {
    const { active } = emulator.buffer;
    return Array.from({ length: active.length }, (_, row) =>
      active.getLine(row).translateToString(true),
    ).join("\n");
  };
  const sees = (marker) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        child.kill("SIGKILL");
        reject(new Error(`Never saw ${marker} in:\n${screen()}`));
      }, 20_000);
      const look = () => {
        if (!screen().match(marker)) return;
        clearTimeout(timer);
        resolve(screen());
      };
      emulator.onWriteParsed(look);
      look();
    });
  const exited = new Promise((resolve) =>
    child.onExit(({ exitCode }) =>
      emulator.write("", () => resolve({ code: exitCode, buffer: emulator.buffer.active.type })),
    ),
  );
  const resize = (cols, rows) => [emulator, child].forEach((side) => side.resize(cols, rows));
  return {
    sees,
    exited,
    resize,
    type: (keys) => child.write(keys),
    kill: (signal) => child.kill(signal),
  };
}
