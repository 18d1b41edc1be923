/** Groups digits without Intl, which is slow to start and follows the machine's locale. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

export function quote(text: string): string {
  return `"${clip(text, 80)}"`;
}

/** "a, b and c", cut short with a count once there are more than `limit` items. */
export function listed(items: readonly string[], conjunction = "and", limit = 8): string {
  const shown = items.slice(0, limit);
  if (items.length > limit) shown.push(`${formatCount(items.length - limit)} more`);
  const last = shown.pop() ?? "";
  return shown.length > 0 ? `${shown.join(", ")} ${conjunction} ${last}` : last;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** How a sentence ends, for one subject and for several. */
export type Phrase = readonly [one: string, many: string];

export const having = (what: string): Phrase => [`has ${what}`, `have ${what}`];

/** Quotes a text unless YAML reads it as that same text. YAML gives a meaning to many marks, such as "#" and ",". */
export const yamlValue = (text: string): string =>
  /^[\w./][\w./:@+-]*(?<!:)$/.test(text) ? text : JSON.stringify(text);
