/** A list that grows at its end without being copied. */
export type Chain<T> = { readonly last: T; readonly rest: Chain<T> } | null;

/** The array is made at its full length: one that grows keeps room for 16 more items. */
export function toArray<T>(chain: Chain<T>): T[] {
  let length = 0;
  for (let link = chain; link; link = link.rest) length++;
  const items = new Array<T>(length);
  for (let link = chain; link; link = link.rest) items[--length] = link.last;
  return items;
}

export const empty = (): null => null;
export const first = <T>([last]: [T]): Chain<T> => ({ last, rest: null });
export const append = <T>([rest, last]: [Chain<T>, T]): Chain<T> => ({ last, rest });
export const appendSeparated = <T>([rest, , last]: [Chain<T>, unknown, T]): Chain<T> => ({
  last,
  rest,
});
