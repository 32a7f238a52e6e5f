#!/bin/sh
# Writes a program's man page from its own --help, so that the two cannot differ.
# usage: manpage.sh PROGRAM SUMMARY OTHER-PROGRAM
set -eu
program=$1
name=${program##*/}

verbatim() {
  echo .nf
  sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/^/\\\&/'
  echo .fi
}

printf '.TH %s 1 "" "%s"\n' "$(echo "$name" | tr '[:lower:]' '[:upper:]')" "$("$program" --version)"
printf '.SH NAME\n%s \\- %s\n.SH DESCRIPTION\n' "$name" "$2"
"$program" --help | verbatim
if [ "$name" = warrant ]; then
  echo .SH COMMANDS
  for command in $("$program" --help | sed -n '/^commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    echo ".SS $command"
    "$program" "$command" --help | verbatim
  done
fi
printf '.SH SEE ALSO\n.BR %s (1),\nand the manual in share/doc/warrant.\n' "$3"
