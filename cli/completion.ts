// Completion scripts, made from the command definitions.
import type { Option } from "commander";
import { RELEASES } from "../src/engine/index.js";
import { CATALOGUE, CONDITIONS } from "../src/plan/index.js";
import { DEFINITIONS } from "./definitions.js";
import { schemaOptions, snapshotsOption, sourceOptions } from "./options.js";

export type Shell = "bash" | "zsh" | "fish";

interface Completions {
  readonly name: string;
  readonly summary: string;
  readonly options: readonly Option[];
  /** What its arguments may be, if they are neither files nor change ids. */
  readonly operands: readonly string[];
}

const commands = (): Completions[] =>
  DEFINITIONS.map(({ name, summary, options, argument }) => ({
    name,
    summary,
    options: options().filter(({ hidden }) => !hidden),
    operands: name === "explain" ? Object.keys(CATALOGUE) : (argument?.argChoices ?? []),
  }));

function choicesOf({ long, argChoices }: Option): readonly string[] {
  if (long === "--engine") return RELEASES.map(({ name }) => name);
  return long === "--fail-on" ? CONDITIONS : (argChoices ?? []);
}

/** The options that say which plan a change id is from. */
const planFlags = (): string[] =>
  [...schemaOptions(), snapshotsOption(), ...sourceOptions()].flatMap(({ long }) => long ?? []);

const IDS_FROM_PLAN = String.raw`--json 2>/dev/null </dev/null | sed -n 's/^ *"id": "\([0-9a-f]\{12\}\)".*/\1/p'`;

/** Sets `offers` from `line`, the words before the cursor. Both bash and zsh read it. */
function offers(program: string): string {
  const all = commands();
  const choices = new Map(
    all.flatMap(({ options }) => options).map((option) => [option, choicesOf(option)] as const),
  );
  const valued = new Map(
    [...choices]
      .reverse()
      .flatMap(([{ long, required }, values]) => (required ? [[long, values] as const] : [])),
  );
  const flags = all.map(
    ({ name, options }) =>
      `      ${name}) offers="${options.map(({ long }) => long).join(" ")} --help" ;;`,
  );
  const operands = all.flatMap(({ name, operands: words }) =>
    words.length > 0 ? `      ${name}) offers="${words.join(" ")}" ;;` : [],
  );
  return `  local word previous= command= offers= sources=() count=0
  for word in "\${line[@]}"; do
    count=$((count + 1))
    [ $count = 2 ] && [ "$word" != schema ] && command=engine
    [ $count = 3 ] && [ -z "$command" ] && command=$word
    case $previous in ${planFlags().join("|")}) sources+=("$previous" "$word") ;; esac
    previous=$word
  done
  case $count:$command:$previous:$current in
    1:*) offers=schema ;;
    2::*) offers="${all.map(({ name }) => name).join(" ")}" ;;
${[...valued].map(([long = "", values]) => `    *:*:${long}:*) offers="${values.join(" ")}" ;;`).join("\n")}
    *:*:*:-*) case $command in
${flags.join("\n")}
    esac ;;
    *) case $command in
${operands.join("\n")}
      approve) offers=$(${program} schema plan "\${sources[@]}" ${IDS_FROM_PLAN}) ;;
    esac ;;
  esac`;
}

const functionName = (program: string): string => `_${program.replace(/\W/g, "_")}_schema`;

const bash = (program: string): string => `${functionName(program)}() {
  local line=("\${COMP_WORDS[@]:0:COMP_CWORD}") current=\${COMP_WORDS[COMP_CWORD]}
${offers(program)}
  COMPREPLY=($(compgen -W "$offers" -- "$current"))
}
complete -o default -F ${functionName(program)} ${program}
`;

const zsh = (program: string): string => `#compdef ${program}
${functionName(program)}() {
  local line=("\${(@)words[1,CURRENT-1]}") current=\${words[CURRENT]}
${offers(program)}
  if [ -n "$offers" ]; then compadd -- \${=offers}; else _files; fi
}
if [ "\${funcstack[1]}" = _${program} ]; then ${functionName(program)}; else compdef ${functionName(program)} ${program}; fi
`;

const fishText = (text: string): string => `'${text.replace(/[\\']/g, "\\$&")}'`;

function fish(program: string): string {
  const all = commands();
  const complete = (condition: string, rest: string): string =>
    `complete -c ${program} -n ${fishText(condition)} ${rest}`;
  const lines = all.flatMap(({ name, summary, options, operands }) => {
    const isIn = `${functionName(program)} ${name}`;
    return [
      complete(`${functionName(program)} ""`, `-f -a ${name} -d ${fishText(summary)}`),
      ...(operands.length > 0 ? [complete(isIn, `-f -a ${fishText(operands.join(" "))}`)] : []),
      ...(name === "approve" ? [complete(isIn, `-f -a '(${functionName(program)}_ids)'`)] : []),
      ...options.map((option) => {
        const choices = choicesOf(option).join(" ");
        const value = choices ? ` -x -a ${fishText(choices)}` : option.required ? " -r -F" : "";
        return complete(isIn, `-l ${option.name()}${value} -d ${fishText(option.description)}`);
      }),
    ];
  });
  return `function ${functionName(program)}
    set -l line (commandline -opc)
    test "$line[2]" = schema -a "$line[3]" = "$argv[1]"
end
function ${functionName(program)}_ids
    set -l sources
    set -l previous ""
    for word in (commandline -opc)
        contains -- $previous ${planFlags().join(" ")}; and set -a sources $previous $word
        set previous $word
    end
    ${program} schema plan $sources ${IDS_FROM_PLAN}
end
${complete("test (count (commandline -opc)) = 1", "-f -a schema")}
${lines.join("\n")}
`;
}

export const completionScript = (shell: Shell, program: string): string =>
  ({ bash, zsh, fish })[shell](program);
