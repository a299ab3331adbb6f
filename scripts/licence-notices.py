#!/usr/bin/env python3
"""Prints the licence notices of all that is linked into ltcb on this platform.

A crate's manifest gives the licence of the crate, and not that of a C library
inside it. So this takes every licence file of each crate, and the copyright
lines of its C sources.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.I)
# Parts of the C libraries that are not compiled, and the GPL that zstd offers
# as an alternative.
UNUSED = re.compile(
    r"(^|/)(build-aux|contrib|examples|programs|tests|zlib-ng)/"
    r"|GPL|^zstd/COPYING$|^liblz4/LICENSE$"
)
COPYRIGHT = re.compile(r"Copyright (?:\([cC]\)|\d{4})[^\n*]*")
OWN_NOTICE = re.compile(r"\ACopyright.*\n")
# Code that comes with no licence file, and the standard terms that it names.
TERMS = {
    "alloc-stdlib": ["BSD-3-Clause"],
    "bitcannon": ["Apache-2.0"],
    "compu-brotli-sys": ["MIT"],
    "fxhash": ["MIT"],
    "mem_dbg": ["MIT"],
    "prefetch-index": ["MIT"],
    "ptr_hash": ["MIT"],
    "tk-convert": ["Apache-2.0"],
    "tk-encode": ["Apache-2.0"],
    "tk-serialize": ["Apache-2.0"],
    "zxc-compress-sys": ["BSD-3-Clause", "MIT"],
}


def output(command: str) -> str:
    root = Path(__file__).parent.parent
    return subprocess.check_output(command.split(), cwd=root, text=True)


def main() -> None:
    tree = output(
        "cargo tree --locked -p ltcb --features lm"
        " -e normal,no-proc-macro --prefix none"
    )
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(output("cargo metadata --locked --format-version 1"))
    folders = {
        package["name"]: Path(package["manifest_path"]).parent
        for package in metadata["packages"]
    }
    # These crates have the standard terms as plain files.
    standard = {
        "Apache-2.0": folders["serde"] / "LICENSE-APACHE",
        "BSD-3-Clause": folders["brotli"] / "LICENSE.BSD-3-Clause",
        "MIT": folders["brotli"] / "LICENSE.MIT",
    }

    users: dict[str, list[str]] = {}
    for package in metadata["packages"]:
        name, version = package["name"], package["version"]
        # build.rs compiles LZFSE from the source in a build dependency.
        is_linked = (name, f"v{version}") in linked or name == "lzfse-sys"
        if not is_linked or package["source"] is None:
            continue
        folder = Path(package["manifest_path"]).parent
        texts, holders = [], set()
        for path in sorted(folder.rglob("*")):
            if path.is_dir() or UNUSED.search(str(path.relative_to(folder))):
                continue
            if path.suffix in (".c", ".h"):
                source = path.read_text(errors="replace")
                holders |= {line.strip() for line in COPYRIGHT.findall(source)}
            elif LICENCE_FILE.match(path.name) and path.suffix != ".rs":
                texts.append(path.read_text(errors="replace"))
        for terms in TERMS.get(name, []):
            text = standard[terms].read_text()
            notice = "\n".join(
                sorted(holders)
                or [f"Copyright (c) {author}" for author in package["authors"]]
            )
            texts.append(notice + "\n" + OWN_NOTICE.sub("", text))
        if not texts:
            sys.exit(f"{name} has no licence file: add it to TERMS")
        if holders and name not in TERMS:
            texts.append("\n".join(sorted(holders)))
        for text in texts:
            users.setdefault(text.strip(), []).append(f"{name} {version}")

    for text, names in users.items():
        print("=" * 79, *dict.fromkeys(names), "=" * 79, text, "", sep="\n")


if __name__ == "__main__":
    main()
