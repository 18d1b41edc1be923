// A Mermaid graph of the changed types and their neighbours.
import { typeOf } from "../../diff/index.js";
import { endNode, type TypeDef } from "../../language/index.js";
import { worstFirst, type Plan } from "../../plan/index.js";
import { cached, clip, counted } from "../../support/index.js";
import { blocks } from "./context.js";
import { fenced } from "./escape.js";

const COLORS = {
  added: "#1a7f37",
  dropped: "#cf222e",
  renamed: "#8250df",
  edited: "#9a6700",
} as const;

const MOST_NODES = 16;
const MOST_EDGES = 20;
/** Edges that do not change are drawn only while the picture has fewer than this. */
const QUIET_EDGES = 10;

interface TypeMark {
  readonly fate: keyof typeof COLORS;
  readonly words: string;
  /** True if the type only looks like a renamed one. */
  readonly isLikely?: boolean;
}

/** A name is a capital and then letters, digits and underscores, none of which Mermaid obeys in quotes. */
const asLabel = (name: string): string => clip(name, 40);

/** Marks each changed type. The key is the proposed type, or the accepted type if it is dropped. */
function marksOf({ changes, explained, schemas }: Plan): Map<TypeDef, TypeMark> {
  const marks = new Map<TypeDef, TypeMark>();
  for (const { id, difference } of worstFirst(changes)) {
    const type = typeOf(difference);
    if (difference.kind === "type-name")
      marks.set(type, {
        fate: "renamed",
        words: `renamed from ${asLabel(difference.types.before.name)}`,
      });
    else if (difference.kind === "type-added")
      marks.set(
        type,
        !explained.has(id)
          ? { fate: "added", words: "added" }
          : { fate: "renamed", words: "likely renamed", isLikely: true },
      );
    else if (difference.kind === "type-dropped" && !explained.has(id))
      marks.set(type, { fate: "dropped", words: "dropped" });
    else if (
      schemas.after.types[type.kind].get(type.name) === type &&
      !marks.has(type) &&
      !explained.has(id)
    )
      marks.set(type, { fate: "edited", words: "edited" });
  }
  return marks;
}

function pictureLines(plan: Plan): { readonly lines: string[]; readonly hidden: number } {
  const { schemas, matching } = plan;
  const marks = marksOf(plan);
  const nodes = new Map<TypeDef, string>();
  const edges: TypeDef[] = [];

  const endsOf = (edge: TypeDef): TypeDef[] =>
    (["from", "to"] as const).map((end) => {
      if (marks.get(edge)?.fate !== "dropped") return endNode(schemas.after, edge, end);
      const before = endNode(schemas.before, edge, end);
      return matching.node.pairs.get(before.name)?.after ?? before;
    });

  function draw(type: TypeDef): boolean {
    const fresh = [...new Set(type.kind === "edge" ? endsOf(type) : [type])].filter(
      (node) => !nodes.has(node),
    );
    if (
      nodes.size + fresh.length > MOST_NODES ||
      (type.kind === "edge" && edges.length === MOST_EDGES)
    )
      return false;
    for (const node of fresh) nodes.set(node, `n${nodes.size}`);
    if (type.kind === "edge") edges.push(type);
    return true;
  }

  // The likely renames have a fold of their own, so they are drawn only as the ends of other edges.
  const changed = [...marks].flatMap(([type, { isLikely }]) => (isLikely ? [] : type));
  if (changed.length < 2) return { lines: [], hidden: 0 };
  const hidden = changed.filter((type) => !draw(type)).length;
  // The labels of edges between the same two types would cover each other.
  const isJoined = (edge: TypeDef): boolean =>
    edges.some((drawn) => endsOf(drawn).every((node) => endsOf(edge).includes(node)));
  for (const edge of schemas.after.types.edge.values())
    if (
      edges.length < QUIET_EDGES &&
      !marks.has(edge) &&
      endsOf(edge).some((node) => nodes.has(node) && marks.has(node)) &&
      !isJoined(edge)
    )
      draw(edge);

  const label = (type: TypeDef): string => {
    const words = marks.get(type)?.words;
    return `"${asLabel(type.name)}${words === undefined ? "" : `<br>(${words})`}"`;
  };
  const fates = new Set([...nodes.keys()].flatMap((type) => marks.get(type)?.fate ?? []));
  const lines = [
    "flowchart LR",
    ...Array.from(nodes, ([type, id]) => {
      const fate = marks.get(type)?.fate;
      return `${id}${type.kind === "interface" ? `{{${label(type)}}}` : `[${label(type)}]`}${fate ? `:::${fate}` : ""}`;
    }),
    ...edges.map((edge) => {
      const [from, to] = endsOf(edge).map((node) => nodes.get(node));
      return `${from ?? ""} ${marks.get(edge)?.fate === "dropped" ? "-.->" : "-->"}|${label(edge)}| ${to ?? ""}`;
    }),
    ...Array.from(
      fates,
      (fate) => `classDef ${fate} fill:${COLORS[fate]},stroke:${COLORS[fate]},color:#fff`,
    ),
    ...Object.entries(COLORS).flatMap(([fate, color]) => {
      const indexes = edges.flatMap((edge, index) => (marks.get(edge)?.fate === fate ? index : []));
      return indexes.length > 0
        ? `linkStyle ${indexes.join()} stroke:${color},stroke-width:3px`
        : [];
    }),
  ];
  return { lines: nodes.size > 0 ? lines : [], hidden };
}

export const pictureBlock = cached((plan: Plan): string => {
  const { lines, hidden } = pictureLines(plan);
  return blocks(
    lines.length > 0 && fenced("mermaid", lines),
    hidden > 0 && `_The picture leaves out ${counted(hidden, "changed type")}._`,
  );
});
