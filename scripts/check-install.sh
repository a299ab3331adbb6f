#!/usr/bin/env bash
# Installs the committed HEAD in the two ways that strangers do, from git and from packaged crates,
# and runs each binary after its sources are gone. Also builds and runs the examples.
# Usage: check-install.sh [--debug] [FOLDER]    The binary installed from git is left in FOLDER/bin.
# --debug uses the tests' profile, and so the dependencies that the tests have built.
set -euo pipefail
profile=release built=release
if [[ ${1:-} == --debug ]]; then
  profile=dev built=debug
  shift
fi
repository=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
from_git=$(realpath -m "${1:-$scratch/from-git}")
# Shared, so that the dependencies are built once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$repository/target}
cd "$scratch"

git clone --quiet "$repository" clone
cargo install --quiet --git "file://$scratch/clone" ltcb --locked --profile "$profile" --root "$from_git"

rm -f "$CARGO_TARGET_DIR"/package/*.crate
# Cargo's own verification would build the dependencies again. The build below does its work.
(cd clone && cargo package --quiet --workspace --no-verify --locked)
mkdir -p unpacked/crates
printf '[workspace]\nmembers = ["crates/*", "examples/*"]\nresolver = "3"\n[patch.crates-io]\n' >unpacked/Cargo.toml
# This build only shows that the packages are whole, so it does not optimise them.
unoptimised=()
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
  name=$(basename "${package%-*}")
  unoptimised+=(--config "profile.$profile.package.$name.opt-level=0")
  mkdir "unpacked/crates/${name#ltcb-}"
  tar -xzmf "$package" --strip-components 1 -C "unpacked/crates/${name#ltcb-}"
  echo "$name = { path = \"crates/${name#ltcb-}\" }" >>unpacked/Cargo.toml
done
# With the project's profiles, the dependencies are not built again.
sed -n '/^\[profile\./,$p' clone/Cargo.toml >>unpacked/Cargo.toml
mv clone/examples clone/Cargo.lock unpacked
rm -rf clone
(cd unpacked && cargo build --quiet --profile "$profile" --bins "${unoptimised[@]}")
mkdir packaged
# Moved, so that nobody times an unoptimised binary by mistake.
mv "$CARGO_TARGET_DIR/$built"/{ltcb,glz,own-codec,glz-filter} packaged
rm -rf unpacked

export LTCB_CACHE=$scratch/cache LTCB_MIRROR=$scratch/no-mirror
# shows TEXT COMMAND...: the command must succeed and print TEXT.
shows() {
  "${@:2}" >output 2>errors || { cat errors >&2; echo "failed: ${*:2}" >&2; exit 1; }
  grep -q "$1" output || { echo "no '$1' from: ${*:2}" >&2; exit 1; }
}
for ltcb in "$from_git/bin/ltcb" packaged/ltcb; do
  shows "mean bpc" "$ltcb" run --offline --size-only
  shows enwik9 "$ltcb" corpus list
  shows unavailable "$ltcb" reproduce --offline
done
"$from_git/bin/ltcb" run --offline --codec lm 2>errors && exit 1
grep -q -e "--features lm" errors
shows ",rle,ok," packaged/own-codec run --offline --codec rle --format csv
seq 100000 >numbers
packaged/glz-filter <numbers >numbers.glz
packaged/glz-filter -d <numbers.glz | cmp - numbers
"$from_git/bin/glz" -c numbers | packaged/glz -d | cmp - numbers
echo "Both installations and both examples work."
