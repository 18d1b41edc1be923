import { InputError, messageOf, type Source } from "../../support/index.js";

/** Every scalar is read as text, so that a graph called `007` or `null` keeps its name. */
export async function parseYaml({ name, text }: Source): Promise<unknown> {
  // The package is large, and most runs read no YAML.
  const { parse } = await import("yaml");
  try {
    return parse(text, { schema: "failsafe", mapAsMap: true, merge: true, logLevel: "error" });
  } catch (thrown) {
    throw new InputError(`Cannot read ${name}: ${messageOf(thrown).replace(/:?\n[^]*/, "")}.`);
  }
}

export const yamlEntry = (map: unknown, key: string): unknown =>
  map instanceof Map ? map.get(key) : undefined;
