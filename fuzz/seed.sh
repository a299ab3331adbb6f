#!/bin/sh
# Writes a first corpus for each target, under corpus/ or the folder given. Needs ltcb, or LTCB.
set -eu
ltcb=${LTCB:-ltcb}
root=$(cd "$(dirname "$0")/.." && pwd)
golden=$root/crates/ltcb/tests/golden
out=${1:-$root/fuzz/corpus}
for target in "$root"/fuzz/fuzz_targets/*.rs; do
  mkdir -p "$out/$(basename "$target" .rs)"
done
text() { head -c 600 "$root/crates/corpus/src/sample/prose.txt"; }

cp "$root"/crates/glz/tests/golden/* "$out/glz_decode"
cp "$root"/crates/glz/tests/golden/3-seekable* "$out/glz_seekable"
text >"$out/glz_round_trip/text"
for pick in 200 201 202 203 204 205 206 207 210 211 212 213; do
  { printf '%b' "\\0$pick\\0\\0" && text; } >"$out/other_decoders/$pick"
done

for spec in store gzip bzip2 xz:1,dict=4K zstd:-1,long=on brotli:5 lz4 ppmd:order=3,mem=64K pack compress \
  order0 bred ppmc sequitur repair words caps+dict:order=prefix+gzip:9 glz; do
  printf '%s' "$spec" >"$out/specs/$spec"
  text | "$ltcb" compress --codec "$spec" - - >"$out/containers/$spec"
done
printf 'zstd:1..3,window=10..12' >"$out/specs/sweep"
printf '1.5 MiB' >"$out/specs/size"
printf '\1\6\40\0\0\0\0\0\0' >"$out/containers/empty-ppmd"

cp "$root"/corpora/* "$root/crates/corpus/tests/golden/manifest-v1.toml" "$out/user_files"
printf 'codecs = ["xz:9", "caps+c"]\npaths = ["a"]\n[[programs]]\nname = "c"\ncompress = "cat {in}"\ndecompress = "cat"\n' \
  >"$out/user_files/suite"
printf '3 1\n1 2 1/3 a\n1 3 2/3 \\n\n2 2 1 \\x20\n3 3 0.999999 b\n3 1 1e-6 c\n' >"$out/user_files/model"

cp "$golden"/*.json "$out/records"
grep '^{"format":"ltcb-history"' "$root/docs/formats.md" >"$out/records/history"
"$ltcb" run --offline --corpus sample --codec lz4 --codec store --size-only --format json >"$out/records/sample"

cp "$root/crates/corpus/tests/golden/pack.tar.gz" "$out/corpus_data"
gzip -dc "$out/corpus_data/pack.tar.gz" | head -c 3072 >"$out/corpus_data/tar"
cat >"$out/corpus_data/dump" <<'END'
<page><text x>A [[b|c]] 12 &amp;lt; &lt;ref&gt;d&lt;/ref&gt; {{e}} {f} [http://g h] [[category:i|j]]
[[image:k|thumb|left|right|20px|l]] [[fr:m]] &nbsp;</text><text >#REDIRECT</text>
END
gzip -c "$out/corpus_data/dump" >"$out/corpus_data/dump.gz"
python3 -c 'import sys, zipfile; zipfile.ZipFile(sys.argv[1], "w", 8).writestr("a/packed.txt", "packed\n")' \
  "$out/corpus_data/zip"

for spec in gzip bzip2 xz:0 zstd lz4 pack compress; do
  text | "$ltcb" compress --codec "$spec" - - >"$out/compressed_files/$spec"
  cat "$out/compressed_files/$spec" "$out/compressed_files/$spec" >"$out/compressed_files/$spec-twice"
done
text | xz -0 --format=lzma >"$out/compressed_files/lzma"
printf '\2\41\114\30\2\0\0\0\20a' >"$out/compressed_files/legacy-lz4"

printf '200 0\ncontent-length:9\ncontent-encoding:gzip\n' >"$out/response_headers/whole"
printf '206 5\ncontent-range:bytes 5-8/9\ncontent-length:4\n' >"$out/response_headers/part"
printf '429 0\nretry-after:120\n' >"$out/response_headers/seconds"
printf '503 0\nretry-after:Sun, 06 Nov 1994 08:49:37 GMT\ndate:Sun Nov  6 08:49:00 1994\n' \
  >"$out/response_headers/date"

# A stand-in for sbatch runs the array task here, saves its files, and then ends the run.
cluster=$(mktemp -d)
trap 'rm -r "$cluster"' EXIT
printf text >"$cluster/text"
cat >"$cluster/sbatch" <<'END'
#!/bin/sh
shift $(($# - 3))
SLURM_ARRAY_TASK_ID=0 sh "$@" && cat "$3/0.batch" "$3/0.rows" >"$SEED"
exit 1
END
chmod +x "$cluster/sbatch"
for tool in squeue scancel scontrol; do ln -s /bin/true "$cluster/$tool"; done
for effort in --size-only --runs=3; do
  seed=$out/slurm_files/${effort#--}
  SEED=$seed PATH=$cluster:$PATH "$ltcb" run "$cluster/text" --codec store --codec pack "$effort" \
    --executor slurm --out "$cluster/r.json" --force >/dev/null 2>&1 || test -s "$seed"
done
