#!/usr/bin/env bash
# Prints Tables 1 and 2 of the paper on text pre-processing as Markdown, with cm in place of PAQ8h.
#
#   scripts/preprocessing-tables.sh LARGE_TEXT [SMALL_TEXT]...
#
# The small texts default to the paper's four, from the Canterbury corpus.
# LTCB names the executable (default: ltcb), and CODEC the last stage (default: cm).
set -euo pipefail

if [ $# -eq 0 ] || [[ $1 == -* ]]; then
  echo "usage: $0 LARGE_TEXT [SMALL_TEXT]..." >&2
  exit 2
fi
ltcb=${LTCB:-ltcb}
codec=${CODEC:-cm}
large=$1
shift
if [ $# -eq 0 ]; then
  "$ltcb" corpus fetch canterbury >&2
  folder=$("$ltcb" corpus path canterbury)
  set -- "$folder"/{alice29,asyoulik,lcet10,plrabn12}.txt
fi
for file in "$large" "$@"; do
  [ -f "$file" ] || { echo "$0: $file is not a file" >&2; exit 2; }
done

# size FILE TRANSFORMS: the compressed bytes, once the round trip has been proved.
size() {
  local json
  json=$("$ltcb" run "$1" --size-only --format json --codec "$2$codec") || return
  grep -Eo '"compressed_bytes": *[0-9]+' <<<"$json" | grep -Eo '[0-9]+'
}

# rows PRINT: calls PRINT LABEL TRANSFORMS for each variant. A dictionary follows two-flag capitals.
rows() {
  local min order suffix
  "$1" "No pre-processing" ""
  "$1" "Capital conversion (3 flags)" "caps:when=always,flags=3+"
  "$1" "Modified capital conversion (2 flags)" "caps:when=always+"
  for min in 1 25; do
    if [ "$min" = 1 ]; then suffix=""; else suffix=", min=$min"; fi
    for order in Frequency Prefix Suffix Weighted; do
      "$1" "$order$suffix" "caps:when=always+dict:min=$min,order=$order+"
    done
  done
  "$1" "The defaults" "caps+dict:min=auto+"
}

large_row() {
  local old=- new
  if [[ $2 == *dict* ]]; then old=$(size "$large" "${2%+},codewords=64+"); fi
  new=$(size "$large" "$2")
  echo "| $1 | $old | $new |"
}

small=("$@")
small_row() {
  local line="| $1 |" file
  for file in "${small[@]}"; do line+=" $(size "$file" "$2") |"; done
  echo "$line"
}

printf 'Table 1: %s, in bytes after %s\n\n' "${large##*/}" "$codec"
printf '| Variant | Codewords 64/32/16/16 | Codewords 80/32/16, or none |\n|---|--:|--:|\n'
rows large_row

printf '\nTable 2: small files, in bytes after %s\n\n| Variant |' "$codec"
printf ' %s |' "${small[@]##*/}"
printf '\n|---|'
printf -- '--:|%.0s' "${small[@]}"
printf '\n'
rows small_row
