import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { InputError, quote } from "../../src/support/index.js";

/** These take a line after the file's name, and the rest before it. */
function placeArguments(editor: string, file: string, line: number): string[] {
  if (/\b(code|codium|cursor)\b/.test(editor)) return ["--goto", `${file}:${line}`];
  return /\b(subl|zed|hx)\b/.test(editor) ? [`${file}:${line}`] : [`+${line}`, file];
}

/** Returns when the editor ends. */
export function openEditor(file: string, line: number): void {
  const editor = process.env.VISUAL || process.env.EDITOR;
  if (!editor) throw new InputError("Set EDITOR to open the schema from here.");
  // As for git, the variable is a command and may hold flags. The path is never read as one.
  const args = ["-c", `${editor} "$@"`, "sh", ...placeArguments(editor, resolve(file), line)];
  const { status } = spawnSync("sh", args, { stdio: "inherit" });
  if (status !== 0)
    throw new InputError(`The editor ${quote(editor)} failed (exit ${String(status)}).`);
}
