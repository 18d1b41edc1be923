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
    advice:
      'Give the stored rows a value with "schema migrate --fill" or --transform. Or make the property optional with "?".',
    example: inNode("", "isbn: String"),
  },
  "embedded-vector-added": {
    class: "needs-backfill",
    handling: { counts: "vectors-to-embed", backfill: "embed", rewrite: "nothing" },
    effect:
      "An optional vector with @embed is added. Stored rows have no vector, so a search by this vector misses them.",
    advice: 'Run "schema migrate", which computes the vectors of the stored rows.',
    example: inNode("blurb: String", 'blurb: String  vector: Vector(768)? @embed("blurb")'),
  },
  "property-dropped": {
    class: "breaking",
    handling: { counts: "dropped-values", backfill: "none", rewrite: "nothing" },
    effect: "A property is dropped, and its stored values are deleted.",
    advice:
      'Dropping a property deletes its stored values. To rename it instead, run "schema rename".',
    example: inNode("isbn: String", ""),
  },
  "property-renamed": {
    class: "safe",
    effect: "A property is renamed with @rename_from. Its values are kept.",
    advice: "Queries and loaders must use the new name.",
    example: inNode("name: String", 'title: String @rename_from("name")'),
  },
  "property-made-optional": {
    class: "safe",
    effect: "A required property becomes optional. Every stored value stays.",
    advice: "Code that reads the property must now expect null.",
    example: inNode("isbn: String", "isbn: String?"),
  },
  "property-made-required": {
    class: "needs-backfill",
    handling: { counts: "missing-values", backfill: "fill", rewrite: "fill" },
    effect: "An optional property becomes required. Stored rows may have no value.",
    advice:
      'If stored rows have no value, give them one with "schema migrate --fill" or --transform.',
    example: inNode("isbn: String?", "isbn: String"),
  },
  "type-widened": {
    class: "safe",
    effect: "A number's type is widened. Every stored value fits exactly.",
    advice: "Check that code that reads the property can handle the wider type.",
    example: inNode("copies: I32", "copies: I64"),
  },
  "enum-values-added": {
    class: "safe",
    effect: "An enum gains values. Every stored value is still allowed.",
    advice: "Code that reads the property must handle the new values.",
    example: inNode("cover: enum(hard)", "cover: enum(hard, soft)"),
  },
  "enum-to-string": {
    class: "safe",
    effect: "An enum becomes a String. Every stored value is still allowed.",
    advice: "Code that reads the property must now handle any text.",
    example: inNode("cover: enum(hard, soft)", "cover: String"),
  },
  "string-to-enum": {
    class: "needs-backfill",
    handling: { counts: "misfits", backfill: "none", rewrite: "transform-if-affected" },
    effect: "A String becomes an enum. Some stored values may not be in the enum.",
    advice:
      'If stored values are not in the enum, add them to it, or replace them with "schema migrate --map".',
    example: inNode("cover: String", "cover: enum(hard, soft)"),
  },
  "date-to-datetime": {
    class: "needs-backfill",
    handling: { counts: "misfits", backfill: "none", rewrite: "nothing" },
    effect: "A Date becomes a DateTime. Each stored date needs a time.",
    advice:
      'Run "schema migrate", which converts each date to midnight UTC. To set another time, add --transform.',
    example: inNode("printed: Date", "printed: DateTime"),
  },
  "enum-values-removed": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "map" },
    effect: "An enum loses values. Rows that hold a removed value are no longer valid.",
    advice:
      'Replace the removed values in the stored rows with "schema migrate --map", or keep them in the enum.',
    example: inNode("cover: enum(hard, soft)", "cover: enum(hard)"),
  },
  "vector-dimension-changed": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "transform" },
    effect: "A vector's dimension changes. No stored vector fits.",
    advice:
      'If the vector has an @embed, "schema migrate" computes it again. Otherwise supply the new vectors with --transform.',
    example: inNode("vector: Vector(768)", "vector: Vector(1536)"),
  },
  "type-changed": {
    class: "breaking",
    handling: { counts: "misfits", backfill: "none", rewrite: "transform-if-affected" },
    effect: "A property changes to a type that may not hold every stored value unchanged.",
    advice:
      'Run "schema migrate", which converts each value that fits the new type without loss. Convert the other values with --transform.',
    example: inNode("copies: I64", "copies: I32"),
  },
  "embed-added": {
    class: "needs-backfill",
    handling: { counts: "vectors-to-embed", backfill: "embed", rewrite: "nothing" },
    effect:
      "A vector gains an @embed. Its stored values were not computed from the property that @embed names.",
    advice: 'Run "schema migrate", which computes the vectors of the stored rows again.',
    example: inNode(
      "blurb: String  vector: Vector(768)",
      'blurb: String  vector: Vector(768) @embed("blurb")',
    ),
  },
  "embed-changed": {
    class: "needs-backfill",
    handling: { counts: "vectors-to-embed", backfill: "embed", rewrite: "nothing" },
    effect:
      "An @embed gets a different source property or model. Old and new vectors cannot be compared.",
    advice: 'Run "schema migrate", which computes the vectors of the stored rows again.',
    example: inNode(
      'blurb: String  vector: Vector(768) @embed("blurb")',
      'blurb: String  vector: Vector(768) @embed("blurb", model="large")',
    ),
  },
  "embed-removed": {
    class: "safe",
    effect: "A vector loses its @embed. Its stored values stay.",
    advice:
      'Your own code must supply this vector, because "schema migrate" no longer computes it.',
    example: inNode(
      'blurb: String  vector: Vector(768) @embed("blurb")',
      "blurb: String  vector: Vector(768)",
    ),
  },
} as const satisfies Record<string, Rule>;
