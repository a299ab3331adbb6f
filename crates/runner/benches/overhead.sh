#!/usr/bin/env bash
# The cost of a row on many small files: the whole command, codecs included, over its rows.
# Usage: crates/runner/benches/overhead.sh [FILES]...    (LTCB names a binary to use instead of building)
set -euo pipefail
cd "$(dirname "$0")/../../.."
if [[ -z ${LTCB:-} ]]; then
  cargo build --quiet --release -p ltcb
  LTCB=${CARGO_TARGET_DIR:-target}/release/ltcb
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(($#)) || set -- 10000
export LC_ALL=C TIMEFORMAT='%R %U %S'

for files in "$@"; do
  mkdir "$scratch/$files"
  # Files of 40 lines, about 1 KB each.
  seq -f 'this is line number %.0f' $((files * 40)) | split -l 40 -a 5 - "$scratch/$files/"
  { time "$LTCB" run "$scratch/$files" --offline --size-only --codec gzip --codec zstd --codec lz4 \
    --out "$scratch/$files.json" --format csv >/dev/null 2>&3; } 3>&2 2>"$scratch/time"
  awk -v files="$files" '{
    rows = 3 * files; wall = 1000 * $1 / rows; cpu = 1000 * ($2 + $3) / rows
    printf "%d files, %d rows: %.3f ms wall and %.3f ms CPU a row (target: under 2)\n", files, rows, wall, cpu
    exit wall >= 2
  }' "$scratch/time"
done
