// Parses a declaration as short runs of tokens: each property, and the frame around them. The grammar
// is unambiguous, so if all the runs parse, together they are its only reading.
import { toArray, type Chain } from "../../../../grammar/chain.js";
import type { DeferredDeclaration } from "../../../../grammar/schema/builders.js";
import rules from "../../../../grammar/schema/schema.generated.js";
import type { DeclarationSyntax, Member } from "../../../../grammar/schema/tree.js";
import type { Token } from "../../../../grammar/tokens.js";
import { runParser } from "../../parser/shapes.js";
import { toDeclarations } from "./whole.js";

const parseFrame = runParser<Chain<DeferredDeclaration>>("declarations", rules.ParserRules);
const parseMembers = runParser<Chain<Member>>("members", rules.ParserRules);

function membersOf(tokens: readonly Token[], open: number): Member[] | undefined {
  const members: Member[] = [];
  const close = tokens.length - 1;
  let start = open + 1;
  let depth = 0;
  for (let index = start; index <= close; index++) {
    const { type, text } = tokens[index] as Token;
    if (text === "(") depth++;
    else if (text === ")") depth--;
    const startsMember = type === "constraintName" || tokens[index + 1]?.text === ":";
    if (index === close || (startsMember && depth === 0)) {
      const run = parseMembers(tokens, start, index);
      if (run === undefined) return undefined;
      for (const member of toArray(run)) members.push(member);
      start = index;
    }
  }
  return members;
}

/** Returns undefined if a run does not parse. Only a parse of the complete declaration can say why. */
export function parseInRuns(tokens: readonly Token[]): DeclarationSyntax[] | undefined {
  const open = tokens.findIndex(({ text }) => text === "{");
  const frame = open < 0 ? tokens : tokens.slice(0, open + 1).concat(tokens.slice(-1));
  const chain = parseFrame(frame, 0, frame.length);
  if (chain === undefined) return undefined;
  const declarations = toDeclarations(chain);
  const last = declarations.at(-1);
  if (!last?.body) return declarations;
  const members = membersOf(tokens, open);
  return members && declarations.with(-1, { ...last, body: { ...last.body, members } });
}
