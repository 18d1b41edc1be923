/** GitHub takes 65,536 characters. The rest is room for the marker of a posted comment. */
const MOST_BYTES = 64_900;

export const fits = (text: string, spare = 0): boolean =>
  text.length <= MOST_BYTES && new TextEncoder().encode(text).length + spare <= MOST_BYTES;

/** The rendering with the most items that fits. With none, it must. */
export function largestFitting(most: number, render: (items: number) => string): string {
  let low = 0;
  let high = most;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(render(middle))) low = middle;
    else high = middle - 1;
  }
  return render(low);
}
