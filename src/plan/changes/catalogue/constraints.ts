import { inNode, NOTHING_TO_DO, type Rule } from "./rule.js";

const NEW_IDS =
  'Whatever holds the old ids must be updated. "schema rewrite" derives the new ones and repoints the edges.';

export const CONSTRAINT_RULES = {
  "key-added": {
    class: "breaking",
    handling: { counts: "shared-values", backfill: "none", rewrite: "transform-if-affected" },
    effect: "A type gains a key. Ids derive from the key, so every stored row gets a new one.",
    advice: `If you only need distinct values, use @unique. ${NEW_IDS}`,
    example: inNode("isbn: String", "isbn: String @key"),
  },
  "key-removed": {
    class: "breaking",
    handling: { counts: "keyed-rows", backfill: "none", rewrite: "nothing" },
    effect:
      "A type loses its key. Ids no longer derive from it, so loading the same row again makes a second one.",
    advice: "Keep the key, or make every loader and edge refer to these rows by id.",
    example: inNode("isbn: String @key", "isbn: String"),
  },
  "key-moved": {
    class: "breaking",
    handling: { counts: "shared-values", backfill: "none", rewrite: "transform-if-affected" },
    effect:
      "A key is made of other properties. Ids derive from the key, so every stored row gets a new one.",
    advice: `If its property is only renamed, write @rename_from on it. ${NEW_IDS}`,
    example: inNode("isbn: String @key  slug: String", "isbn: String  slug: String @key"),
  },
  "key-retyped": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "map" },
    effect:
      "A key's member changes type. An id is the key's text, so stored ids can change or collide.",
    advice: NEW_IDS,
    example: inNode("number: I32 @key", "number: F64 @key"),
  },
  "unique-added": {
    class: "needs-backfill",
    handling: {
      counts: "shared-values",
      backfill: "deduplicate",
      rewrite: "transform-if-affected",
    },
    effect: "A @unique is added. Stored rows may share a value.",
    advice: "Merge or correct the rows that share a value first.",
    example: inNode("isbn: String", "isbn: String @unique"),
  },
  "implied-unique-added": {
    class: "safe",
    effect:
      "A @unique is added that includes the old key or an old @unique. The stored rows already obey it.",
    advice: NOTHING_TO_DO,
    example: inNode(
      "isbn: String @key  title: String",
      "isbn: String @key  title: String  @unique(isbn, title)",
    ),
  },
  "unique-removed": {
    class: "safe",
    effect: "A @unique is removed. Every stored row stays valid.",
    advice: "Code that looks rows up by it may now find several.",
    example: inNode("isbn: String @unique", "isbn: String"),
  },
  "range-tightened": {
    class: "needs-backfill",
    handling: {
      counts: "values-outside-constraint",
      backfill: "none",
      rewrite: "transform-if-affected",
    },
    effect: "A @range is added, or tightened at either end. Stored values may lie outside it.",
    advice: "Correct the stored values outside the new range first.",
    example: inNode("stars: I32", "stars: I32  @range(stars, 1..5)"),
  },
  "range-widened": {
    class: "safe",
    effect: "A @range is widened or removed. Every stored value still fits.",
    advice: "Check the code that relies on the old bounds.",
    example: inNode("stars: I32  @range(stars, 1..5)", "stars: I32  @range(stars, 0..10)"),
  },
  "check-added": {
    class: "needs-backfill",
    handling: {
      counts: "values-outside-constraint",
      backfill: "none",
      rewrite: "transform-if-affected",
    },
    effect: "A @check is added. Stored values may not match it.",
    advice: "Correct the stored values that do not match first.",
    example: inNode("isbn: String", 'isbn: String  @check(isbn, "^97")'),
  },
  "check-changed": {
    class: "needs-backfill",
    handling: {
      counts: "values-outside-constraint",
      backfill: "none",
      rewrite: "transform-if-affected",
    },
    effect: "A @check takes another pattern. Stored values may not match it.",
    advice: "Correct the stored values that do not match first.",
    example: inNode('isbn: String  @check(isbn, "^97")', 'isbn: String  @check(isbn, "^978")'),
  },
  "check-removed": {
    class: "safe",
    effect: "A @check is removed. Every stored value stays valid.",
    advice: "Check the code that relies on the old pattern.",
    example: inNode('isbn: String  @check(isbn, "^97")', "isbn: String"),
  },
  "index-added": {
    class: "safe",
    effect: "An index is added. No value changes.",
    advice: NOTHING_TO_DO,
    example: inNode("title: String", "title: String @index"),
  },
  "index-removed": {
    class: "safe",
    effect: "An index is removed. No value changes.",
    advice: "Queries that use it may get slower.",
    example: inNode("title: String @index", "title: String"),
  },
  respelled: {
    class: "safe",
    effect:
      "The same meaning is spelled another way. No row is touched, but the engine notices, and may refuse it.",
    advice: "If the engine refuses it, restore the accepted spelling.",
    example: inNode("isbn: String @unique", "isbn: String  @unique(isbn)"),
  },
} as const satisfies Record<string, Rule>;
