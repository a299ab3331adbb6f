#!/usr/bin/env bash
# The size that each library codec gives beside its tool's, at every level, as CSV.
# Usage: sizes-against-tools.sh FILE...    LTCB names the binary, and CODECS the codecs (all seven).
set -euo pipefail
(($#)) || { echo "usage: $0 FILE..." >&2; exit 2; }
ltcb=${LTCB:-$(dirname "$0")/../target/release/ltcb}
read -ra codecs <<<"${CODECS:-gzip bzip2 xz zstd brotli lz4 ppmd}"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

levels() {
  case $1 in
    xz) seq 0 9 ;;
    zstd) echo -50 -7 -3 -1 && seq 1 22 ;;
    brotli) seq 0 11 ;;
    lz4) seq 1 12 ;;
    *) seq 1 9 ;;
  esac
}

# tool_bytes CODEC LEVEL FILE. The tool is given the file by name, so that it knows the size.
tool_bytes() {
  case $1:$2 in
    gzip:*) gzip -cn "-$2" "$3" ;;
    xz:*) xz -c -T1 "-$2" "$3" ;;
    zstd:-*) zstd -qc "--fast=${2#-}" "$3" ;;
    zstd:*) zstd -qc --ultra "-$2" "$3" ;;
    brotli:*) brotli -c -q "$2" "$3" ;;
    ppmd:*) rm -f "$scratch/a.7z" && 7z a -m0=PPMd "-mx=$2" "$scratch/a.7z" "$3" >/dev/null && cat "$scratch/a.7z" ;;
    *) "$1" -c "-$2" "$3" ;;
  esac | wc -c
}

echo file,codec,bytes,tool_bytes,difference_percent
for file in "$@"; do
  for codec in "${codecs[@]}"; do
    for level in $(levels "$codec"); do
      # The columns are counted from the left, so the file's name must hold no comma.
      ours=$("$ltcb" run --offline --size-only --format csv --codec "$codec:$level" "$file" 2>"$scratch/log" |
        tail -n 1 | cut -d, -f6) || { cat "$scratch/log" >&2; exit 1; }
      theirs=$(tool_bytes "$codec" "$level" "$file")
      difference=$(LC_ALL=C awk "BEGIN { printf \"%+.2f\", 100 * ($ours / $theirs - 1) }")
      echo "$(basename "$file"),$codec:$level,$ours,$theirs,$difference"
    done
  done
done
