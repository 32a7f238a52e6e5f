#!/bin/bash
# Seeds one fuzz target from the corpus, runs it, and prints how it ended.
# usage: run.sh BUILD SECONDS TARGET
set -euo pipefail
build=$(realpath "$1") seconds=$2 target=$3 root=$PWD
folder=$build/fuzz/runs/$target
mkdir -p "$folder/seeds"
cd "$folder"

# Seeds are small, so that a mutation is likely to matter.
add_certificates() {
  local file index=0
  while read -r file; do
    rm -f seed.db
    "$build/warrant" check --budget 3000 --db seed.db "$file" >/dev/null 2>&1 || true
    [ -f seed.db ] || continue
    if [ "$1" = xml ]; then "$build/warrant" export seed.db -o "seeds/$((index += 1))"; else
      sqlite3 seed.db 'PRAGMA journal_mode = DELETE; PRAGMA page_size = 512; VACUUM' >/dev/null
      cp seed.db "seeds/$((index += 1))"
    fi
  done < <(ls "$root"/tests/fixtures/small.*)
}

program=fuzz-checker length=1024
case $target in
rules | verifier-rules)
  find "$root/schema/rules" "$root/tests/forged" "$root/docs" -name '*.rules' -size -5k -exec cp {} seeds/ \;
  { cat "$root/schema/rules/stlc.rules" && printf '\0' && cat "$root"/corpus/stlc/*.terms; } >seeds/with-program
  "$build/warrant" check --calculus stlc --db seed.db "$root"/corpus/stlc/*.terms >/dev/null 2>&1 || true
  "$build/warrant" export seed.db -o certificate.xml
  length=6000
  ;;
import | verifier-xml) add_certificates xml && length=65536 ;;
verifier-sqlite) add_certificates db && length=65536 ;;
*)
  find "$root/corpus/$target" -type f -exec cat {} + | sed 's| *//.*||' |
    awk -v RS= '{ file = "seeds/" NR; print >file; close(file) }'
  ;;
esac
[[ $target != verifier-* ]] || program=fuzz-verifier

if WARRANT_FUZZ=$target "$build/fuzz/$program" -max_total_time="$seconds" -max_len=$length \
  -timeout=60 -rss_limit_mb=4096 -close_fd_mask=3 seeds >log 2>&1; then
  echo "$target: $(tail -n 1 log)"
else
  echo "$target: FAILED; the input and the log are in $folder"
  exit 1
fi
