// The one catalogue of rules: it feeds the plan, `schema explain` and the manual's rules page.
import { CONSTRAINT_RULES } from "./constraints.js";
import { PROPERTY_RULES } from "./properties.js";
import type { Rule } from "./rule.js";
import { TYPE_RULES } from "./types.js";

const ALL = { ...TYPE_RULES, ...PROPERTY_RULES, ...CONSTRAINT_RULES };

export type RuleName = keyof typeof ALL;

export const CATALOGUE: Readonly<Record<RuleName, Rule>> = ALL;
export const RULE_NAMES = Object.keys(ALL) as RuleName[];

export const isRuleName = (name: string): name is RuleName => Object.hasOwn(ALL, name);
