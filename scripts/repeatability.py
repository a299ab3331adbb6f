#!/usr/bin/env python3
"""Repeats one `ltcb run`, and prints how well its speeds repeat.

  scripts/repeatability.py dickens alice29.txt --loaded world192.txt

Each repeat is followed by a plain loop over the same codecs, which shows what
the machine allows at the time. Run nothing else meanwhile. LTCB names an
executable to use in place of a release build.
"""

import argparse
import contextlib
import csv
import itertools
import multiprocessing
import os
import random
import statistics
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CODECS = ["lz4:1", "zstd:1", "zstd:3", "gzip:6", "bzip2:9", "xz:1"]
DIRECTIONS = ["compress", "decompress"]
BENCH = ["cargo", "bench", "-q", "-p", "ltcb", "--bench", "plain_loop"]
LOAD_BYTES = 64_000_000


@dataclass
class Figure:
    seconds: float
    uncertainty: float | None


# By codec and direction.
Run = dict[tuple[str, str], Figure]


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


def measure(command: list[str]) -> Run:
    ended = subprocess.run(command, cwd=ROOT, text=True, capture_output=True)
    if ended.returncode != 0:
        raise SystemExit(f"{command[0]} failed:\n{ended.stderr}")
    run: Run = {}
    for row in csv.DictReader(ended.stdout.splitlines()):
        for direction in DIRECTIONS if row["codec"] in CODECS else []:
            stated = row.get(f"{direction}_uncertainty")
            run[row["codec"], direction] = Figure(
                float(row[f"{direction}_seconds"]),
                float(stated) if stated else None,
            )
    return run


def describe(runs: list[Run]) -> list[str]:
    """The median and worst range, the median uncertainty, and agreement."""
    ranges, stated, agreed = [], [], []
    for key in runs[0]:
        figures = [run[key] for run in runs]
        seconds = [figure.seconds for figure in figures]
        ranges.append(max(seconds) / min(seconds) - 1)
        stated += [f.uncertainty for f in figures if f.uncertainty]
        for a, b in itertools.combinations(figures, 2):
            if a.uncertainty and b.uncertainty:
                allowed = a.seconds * a.uncertainty + b.seconds * b.uncertainty
                agreed.append(abs(a.seconds - b.seconds) <= allowed)
    cells = [f"{statistics.median(ranges):.1%}", f"{max(ranges):.1%}"]
    if not agreed:
        return cells + ["", ""]
    share = statistics.mean(agreed)
    return cells + [f"{statistics.median(stated):.1%}", f"{share:.0%}"]


def trial(ltcb: str, file: Path, title: str, repeats: int) -> None:
    specs = [word for codec in CODECS for word in ["--codec", codec]]
    commands = {
        "ltcb": [ltcb, "run", str(file), "--offline", "--format=csv", *specs],
        "plain loop": [*BENCH, "--", str(file), *CODECS],
    }
    runs: dict[str, list[Run]] = {method: [] for method in commands}
    for _ in range(repeats):
        for method, command in commands.items():
            runs[method].append(measure(command))
    for method in commands:
        print_row([title, method, *describe(runs[method])])


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def build() -> str:
    """Builds what is needed, and returns the path of ltcb."""
    subprocess.run([*BENCH, "--no-run"], cwd=ROOT, check=True)
    if given := os.environ.get("LTCB"):
        return os.path.abspath(given) if os.sep in given else given
    release = ["cargo", "build", "-q", "--locked", "--release", "-p", "ltcb"]
    subprocess.run(release, cwd=ROOT, check=True)
    target = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    return str(target / "release" / "ltcb")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("quiet", nargs="*", type=Path, metavar="FILE")
    parser.add_argument(
        "--loaded",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="measure it with other work coming and going on every core",
    )
    parser.add_argument("--repeats", type=int, default=5, help="default: 5")
    args = parser.parse_args()
    files: list[Path] = args.quiet + args.loaded
    if not files or args.repeats < 2:
        parser.error("name a file, and at least two repeats")
    for file in files:
        if not file.is_file():
            parser.error(f"{file} is not a file")

    ltcb = build()
    figures = ["Median range", "Worst range", "Median ±", "Pairs that agree"]
    print_row(["File", "Method", *figures])
    print("|---|---|--:|--:|--:|--:|")
    for file in args.quiet:
        trial(ltcb, file.resolve(), file.name, args.repeats)
    for file in args.loaded:
        with load_on_every_core():
            title = f"{file.name}, under load"
            trial(ltcb, file.resolve(), title, args.repeats)


if __name__ == "__main__":
    main()
