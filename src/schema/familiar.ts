// Two schemas share most of their nodes. One that was found sound need not be checked again, nor its
// members read at their new offsets, unless something asks for them.
import type { DeclarationSyntax } from "../../grammar/tree.js";
import type { Release } from "../engine/releases.js";
import type { Declaration } from "../syntax/parse.js";
import type { TypeDef } from "./model.js";
import { readDeclaration } from "./read/declaration.js";

const sound = new WeakMap<DeclarationSyntax, { type: TypeDef; release: Release }>();

export class FamiliarNode implements TypeDef {
  readonly kind = "node";
  readonly endpoints = undefined;
  readonly incomplete = false;
  readonly name: TypeDef["name"];
  readonly annotations: TypeDef["annotations"];
  readonly implements: TypeDef["implements"];
  readonly cardinality: TypeDef["cardinality"];
  readonly syntax: DeclarationSyntax;
  readonly start: number;
  readonly end: number;
  readonly #declaration: Declaration;
  #read: TypeDef | undefined;

  constructor(known: TypeDef, declaration: Declaration) {
    this.name = known.name;
    this.annotations = known.annotations;
    this.implements = known.implements;
    this.cardinality = known.cardinality;
    this.syntax = declaration.syntax;
    this.start = this.syntax.start + declaration.piece.offset;
    this.end = this.syntax.end + declaration.piece.offset;
    this.#declaration = declaration;
  }

  get #whole(): TypeDef {
    const { syntax, piece } = this.#declaration;
    return (this.#read ??= readDeclaration(syntax, { ...piece, report: () => undefined }));
  }

  get nameSpan(): TypeDef["nameSpan"] {
    return this.#whole.nameSpan;
  }

  get headerEnd(): number {
    return this.#whole.headerEnd;
  }

  get properties(): TypeDef["properties"] {
    return this.#whole.properties;
  }

  get constraints(): TypeDef["constraints"] {
    return this.#whole.constraints;
  }
}

/** Takes a type with no findings. Edges and heirs depend on other types, and a hint has an offset. */
export function remember(type: TypeDef, release: Release): void {
  if (type.kind === "node" && type.implements.length === 0 && !type.annotations.hint)
    sound.set(type.syntax, { type, release });
}

export function recall(declaration: Declaration, release: Release): FamiliarNode | undefined {
  const known = sound.get(declaration.syntax);
  return known?.release === release ? new FamiliarNode(known.type, declaration) : undefined;
}
