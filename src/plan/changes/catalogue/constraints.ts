import { inNode, NOTHING_TO_DO, type Rule } from "./rule.js";

const NEW_IDS =
  '"schema migrate" gives the rows new ids and updates the edges, but not ids stored outside the graph.';

export const CONSTRAINT_RULES = {
  "key-added": {
    class: "breaking",
    handling: { counts: "shared-values", backfill: "none", rewrite: "transform-if-affected" },
    effect: "A type gains a key. Ids are made from the key, so every stored row gets a new id.",
    advice: `If you only need distinct values, use @unique instead. Otherwise ${NEW_IDS}`,
    example: inNode("isbn: String", "isbn: String @key"),
  },
  "key-removed": {
    class: "breaking",
    handling: { counts: "keyed-rows", backfill: "none", rewrite: "nothing" },
    effect:
      "A type loses its key. Ids are no longer made from the key, so loading the same row again creates a duplicate.",
    advice: "Keep the key, or make every loader and edge refer to these rows by id.",
    example: inNode("isbn: String @key", "isbn: String"),
  },
  "key-moved": {
    class: "breaking",
    handling: { counts: "shared-values", backfill: "none", rewrite: "transform-if-affected" },
    effect:
      "A key moves to different properties. Ids are made from the key, so every stored row gets a new id.",
    advice: `If you only renamed the key property, run "schema rename". Otherwise ${NEW_IDS}`,
    example: inNode("isbn: String @key  slug: String", "isbn: String  slug: String @key"),
  },
  "key-retyped": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "map" },
    effect:
      "A key property changes type. An id is the key written as text, so stored ids can change or collide.",
    advice:
      'If ids change, "schema migrate" updates the edges, but not ids stored outside the graph. Replace values that no longer fit with --map or --transform.',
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
    advice: 'If stored rows share a value, correct them with "schema migrate --transform".',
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
    advice: "Code that expects one row for each value may now find several rows.",
    example: inNode("isbn: String @unique", "isbn: String"),
  },
  "range-tightened": {
    class: "needs-backfill",
    handling: {
      counts: "values-outside-constraint",
      backfill: "none",
      rewrite: "transform-if-affected",
    },
    effect:
      "A @range is added, or tightened at either end. Stored values may be outside the new range.",
    advice:
      'If stored values are outside the new range, correct them with "schema migrate --transform".',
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
    advice:
      'If stored values do not match the pattern, correct them with "schema migrate --transform".',
    example: inNode("isbn: String", 'isbn: String  @check(isbn, "^97")'),
  },
  "check-changed": {
    class: "needs-backfill",
    handling: {
      counts: "values-outside-constraint",
      backfill: "none",
      rewrite: "transform-if-affected",
    },
    effect: "A @check gets a different pattern. Stored values may not match it.",
    advice:
      'If stored values do not match the pattern, correct them with "schema migrate --transform".',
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
    advice:
      "Queries that used the index may get slower, and a text search may find different rows.",
    example: inNode("title: String @index", "title: String"),
  },
  respelled: {
    class: "safe",
    effect:
      "The schema says the same thing in a different way. No row changes, but the engine sees a change and may refuse it.",
    advice: "If the engine refuses this change, write it as the accepted schema does.",
    example: inNode("isbn: String @unique", "isbn: String  @unique(isbn)"),
  },
} as const satisfies Record<string, Rule>;
