#!/usr/bin/env bash
# Times our `compress` beside ncompress on FILE, as whole processes. Needs hyperfine.
# Every relative speed hangs on the two being alike: each ratio should lie within 0.8 to 1.25.
set -euo pipefail
file=${1:?usage: check-yardstick.sh FILE}
ltcb=${LTCB:-$(dirname "$0")/../target/release/ltcb}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$file" "$scratch/data"
compress -c "$scratch/data" >"$scratch/data.Z"

ratio() {
  hyperfine --shell none --warmup 3 --runs 21 --export-csv "$scratch/times.csv" "$2" "$3" &>/dev/null
  awk -F, -v what="$1" '
    NR == 2 { ours = $4 }
    NR == 3 { printf "%s: %.2f x the median time of ncompress\n", what, ours / $4 }' "$scratch/times.csv"
}
ratio compress "$ltcb compress --codec compress $scratch/data -" "compress -c $scratch/data"
ratio decompress "$ltcb decompress $scratch/data.Z -" "compress -dc $scratch/data.Z"
