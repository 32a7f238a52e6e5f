#!/bin/sh
# Writes a C array of the given files' paths and texts, so that a program can carry them.
# usage: bundle.sh ARRAY FILE...
set -eu
array=$1
shift
echo "const char *const ${array}[][2] = {"
for file in "$@"; do
  echo "{\"$file\", \"\""
  LC_ALL=C sed -e 's/[\\"?]/\\&/g' -e 's/\r/\\r/g' -e 's/^/"/' -e 's/$/\\n"/' "$file"
  echo "},"
done
echo "{0, 0}};"
