// Reads JSON whose shape is not to be trusted.

/** Parses JSON. Returns undefined if the text is not valid JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function fieldAt(value: unknown, ...path: string[]): unknown {
  return path.reduce(
    (current, name) =>
      isRecord(current) && Object.hasOwn(current, name) ? current[name] : undefined,
    value,
  );
}

export function textAt(value: unknown, ...path: string[]): string | undefined {
  const field = fieldAt(value, ...path);
  return typeof field === "string" ? field : undefined;
}
