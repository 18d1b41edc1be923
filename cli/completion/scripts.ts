// The completion scripts. Each hands the command line to the program, so that all shells offer the same.
import { COMPLETE } from "../dispatch.js";

export type Shell = "bash" | "zsh" | "fish";

const functionName = (program: string): string => `_${program.replace(/\W/g, "_")}_schema`;

// The bash of macOS has no compopt, and there "-o default" completes the paths.
const bash = (program: string): string => `${functionName(program)}() {
  local kind word line
  COMPREPLY=()
  {
    IFS= read -r kind
    IFS= read -r word
    while IFS= read -r line; do COMPREPLY+=("$line"); done
  } < <(${program} ${COMPLETE} bash "\${COMP_WORDS[@]:0:COMP_CWORD}" "\${COMP_WORDS[COMP_CWORD]}" 2>/dev/null </dev/null)
  type compopt >/dev/null 2>&1 || return 0
  case $kind in
    files)
      compopt -o filenames 2>/dev/null
      while IFS= read -r line; do COMPREPLY+=("$line"); done < <(compgen -f -- "$word") ;;
    prefixes) compopt +o default -o nospace 2>/dev/null ;;
    *) compopt +o default 2>/dev/null ;;
  esac
  return 0
}
complete -o default -F ${functionName(program)} ${program}
`;

const zsh = (program: string): string => `#compdef ${program}
${functionName(program)}() {
  local -a answer
  answer=("\${(@f)$(${program} ${COMPLETE} zsh "\${(@)words[1,CURRENT]}" 2>/dev/null </dev/null)}")
  case $answer[1] in
    files) compset -P 1 '--*='; _files ;;
    prefixes) compadd -S '' -- "\${(@)answer[3,-1]}" ;;
    *) compadd -- "\${(@)answer[3,-1]}" ;;
  esac
}
if [ "\${funcstack[1]}" = _${program} ]; then ${functionName(program)}; else compdef ${functionName(program)} ${program}; fi
`;

const fish = (program: string): string => `function ${functionName(program)}
    set -l current (commandline -ct)
    set -l answer (${program} ${COMPLETE} fish (commandline -opc) "$current" 2>/dev/null </dev/null)
    if test "$answer[1]" = files
        # Fish completes paths for a command that it does not know.
        complete --do-complete "${functionName(program)}_paths $current"
    else if test (count $answer) -gt 2
        printf '%s\\n' $answer[3..-1]
    end
end
complete -c ${program} -f -a '(${functionName(program)})'
`;

export const completionScript = (shell: Shell, program: string): string =>
  ({ bash, zsh, fish })[shell](program);
