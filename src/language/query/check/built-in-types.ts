// The read-only types in which the engine describes itself.
import { NEWEST } from "../../../engine/index.js";
import { compile } from "../../schema/compile.js";
import type { TypeDef } from "../../schema/model.js";

const DECLARATIONS = `
  node Operator { name: String  inputs: [I64] }
  node Pass { name: String  position: I64 }
  node Setting { name: String  kind: String  default: String  scope: String }
  node LogicalKind { name: String  coverage: String }
  node Engine {
    version: String
    current_internal_schema_version: I64
    min_supported_internal_schema_version: I64
  }`;

let compiled: ReadonlyMap<string, TypeDef> | undefined;

/** The built-in types, keyed by names such as `@Operator`. */
export function builtInTypes(): ReadonlyMap<string, TypeDef> {
  compiled ??= new Map(
    Array.from(
      compile({ name: "built-in types", text: DECLARATIONS }, NEWEST).types.node,
      ([name, type]) => [`@${name}`, { ...type, name: `@${name}` }],
    ),
  );
  return compiled;
}

export const isBuiltIn = (name: string): boolean => name.startsWith("@");
