# Bash completion for roadspan. Commands, flags and choices are read from --help, so they cannot go stale.
# shellcheck shell=bash

_roadspan() {
  local program=${1/#\~/$HOME} word=$2 previous=$3 command=${COMP_WORDS[1]} help words
  COMPREPLY=()
  # Bash splits --flag=value at the equals sign.
  if [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  if ((COMP_CWORD == 1)); then
    command=
  fi
  help=$("$program" ${command:+"$command"} --help 2>/dev/null) || return 0
  help=${help%%Examples:*}

  if [[ $word == -* ]]; then
    words=$(sed -nE 's/^ {1,12}(-[a-z], *)?(--[a-z-]+).*/\2/p' <<<"$help")
  elif [[ -z $command ]]; then
    words=$(sed -nE 's/^  ([a-z]+(, [a-z]+)*)  .*/\1/p' <<<"$help" | tr -d ,)
  elif [[ $previous =~ ^--?[a-z][a-z-]*$ ]]; then
    words=$(sed -nE "s/^ +(-[a-z], *)?$previous(, *--[a-z-]+)? ([a-z/-]+(\|[a-z/-]+)+).*/\3/p" <<<"$help" |
      tr '|' ' ')
  fi
  # With nothing to offer, `-o default` completes file names.
  mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$word")
}

complete -o default -F _roadspan roadspan
