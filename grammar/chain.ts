/** A list that grows at its end without being copied. */
export type Chain<T> = { readonly last: T; readonly rest: Chain<T> } | null;

/** Allocates the array at its final length, because an array that grows reserves 16 spare slots. */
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
