import { InputError, messageOf, quote, type Source } from "../../support/index.js";

const entry = (map: unknown, key: string): unknown =>
  map instanceof Map ? map.get(key) : undefined;

async function parseYaml({ name, text }: Source): Promise<unknown> {
  // The package is large, and most runs read no YAML.
  const { parse } = await import("yaml");
  try {
    // Every scalar is read as text, so that a graph called `007` or `null` keeps its name.
    return parse(text, { schema: "failsafe", mapAsMap: true, merge: true, logLevel: "error" });
  } catch (thrown) {
    throw new InputError(`Cannot read ${name}: ${messageOf(thrown).replace(/:?\n[^]*/, "")}.`);
  }
}

/** Each graph's schema file, relative to the cluster file, by id. */
export async function readCluster(source: Source): Promise<Map<string, string>> {
  const fault = (problem: string): InputError =>
    new InputError(`Cannot read ${source.name}: ${problem}.`);
  const document = await parseYaml(source);
  if (entry(document, "version") !== "1") throw fault('expected "version: 1"');
  const graphs = entry(document, "graphs") ?? "";
  if (graphs === "") return new Map();
  if (!(graphs instanceof Map)) throw fault('expected "graphs" to map each id to its settings');
  return new Map(
    Array.from(graphs as Map<unknown, unknown>, ([id, settings]) => {
      const schema = entry(settings, "schema");
      if (typeof schema !== "string" || schema === "")
        throw fault(`the graph ${quote(String(id))} names no "schema" file`);
      return [String(id), schema];
    }),
  );
}
