// Parses a complete declaration at once. This is slower than runs.ts, but can say why a parse fails.
import { toArray, type Chain } from "../../../../grammar/chain.js";
import type { DeferredDeclaration } from "../../../../grammar/schema/builders.js";
import rules from "../../../../grammar/schema/schema.generated.js";
import type { DeclarationSyntax } from "../../../../grammar/schema/tree.js";
import type { Token } from "../../../../grammar/tokens.js";
import { earley, grammarOf, type ParseResult } from "../../parser/earley.js";

const grammar = grammarOf(rules.ParserStart, rules.ParserRules);

export const toDeclarations = (chain: Chain<DeferredDeclaration>): DeclarationSyntax[] =>
  toArray(chain).map((build) => build());

export function parseTokens(tokens: readonly Token[]): ParseResult<DeclarationSyntax[]> {
  const result = earley<Chain<DeferredDeclaration>>(grammar, tokens);
  return "readings" in result ? { readings: result.readings.map(toDeclarations) } : result;
}
