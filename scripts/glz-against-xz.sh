#!/usr/bin/env bash
# Sizes, times and memory of glz beside xz on one thread, as whole processes, in markdown.
# Each time is the best of several runs, taken in turn. Run it on a machine that is doing nothing else.
# Usage: glz-against-xz.sh FILE...    LTCB names the binary, and LEVELS the levels (1 5 9).
set -euo pipefail
(($#)) || { echo "usage: $0 FILE..." >&2; exit 2; }
ltcb=${LTCB:-$(dirname "$0")/../target/release/ltcb}
read -ra levels <<<"${LEVELS:-1 5 9}"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# record WHAT OUTPUT COMMAND...: runs the command, and notes its microseconds, peak and output size.
record() {
  local what=$1 output=$2 start=${EPOCHREALTIME/[.,]/}
  shift 2
  /usr/bin/time --format %M --output "$scratch/peak" "$@" >"$output"
  local micros=$((${EPOCHREALTIME/[.,]/} - start))
  printf '%s\t%s\t%s\t%s\t%s\n' "$name" "$what" "$micros" "$(<"$scratch/peak")" "$(stat -c %s "$output")" >>"$scratch/log"
}

for file in "$@"; do
  name=$(basename "$file")
  for _ in $(seq "${ENCODES:-2}"); do
    record "xz encode" "$scratch/xz" xz -9e -T1 -c <"$file"
    for level in "${levels[@]}"; do
      record "$level encode" "$scratch/$level" "$ltcb" compress --codec "glz:$level,threads=2" "$file" -
    done
  done
  for level in "${levels[@]}"; do
    "$ltcb" decompress "$scratch/$level" - | cmp - "$file"
  done
  for _ in $(seq "${DECODES:-9}"); do
    record "xz decode" /dev/null xz -d -T1 -c "$scratch/xz"
    for level in "${levels[@]}"; do
      for threads in 1 2; do
        record "$level decode$threads" /dev/null "$ltcb" decompress --threads "$threads" "$scratch/$level" -
      done
    done
  done
done

awk -F '\t' -v levels="${levels[*]}" '
  function add(name, what) {
    if (!((name, what) in time) || $3 < time[name, what]) time[name, what] = $3
    peak[name, what] = $4
    size[name, what] = $5
  }
  function ratio(name, ours, theirs) { return sprintf("%.2f", time[name, ours] / time[name, theirs]) }
  !($1 in seen) { seen[$1]; names[++files] = $1 }
  { add($1, $2); whats[$2] }
  END {
    for (what in whats) for (f = 1; f <= files; f++) {
      time["All", what] += time[names[f], what]
      size["All", what] += size[names[f], what]
      if (peak[names[f], what] > peak["All", what]) peak["All", what] = peak[names[f], what]
    }
    names[++files] = "All"
    print "| Level | File | Bytes | `xz -9e` bytes | Encode | Decode, 1 thread | Decode, 2 threads | Encode MiB | Decode MiB |"
    print "|--:|---|--:|--:|--:|--:|--:|--:|--:|"
    count = split(levels, level, " ")
    for (l = 1; l <= count; l++) for (f = 1; f <= files; f++) {
      n = names[f]; v = level[l]
      printf "| %s | %s | %d | %d | %s | %s | %s | %.0f | %.0f |\n", v, n, size[n, v " encode"], size[n, "xz encode"],
        ratio(n, v " encode", "xz encode"), ratio(n, v " decode1", "xz decode"), ratio(n, v " decode2", "xz decode"),
        peak[n, v " encode"] / 1024, peak[n, v " decode2"] / 1024
    }
  }' "$scratch/log"
