import { besideNode, NOTHING_TO_DO, type Rule } from "./rule.js";

export const TYPE_RULES = {
  "type-added": {
    class: "safe",
    effect: "A node or edge is added. It starts with no rows.",
    advice: NOTHING_TO_DO,
    example: besideNode("", "node Author { name: String @key }"),
  },
  "required-edge-added": {
    class: "needs-backfill",
    handling: { counts: "source-nodes", backfill: "load-edges", rewrite: "transform" },
    effect:
      "An edge is added that every row of an existing node must have. No stored row has this edge yet.",
    advice:
      'Give every stored source node an edge with "schema migrate --transform", or set the @card minimum to 0.',
    example: besideNode("", "edge Cites: Book -> Book @card(1..)"),
  },
  "type-dropped": {
    class: "breaking",
    handling: { counts: "dropped-rows", backfill: "none", rewrite: "nothing" },
    effect: "A node or edge is dropped, and all its rows are deleted.",
    advice: 'Dropping a type deletes all its rows. To rename it instead, run "schema rename".',
    example: besideNode("node Author {}", ""),
  },
  "type-renamed": {
    class: "safe",
    effect: "A node or edge is renamed with @rename_from. Its rows are kept.",
    advice: "Queries and loaders must use the new name.",
    example: ["node Book {}", 'node Volume @rename_from("Book") {}'],
  },
  "endpoints-changed": {
    class: "breaking",
    handling: { counts: "old-endpoints", backfill: "none", rewrite: "repoint" },
    effect:
      "An edge connects different node types. Its stored rows still point to nodes of the old types.",
    advice:
      'If you only renamed a node, run "schema rename". Otherwise run "schema migrate" with --reverse to swap the ends, or with --transform to set new ends.',
    example: besideNode(
      "node Author {}\nedge Cites: Book -> Book",
      "node Author {}\nedge Cites: Book -> Author",
    ),
  },
  "cardinality-widened": {
    class: "safe",
    effect:
      "An edge's @card is widened or removed. Every stored node still has an allowed number of edges.",
    advice: "Check the code that relies on the old number of edges.",
    example: besideNode("edge Cites: Book -> Book @card(0..1)", "edge Cites: Book -> Book"),
  },
  "cardinality-tightened": {
    class: "needs-backfill",
    handling: {
      counts: "nodes-outside-cardinality",
      backfill: "none",
      rewrite: "transform-if-affected",
    },
    effect:
      "An edge's @card is added, or tightened at either end. Stored nodes may have too few or too many edges.",
    advice:
      'If stored nodes have too few or too many edges, add or delete edges with "schema migrate --transform".',
    example: besideNode("edge Cites: Book -> Book", "edge Cites: Book -> Book @card(0..1)"),
  },
  "interface-added": {
    class: "safe",
    effect: "An interface is added. Interfaces store nothing.",
    advice: NOTHING_TO_DO,
    example: besideNode("", "interface Titled { title: String }"),
  },
  "interface-dropped": {
    class: "safe",
    effect:
      "An interface is dropped. Interfaces store nothing. Any property that its nodes lose is listed as a separate change.",
    advice: "To avoid a rebuild, keep the interface. An unused interface does no harm.",
    example: besideNode("interface Titled { title: String }", ""),
  },
  "interface-edited": {
    class: "safe",
    effect:
      "An interface's property is added, dropped or edited. The effect on each node is listed as a separate change.",
    advice: "See the changes to the nodes that implement the interface.",
    example: besideNode("interface Titled {}", "interface Titled { title: String? }"),
  },
  "implements-changed": {
    class: "safe",
    effect:
      "A node, or one of its properties, implements different interfaces. Any property that the node gains or loses is listed as a separate change.",
    advice:
      "To avoid a rebuild, leave the interfaces as they were and declare the properties in the node.",
    example: ["interface Item {}\nnode Book {}", "interface Item {}\nnode Book implements Item {}"],
  },
  "metadata-changed": {
    class: "safe",
    effect: "A description, instruction or custom annotation changes. No row changes.",
    advice: NOTHING_TO_DO,
    example: ["node Book {}", 'node Book @description("A printed work") {}'],
  },
} as const satisfies Record<string, Rule>;
