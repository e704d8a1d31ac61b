# Bash completion. It asks loxc for its flags, backends and formats, so plugins complete too.

# The help for the line so far: that of the tool that it names, or else loxc's own.
_loxc_help() {
  local loxc=$1 tool
  for tool in $("$loxc" --help | sed -n '/^Tools:/,/^$/s/^  \(--[a-z]*\).*/\1/p'); do
    if [[ " ${COMP_WORDS[*]:1:COMP_CWORD-1} " == *" $tool "* ]]; then
      "$loxc" "$tool" --help 2>/dev/null
      return
    fi
  done
  "$loxc" --help
}

_loxc_values() {
  local loxc=$1 flag=$2
  case $flag in
  --backend) echo auto; "$loxc" --list-backends | sed -n 's/^--backend=\([^:]*\).*/\1/p' ;;
  --emit) "$loxc" --list-backends | sed -n 's/^ *--emit=\([^ ]*\).*/\1/p' ;;
  *) _loxc_help "$loxc" | sed -n "s/^ *$flag \([a-z]*|[a-z|]*\) .*/\1/p" | tr '|' ' ' ;;
  esac 2>/dev/null
}

_loxc() {
  local loxc=$1 word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} choices
  # Bash splits --flag=value into three words.
  [[ $word == = ]] && word=
  [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}

  if [[ $word == -* ]]; then
    choices=$(_loxc_help "$loxc" | sed -n 's/^  \(-[^ ]*\).*/\1/p' | tr , ' ')
  elif [[ $flag =~ ^--[a-z-]+$ ]]; then
    choices=$(_loxc_values "$loxc" "$flag")
  fi
  # With no choices, bash falls back on file names.
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _loxc loxc
