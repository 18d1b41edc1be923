import { inNode, NOTHING_TO_DO, type Rule } from "./rule.js";

export const PROPERTY_RULES = {
  "optional-property-added": {
    class: "safe",
    effect:
      "An optional property is added. Stored rows read it as null, which every constraint allows.",
    advice: NOTHING_TO_DO,
    example: inNode("", "isbn: String?"),
  },
  "required-property-added": {
    class: "needs-backfill",
    handling: { counts: "missing-values", backfill: "fill", rewrite: "fill" },
    effect: "A required property is added. No stored row has a value for it.",
    advice: 'Give every stored row a value, or make it optional with "?".',
    example: inNode("", "isbn: String"),
  },
  "embedded-vector-added": {
    class: "needs-backfill",
    handling: { counts: "vectors-to-embed", backfill: "embed", rewrite: "nothing" },
    effect:
      "An optional vector with @embed is added. Stored rows have no vector, so searches by it miss them.",
    advice: "Compute the vectors of the stored rows once the property exists.",
    example: inNode("blurb: String", 'blurb: String  vector: Vector(768)? @embed("blurb")'),
  },
  "property-dropped": {
    class: "breaking",
    handling: { counts: "dropped-values", backfill: "none", rewrite: "nothing" },
    effect: "A property is dropped, and its stored values are discarded.",
    advice:
      "If it is renamed, write @rename_from on the new property. Otherwise export any values that you want to keep.",
    example: inNode("isbn: String", ""),
  },
  "property-renamed": {
    class: "safe",
    effect: "A property is renamed with a hint. Its values move with it.",
    advice: "Queries and loaders must use the new name.",
    example: inNode("name: String", 'title: String @rename_from("name")'),
  },
  "property-made-optional": {
    class: "safe",
    effect: "A required property becomes optional. Every stored value stays.",
    advice: "Code that reads it must now expect null.",
    example: inNode("isbn: String", "isbn: String?"),
  },
  "property-made-required": {
    class: "needs-backfill",
    handling: { counts: "missing-values", backfill: "fill", rewrite: "fill" },
    effect: "An optional property becomes required. Stored rows may have no value.",
    advice: "Fill in the missing values first.",
    example: inNode("isbn: String?", "isbn: String"),
  },
  "type-widened": {
    class: "safe",
    effect: "A number's type is widened. Every stored value fits exactly.",
    advice: "Check that the code that reads it takes the wider type.",
    example: inNode("copies: I32", "copies: I64"),
  },
  "enum-values-added": {
    class: "safe",
    effect: "An enum gains values. Every stored value is still allowed.",
    advice: "Code that switches on it must handle the new values.",
    example: inNode("cover: enum(hard)", "cover: enum(hard, soft)"),
  },
  "enum-to-string": {
    class: "safe",
    effect: "An enum becomes a String. Every stored value is still allowed.",
    advice: "Code that switches on it must handle any text.",
    example: inNode("cover: enum(hard, soft)", "cover: String"),
  },
  "string-to-enum": {
    class: "needs-backfill",
    handling: { counts: "misfits", backfill: "none", rewrite: "transform-if-affected" },
    effect: "A String becomes an enum. Stored values may lie outside it.",
    advice: "Correct the stored values that are not in the enum, or add them to it.",
    example: inNode("cover: String", "cover: enum(hard, soft)"),
  },
  "date-to-datetime": {
    class: "needs-backfill",
    handling: { counts: "misfits", backfill: "none", rewrite: "nothing" },
    effect: "A Date becomes a DateTime. Each stored date needs a time.",
    advice: 'Convert the stored dates. "schema rewrite" makes each one midnight UTC.',
    example: inNode("printed: Date", "printed: DateTime"),
  },
  "enum-values-removed": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "map" },
    effect: "An enum loses values. The rows that hold one are no longer valid.",
    advice: 'Keep the values, or replace them in the stored rows with "schema rewrite --map".',
    example: inNode("cover: enum(hard, soft)", "cover: enum(hard)"),
  },
  "vector-dimension-changed": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "transform" },
    effect: "A vector's dimension changes. No stored vector fits.",
    advice: "Add a new vector property, compute it, and drop this one later.",
    example: inNode("vector: Vector(768)", "vector: Vector(1536)"),
  },
  "type-changed": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "transform-if-affected" },
    effect: "A property takes a type that cannot hold every stored value as it is.",
    advice:
      'Add a property of the new type and copy the values into it, or convert them with "schema rewrite".',
    example: inNode("copies: I64", "copies: I32"),
  },
  "embed-added": {
    class: "needs-backfill",
    handling: { counts: "vectors-to-embed", backfill: "embed", rewrite: "nothing" },
    effect: "A vector gains an @embed. Its stored values were not computed from that source.",
    advice: "Compute the vectors of the stored rows again.",
    example: inNode(
      "blurb: String  vector: Vector(768)",
      'blurb: String  vector: Vector(768) @embed("blurb")',
    ),
  },
  "embed-changed": {
    class: "needs-backfill",
    handling: { counts: "vectors-to-embed", backfill: "embed", rewrite: "nothing" },
    effect: "An @embed takes another source or model. Old and new vectors cannot be compared.",
    advice: "Compute the vectors of the stored rows again.",
    example: inNode(
      'blurb: String  vector: Vector(768) @embed("blurb")',
      'blurb: String  vector: Vector(768) @embed("blurb", model="large")',
    ),
  },
  "embed-removed": {
    class: "safe",
    effect: "A vector loses its @embed. Its stored values stay.",
    advice: "Writers must now supply the vector themselves.",
    example: inNode(
      'blurb: String  vector: Vector(768) @embed("blurb")',
      "blurb: String  vector: Vector(768)",
    ),
  },
} as const satisfies Record<string, Rule>;
