import { NEWEST, RELEASES, type Release } from "../../engine/index.js";
import { CATALOGUE, type RuleName } from "./catalogue/all.js";
import { compare } from "./compare.js";

function appliesExample(rule: RuleName, release: Release): boolean {
  const [accepted, proposed] = CATALOGUE[rule].example;
  return compare(
    { name: "", text: accepted },
    { name: "", text: proposed },
    { release },
  ).changes.every(({ inPlace }) => inPlace);
}

/** Which releases apply a rule's example in place, found by planning it. */
export function releasesApplying(rule: RuleName): string {
  const applying = RELEASES.filter((release) => appliesExample(rule, release));
  const first = applying[0];
  const last = applying.at(-1);
  if (!first || !last) return "no release";
  if (applying.length === RELEASES.length) return "every release";
  return last === NEWEST ? `${first.name} and later` : `${first.name} to ${last.name}`;
}
