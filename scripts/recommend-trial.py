#!/usr/bin/env python3
"""Holds the picks of `ltcb recommend` to a long run on all the data.

  scripts/recommend-trial.py --least 100:0 --least 20:500 \\
    -- events.jsonl --split lines

Each --least gives the least MB/s to compress and to decompress. The first must
be 20 or more, since slower settings are not surveyed. Run nothing else
meanwhile. LTCB names the executable, which is otherwise `ltcb`.
"""

import argparse
import csv
import os
import subprocess

SETTINGS = [
    *["zstd:-5..-1", "zstd:1..15", "lz4:1..9", "libdeflate:1..9"],
    *["brotli:0..8", "xz:0..3", "bzip2:9", "ppmd8:1..2", "glz:1", "zxc:1..5"],
]
WITH_DICTIONARY = ["zstd:-5..-1", "zstd:1..12", "lz4:1..9", "zlib-rs:1..9"]
# A setting goes on to the long run if one pass is this near to the limits.
NEAR = 0.7

Row = dict[str, str]
Limits = tuple[float, float]


def ltcb(*arguments: str) -> list[Row]:
    command = [os.environ.get("LTCB", "ltcb"), *arguments, "--format", "csv"]
    ended = subprocess.run(command, check=True, capture_output=True, text=True)
    return list(csv.DictReader(ended.stdout.splitlines()))


def measure(data: list[str], specs: set[str], *options: str) -> dict[str, Row]:
    codecs = [word for spec in sorted(specs) for word in ["--codec", spec]]
    rows = ltcb("run", *data, "--unpack", "--summary", *codecs, *options)
    return {row["codec"]: row for row in rows}


def meets(row: Row, limits: Limits, share: float = 1) -> bool:
    speeds = [row["compress_mb_per_second"], row["decompress_mb_per_second"]]
    return all(float(a) >= share * b for a, b in zip(speeds, limits))


def ratio(row: Row) -> float:
    return float(row["ratio"])


def recommend(data: list[str], limits: Limits, budget: str) -> Row:
    options = ["--budget", budget, "--min-compress-speed", f"{limits[0]}MB/s"]
    if limits[1]:
        options += ["--min-decompress-speed", f"{limits[1]}MB/s"]
    return ltcb("recommend", *data, *options)[0]


def rivals_of(pick: str) -> set[str]:
    """The settings, also with the pick's transforms or its dictionary."""
    if "trained=" in pick:
        return {f"{spec},trained=110K" for spec in WITH_DICTIONARY}
    prefix = pick[: pick.rfind("+") + 1]
    return {start + spec for spec in SETTINGS for start in ["", prefix]}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--least", action="append", required=True)
    parser.add_argument("--budget", default="60")
    parser.add_argument("data", nargs="+")
    arguments = parser.parse_args()
    pairs = [text.split(":") for text in arguments.least]
    all_limits = [(float(first), float(second)) for first, second in pairs]
    data, budget = arguments.data, arguments.budget
    picks = {one: recommend(data, one, budget) for one in all_limits}

    specs = {one for row in picks.values() for one in rivals_of(row["codec"])}
    survey = measure(data, specs, "--runs", "1")
    specs = {pick["codec"] for pick in picks.values()}
    for limits, pick in picks.items():
        for codec, row in survey.items():
            if meets(row, limits, NEAR) and ratio(row) > ratio(pick):
                specs.add(codec)
    run = measure(data, specs)

    print("least\tpick\tmeets\tstated ratio\tbest\tpick over best")
    for limits, pick in picks.items():
        own = run[pick["codec"]]
        within = [row for row in run.values() if meets(row, limits)]
        best = max(within, key=ratio, default=own)
        speed = float(best["compress_mb_per_second"])
        cells = [
            f"{limits[0]:g}:{limits[1]:g}",
            pick["codec"],
            "yes" if meets(own, limits) else "no",
            f"{ratio(pick) / ratio(own) - 1:+.1%}",
            f"{best['codec']} at {speed:.0f} MB/s",
            f"{ratio(best) / ratio(own) - 1:+.1%}",
        ]
        print("\t".join(cells))


if __name__ == "__main__":
    main()
