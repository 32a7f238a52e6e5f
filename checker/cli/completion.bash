# Bash completion for warrant and warrant-verify. Commands and options come from their --help.
# shellcheck shell=bash

_warrant() {
  local current=$2 previous=$3 words='' command=()
  [[ $1 == *-verify ]] || command=("${COMP_WORDS[1]}")
  if [[ $1 != *-verify && $COMP_CWORD == 1 ]]; then
    words="--help --version $("$1" --help | sed -n '/^commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
  elif [[ $previous == --calculus || ($previous == rules && $COMP_CWORD == 2 && $current != -*) ]]; then
    words=$("${1%-verify}" rules | cut -d ' ' -f 1)
  elif [[ $previous == --format ]]; then
    words='text html latex dot'
    [[ ${command[*]} != query ]] || words='table csv json'
  elif [[ $current == -* ]]; then
    words="--help $("$1" "${command[@]}" --help 2>/dev/null | grep -E '^ +-' | grep -oE -- '--[a-z-]+')"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current" | sort -u)
}

complete -o default -F _warrant warrant warrant-verify
