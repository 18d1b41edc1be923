// Turns the words that a shell hands over into the arguments that the program would get.
import { homedir } from "node:os";

/** Removes the shell's quoting. The last word may end inside its quotes. */
export const unquoted = (word: string): string =>
  word.replace(
    /'([^']*)'?|"((?:\\.|[^"\\])*)"?|\\(.)/g,
    (_, single?: string, double?: string, escaped?: string) =>
      single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? "",
  );

export const withHome = (word: string): string => word.replace(/^~(?=\/|$)/, homedir);

const isBreak = (word: string | undefined): boolean => /^[=:]+$/.test(word ?? "");

/** Bash splits an argument at each "=" and ":", so this joins the pieces again. */
export function joinPieces(pieces: readonly string[]): string[] {
  const words: string[] = [];
  pieces.forEach((piece, index) => {
    const continues = isBreak(piece) || (isBreak(pieces[index - 1]) && !piece.startsWith("--"));
    words.push((continues ? (words.pop() ?? "") : "") + piece);
  });
  return words;
}

/** Returns the part of the last argument that bash replaces, which is what follows the last "=" or ":". */
export const lastPiece = (pieces: readonly string[]): string =>
  isBreak(pieces.at(-1)) ? "" : unquoted(pieces.at(-1) ?? "");
