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
      "An edge is added that every row of an existing node must have. No stored row has one yet.",
    advice:
      "Add the edge with a @card minimum of 0, or supply an edge for every stored source node.",
    example: besideNode("", "edge Cites: Book -> Book @card(1..)"),
  },
  "type-dropped": {
    class: "breaking",
    handling: { counts: "dropped-rows", backfill: "none", rewrite: "nothing" },
    effect: "A node or edge is dropped, and all its rows are discarded.",
    advice:
      "If it is renamed, write @rename_from on the new type. Otherwise export any rows that you want to keep.",
    example: besideNode("node Author {}", ""),
  },
  "type-renamed": {
    class: "safe",
    effect: "A node or edge is renamed with a hint. Its rows move with it.",
    advice: "Queries and loaders must use the new name.",
    example: ["node Book {}", 'node Volume @rename_from("Book") {}'],
  },
  "endpoints-changed": {
    class: "breaking",
    handling: { counts: "old-endpoints", backfill: "none", rewrite: "repoint" },
    effect: "An edge joins other node types. Its stored rows point at nodes of the old ones.",
    advice:
      "If an endpoint is only renamed, write @rename_from on that node. Otherwise add a new edge, load it, and drop this one later.",
    example: besideNode(
      "node Author {}\nedge Cites: Book -> Book",
      "node Author {}\nedge Cites: Book -> Author",
    ),
  },
  "cardinality-widened": {
    class: "safe",
    effect: "An edge's @card is widened or removed. Every stored count still fits.",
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
    advice: "Add or delete edges until every source node is within the new range.",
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
      "An interface is dropped. Interfaces store nothing: what its nodes lose is classed on its own.",
    advice: "An unused interface does no harm, so you can keep it.",
    example: besideNode("interface Titled { title: String }", ""),
  },
  "interface-edited": {
    class: "safe",
    effect:
      "An interface's property is added, dropped or edited. What that does to each node is classed on its own.",
    advice: "See the changes of the nodes that implement it.",
    example: besideNode("interface Titled {}", "interface Titled { title: String? }"),
  },
  "implements-changed": {
    class: "safe",
    effect:
      "A node, or one of its properties, implements other interfaces. The properties that it gains or loses are classed on their own.",
    advice: "To stay in place, leave the interfaces alone and declare the properties in the node.",
    example: ["interface Item {}\nnode Book {}", "interface Item {}\nnode Book implements Item {}"],
  },
  "metadata-changed": {
    class: "safe",
    effect: "A description, instruction or custom annotation changes. No row is touched.",
    advice: NOTHING_TO_DO,
    example: ["node Book {}", 'node Book @description("A printed work") {}'],
  },
} as const satisfies Record<string, Rule>;
