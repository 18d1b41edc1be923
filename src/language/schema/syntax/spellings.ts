// Reports single tokens that this program understands, but that the engine refuses.
import { spanOf, type Token } from "../../../../grammar/tokens.js";
import { BYTE_ORDER_MARK, clip, refused, replace, type Finding } from "../../../support/index.js";
import { withKnownEscapes } from "../../parser/strings.js";

export function triviaFinding(token: Token): Finding {
  const span = spanOf(token);
  if (token.type === "hashComment") {
    const hash = { start: span.start, end: span.start + 1 };
    return refused("hash-comment", hash, 'The engine refuses "#" comments. Write "//".', [
      replace(hash, "//"),
    ]);
  }
  if (token.text === BYTE_ORDER_MARK && token.offset === 0) {
    const message = "The engine refuses a byte-order mark. Save the file as plain UTF-8.";
    return refused("byte-order-mark", span, message, [replace(span, "")]);
  }
  const message = "The engine refuses a no-break or other special space. Write a plain space.";
  return refused("special-space", span, message, [replace(span, " ".repeat(token.text.length))]);
}

export function literalFindings(tokens: readonly Token[]): Finding[] {
  const findings: Finding[] = [];
  const respell = (token: Token, spelling: string, code: string, fault: string): void => {
    if (spelling === token.text) return;
    const message = `The engine refuses ${fault}. Write ${clip(spelling, 60)}.`;
    findings.push(refused(code, spanOf(token), message, [replace(spanOf(token), spelling)]));
  };
  for (const token of tokens) {
    if (token.type === "number") {
      respell(token, token.text.replaceAll("_", ""), "grouped-digits", '"_" in a number');
    } else if (token.type === "string") {
      respell(
        token,
        withKnownEscapes(token.text),
        "unknown-escape",
        "an unknown escape in a string",
      );
    }
  }
  return findings;
}
