// Works out what can follow on a command line, for the completion scripts.
import type { Option } from "commander";
import { RELEASES } from "../../src/engine/index.js";
import { CONDITIONS, RULE_NAMES } from "../../src/plan/index.js";
import { namesFor, type Flags, type NameKind } from "../../src/project/index.js";
import { printable } from "../../src/support/index.js";
import { isListed, type Definition } from "../definition.js";
import { DEFINITIONS } from "../definitions.js";
import { schemaOptions, snapshotsOption, sourceOptions } from "../options.js";
import { EXIT, print } from "../output.js";
import { PROGRAM_NAME } from "../program-name.js";
import { joinPieces, lastPiece, unquoted, withHome } from "./words.js";

/** The shell completes files itself. After a prefix, such as "Book.isbn=", it adds no space. */
type Offers = "files" | { readonly kind: "words" | "prefixes"; readonly words: readonly string[] };

const words = (list: readonly string[]): Offers => ({ kind: "words", words: list });

/** A slow server must not freeze the shell. */
const TIMEOUT_SECONDS = 3;

/** Reads the options that say which project and which plan the names come from. */
function flagsIn(args: readonly string[]): Flags {
  const pairs = [...schemaOptions(), snapshotsOption(), ...sourceOptions()].flatMap((option) => {
    const { long = "" } = option;
    const joined = args.findLast((arg) => arg.startsWith(`${long}=`))?.slice(long.length + 1);
    const value = args.includes(long) ? args[args.lastIndexOf(long) + 1] : joined;
    return value ? [[option.attributeName(), withHome(value)] as const] : [];
  });
  return { ...Object.fromEntries(pairs), program: PROGRAM_NAME, timeout: TIMEOUT_SECONDS };
}

/** A half-typed command often cannot be planned, and then there is just nothing to offer. */
const names = (kind: NameKind, args: readonly string[]): Promise<string[]> =>
  namesFor(kind, flagsIn(args)).catch(() => []);

const NAMED_VALUES: Partial<Record<string, NameKind>> = {
  "--env": "environments",
  "--graph": "graphs",
  "--reverse": "edge-types",
  "--dedupe": "node-types",
};

const SEPARATORS: Partial<Record<string, string>> = { "--fill": "=", "--map": ":" };

const TAKES_PATH = /<(file|dir|path|graph|export)>/;

async function valueOffers(
  { long = "", flags, argChoices }: Option,
  typed: string,
  args: readonly string[],
): Promise<Offers> {
  const kind = NAMED_VALUES[long];
  const separator = SEPARATORS[long];
  if (kind) return words(await names(kind, args));
  if (separator)
    return {
      kind: "prefixes",
      words: (await names("properties", args)).map((name) => name + separator),
    };
  if (long === "--engine") return words(RELEASES.map(({ name }) => name));
  if (long !== "--fail-on") return TAKES_PATH.test(flags) ? "files" : words(argChoices ?? []);
  const earlier = typed.split(",").slice(0, -1);
  const left = CONDITIONS.filter((name) => !earlier.includes(name));
  return words(left.map((name) => [...earlier, name].join()));
}

async function operandOffers(
  { name, argument }: Definition,
  args: readonly string[],
): Promise<Offers> {
  if (name === "explain") return words(RULE_NAMES);
  if (name === "approve") return words(await names("changes", args));
  if (name === "rename") return words(await names("entities", args));
  return argument && !argument.argChoices ? "files" : words(argument?.argChoices ?? []);
}

/** `lead` is the start of the last argument that is no part of a value, such as "--env=". */
async function offersFor(args: readonly string[]): Promise<[offers: Offers, lead?: string]> {
  const [group, name] = args;
  const earlier = args.slice(0, -1);
  const current = args.at(-1) ?? "";
  if (args.length <= 1) return [words(["schema"])];
  if (group === "schema" && args.length === 2) return [words(DEFINITIONS.map((one) => one.name))];
  const definition = DEFINITIONS.find((one) => group === "schema" && one.name === name);
  if (!definition) return ["files"];
  const options = definition.options();
  const [lead = "", joined] = /^(--[^=]+)=/.exec(current) ?? [];
  const option = options.find(({ long }) => long === (joined ?? earlier.at(-1)));
  if (option?.required)
    return [await valueOffers(option, current.slice(lead.length), earlier), lead];
  if (!current.startsWith("-")) return [await operandOffers(definition, earlier)];
  const flags = options.flatMap((one) => (isListed(definition, one) ? (one.long ?? []) : []));
  const all = options.flatMap(({ hidden, long = "" }) => (hidden ? [] : long));
  // An option that the help leaves out is offered only if no listed option fits.
  return [words([...(flags.some((one) => one.startsWith(current)) ? flags : all), "--help"])];
}

/**
 * Prints the kind of the offers, the path that is being typed, and then one offer on each line. `line` holds the
 * words up to the cursor, from the program's name on.
 */
export async function printOffers([shell, , ...line]: readonly string[]): Promise<number> {
  const args = (shell === "bash" ? joinPieces(line) : line).map((word, index, all) =>
    // Fish has removed the quoting from every word but the last.
    shell === "fish" && index < all.length - 1 ? word : unquoted(word),
  );
  const current = args.at(-1) ?? "";
  const [offers, lead = ""] = await offersFor(args);
  const kept = shell === "bash" ? current.length - lastPiece(line).length : 0;
  const offered = (offers === "files" ? [] : [...new Set(offers.words)])
    .map((word) => lead + word)
    .filter((word) => word.startsWith(current) && printable(word) === word)
    .map((word) => word.slice(kept))
    // Zsh and fish quote an offer themselves.
    .map((word) => (shell === "bash" ? word.replace(/[^\w@%+=:,./-]/gu, "\\$&") : word));
  const path = current.slice(Math.max(kept, lead.length));
  print(
    [offers === "files" ? offers : offers.kind, path, ...offered].map((one) => `${one}\n`).join(""),
  );
  return EXIT.done;
}
