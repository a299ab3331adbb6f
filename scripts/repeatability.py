#!/usr/bin/env python3
"""Repeats a measurement, and prints how well it repeats.

  scripts/repeatability.py speeds alice29.txt world192.txt
  scripts/repeatability.py counts alice29.txt --loaded
  scripts/repeatability.py gate world192.txt

Run nothing else meanwhile. LTCB names an executable to use in place of a
release build.
"""

import argparse
import contextlib
import csv
import itertools
import multiprocessing
import os
import random
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CODECS = ["lz4:1", "zstd:1", "zstd:3", "gzip:6", "bzip2:9", "xz:1"]
DIRECTIONS = ["compress", "decompress"]
LOAD_BYTES = 64_000_000
RUNS = 5
CHECKS = 20
MAX_UNMARKED_RANGE = 0.06
# gzip, which first compresses and discards EXTRA percent of its input.
PROGRAM = """#!/bin/sh
head -c $(($(wc -c <"$1") * EXTRA / 100)) "$1" | gzip -6 >/dev/null
exec gzip -6 <"$1"
"""

# The columns of one codec in one direction, without the direction's name.
Figure = dict[str, str]


def load_one_core(seed: int) -> None:
    """Scans memory for 0.3 to 2 s, sleeps as long, and so on."""
    chance, memory = random.Random(seed), b"\1" * LOAD_BYTES
    while True:
        end = time.monotonic() + chance.uniform(0.3, 2)
        while time.monotonic() < end:
            memory.find(b"\0")
        time.sleep(chance.uniform(0.3, 2))


@contextlib.contextmanager
def load_on_every_core() -> Iterator[None]:
    processes = [
        multiprocessing.Process(target=load_one_core, args=[seed])
        for seed in range(os.cpu_count() or 1)
    ]
    for process in processes:
        process.start()
    try:
        yield
    finally:
        for process in processes:
            process.kill()


def measure(ltcb: str, file: Path, options: list[str]) -> list[Figure]:
    specs = [word for codec in CODECS for word in ["--codec", codec]]
    command = [ltcb, "run", str(file), "--offline", "--format=csv"]
    ended = subprocess.run(
        command + specs + options, text=True, capture_output=True
    )
    if ended.returncode != 0:
        raise SystemExit(f"ltcb failed:\n{ended.stderr}")
    return [
        {key.removeprefix(f"{way}_"): value for key, value in row.items()}
        for row in csv.DictReader(ended.stdout.splitlines())
        for way in DIRECTIONS
        if row["codec"] != "compress"
    ]


def repeat(ltcb: str, file: Path, options: list[str]) -> list[list[Figure]]:
    """For each codec and direction, its figure in each run."""
    runs = [measure(ltcb, file, options) for _ in range(RUNS)]
    return [list(figures) for figures in zip(*runs)]


def range_of(figures: list[Figure], column: str) -> float:
    values = [float(figure[column]) for figure in figures]
    return max(values) / min(values) - 1


def agree(a: Figure, b: Figure) -> bool:
    cycles = [float(figure["cycles_per_byte"]) for figure in (a, b)]
    stated = [float(figure["uncertainty"] or 0) for figure in (a, b)]
    allowed = cycles[0] * stated[0] + cycles[1] * stated[1]
    return abs(cycles[0] - cycles[1]) <= allowed


def speeds(ltcb: str, file: Path) -> dict[str, str]:
    start = time.monotonic()
    series = repeat(ltcb, file, [])
    seconds = (time.monotonic() - start) / RUNS
    cycles = [range_of(one, "cycles_per_byte") for one in series]
    relative = [range_of(one, "relative") for one in series]
    unmarked = [[f for f in one if not f["doubt"]] for one in series]
    close = sum(
        len(one)
        for one in unmarked
        if one and range_of(one, "cycles_per_byte") <= MAX_UNMARKED_RANGE
    )
    count, total = sum(map(len, unmarked)), RUNS * len(series)
    pairs = [p for one in series for p in itertools.combinations(one, 2)]
    return {
        "Cycles: median range": f"{statistics.median(cycles):.1%}",
        "Worst": f"{max(cycles):.1%}",
        "Relative: median range": f"{statistics.median(relative):.1%}",
        "Marked": f"{total - count} of {total}",
        "Unmarked within 6%": f"{close} of {count}",
        "Pairs that agree": f"{statistics.mean(agree(*p) for p in pairs):.0%}",
        "A run": f"{seconds:.0f} s",
    }


def counts(ltcb: str, file: Path) -> dict[str, str]:
    program = ["--program", "mine", "gzip -6", "gzip -d"]
    series = repeat(ltcb, file, ["--count", "--size-only", *program])
    worst = max(range_of(one, "instructions") for one in series)
    return {"Worst range": f"{worst:.4%}"}


def gate(ltcb: str, file: Path) -> dict[str, str]:
    """Each check has an earlier run of its own."""
    with tempfile.TemporaryDirectory() as folder:

        def passes(*words: str) -> bool:
            command = [ltcb, *words, "--offline", "--min-time=0.5"]
            ended = subprocess.run(command, cwd=folder, capture_output=True)
            if ended.returncode > 1:
                raise SystemExit(f"ltcb failed:\n{ended.stderr.decode()}")
            return ended.returncode == 0

        def build(name: str, extra: int) -> list[str]:
            script = Path(folder, name)
            script.write_text(PROGRAM.replace("EXTRA", str(extra)))
            script.chmod(0o755)
            return ["--program", "mine", f"./{name} {{in}}", "gzip -d"]

        shutil.copy(file, Path(folder, "data"))
        check = ["check", "--baseline=baseline.json"]
        passes(*check, "--update", "--path=data", *build("new", 0))
        passed = {0: 0, 12: 0}
        for _ in range(CHECKS):
            passes("run", "data", *build("old", 0), "--out=a.json", "--force")
            for extra in passed:
                build("new", extra)
                passed[extra] += passes(*check, "--speed=a.json")
    return {
        "The same program passes": f"{passed[0]} of {CHECKS}",
        "12% more work fails": f"{CHECKS - passed[12]} of {CHECKS}",
    }


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def executable() -> str:
    if given := os.environ.get("LTCB"):
        return os.path.abspath(given) if os.sep in given else given
    release = ["cargo", "build", "-q", "--locked", "--release", "-p", "ltcb"]
    subprocess.run(release, cwd=ROOT, check=True)
    target = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    return str(target / "release" / "ltcb")


def main() -> None:
    trials = {trial.__name__: trial for trial in [speeds, counts, gate]}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("trial", choices=trials)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument(
        "--loaded",
        action="store_true",
        help="with other work coming and going on every core",
    )
    args = parser.parse_args()
    for file in args.files:
        if not file.is_file():
            parser.error(f"{file} is not a file")

    ltcb = executable()
    with load_on_every_core() if args.loaded else contextlib.nullcontext():
        for file in args.files:
            found = trials[args.trial](ltcb, file.resolve())
            if file == args.files[0]:
                print_row(["File", *found])
                print("|---|" + "--:|" * len(found))
            print_row([file.name, *found.values()])


if __name__ == "__main__":
    main()
