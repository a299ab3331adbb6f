#!/usr/bin/env bash
# Rebuilds results/, and the output and plot in the README. Run it on a quiet machine.
#
#   scripts/rebuild-results.sh [PATH]...
#
# Each PATH holds more of the papers' files, such as some of Silesia or the start of enwik8, for
# `ltcb reproduce --data`.
# LTCB names an executable to use in place of a release build. results/published/ is only read.
set -euo pipefail

data=()
for path in "$@"; do
  [ -e "$path" ] || { echo "usage: $0 [PATH]... ($path does not exist)" >&2; exit 2; }
  data+=(--data "$(realpath "$path")")
done
executable=${LTCB:+$(realpath "$(command -v "$LTCB")")}
cd "$(dirname "$0")/.."
begin='<!-- results: begin -->' end='<!-- results: end -->'
if [ "$(grep -Fx -e "$begin" -e "$end" README.md)" != "$begin"$'\n'"$end" ]; then
  echo "$0: README.md needs the line $begin, and later the line $end" >&2
  exit 2
fi
if [ -z "$executable" ]; then
  cargo build --locked --release -p ltcb
  executable=$(realpath "${CARGO_TARGET_DIR:-target}/release/ltcb")
fi

# All is made in a scratch folder, so that a failure leaves the old figures whole. Results record
# their command line, so the executable and every file go by a bare name.
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
for variable in LTCB_MIRROR LTCB_CACHE; do
  if [ -d "${!variable:-}" ]; then export "$variable=$(realpath "${!variable}")"; fi
done
mkdir "$scratch/bin" "$scratch/results"
ln -s "$executable" "$scratch/bin/ltcb"
PATH=$scratch/bin:$PATH
cp results/baseline.json "$scratch/results"
cd "$scratch"

run=(run --corpus canterbury --corpus large --min-time 8 --runs 3)
for codec in lz4:1 zstd:3 zstd:9 zstd:19 gzip:1 gzip:9 brotli:9 bzip2:9 xz:9 ppmd glz:threads=1 cm; do
  run+=(--codec "$codec")
done
ltcb "${run[@]}" --out named.json
sed -E 's/"node":"[^"]*"/"node":"local"/g' named.json >run.json

ltcb check --baseline results/baseline.json --update
ltcb report run.json --sort bpc --out results/report.html
ltcb report run.json --table summary --out results/summary.csv
for corpus in canterbury large; do
  ltcb report run.json --corpus "$corpus" --plot "results/$corpus.svg" >/dev/null
done
ltcb report run.json --corpus large --direction decompress --plot results/headline.svg --plot-size 720x600px >/dev/null
markdown() { ltcb report run.json --sort bpc --format markdown "$@"; }
tables=$(markdown --table summary --table bpc --table winners --table runs)
reproduce() { ltcb reproduce --format markdown ${data[@]+"${data[@]}"} "$@"; }
claims=$(reproduce --claims)
papers_tables=$(reproduce)

cat >results.md <<TEXT
# Current results

\`scripts/rebuild-results.sh\` writes this page, and no figure is typed in. [results/report.html](report.html) has the
same run as a page to explore. [Reports](../docs/reports.md) explains the tables, and [the papers' tables](../docs/reproduce.md) the verdicts.

## Size and speed

$tables

![bpc against speed on Canterbury](canterbury.svg)

![bpc against speed on the large corpus](large.svg)

## The papers' claims

The four papers' conclusions, each decided by a rule on fresh measurements. This is the output of \`ltcb reproduce --claims\`.

$claims

## The papers' tables

The papers' tables as they were printed, with our figure beside each of theirs. This is the output of \`ltcb reproduce\`.
[Reproducing the papers](../docs/reproduce.md#why-figures-differ) has the experiments behind the reasons.

$papers_tables
TEXT

{
  echo '```text'
  COLUMNS=80 ltcb run --corpus canterbury
  echo '```'
} >headline.md
awk -v begin="$begin" -v end="$end" '
  $0 == end { inside = 0 }
  !inside
  $0 == begin { inside = 1; while ((getline line < "headline.md") > 0) print line }
' "$root/README.md" >README.md

cp results/* "$root/results/"
cp results.md "$root/results/"
cp README.md "$root/"
