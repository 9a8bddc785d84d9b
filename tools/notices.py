"""Prints NOTICE-CRATES: the licence of each crate in Cargo.lock that the libraries or the command link."""

import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice|unlicense", re.IGNORECASE)
# A file may hold several licences. We ship this one already, and Debian forbids a second copy.
APACHE_TEXT = re.compile(r"^ *Apache License\s+Version 2\.0, January.*?limitations under the License\.", re.M | re.S)
INTRODUCTION = """\
The notices of the Rust crates that mojiconv links, on any system. `make notices` writes this file from Cargo.lock.
Where a crate offers a choice of licences that includes the MIT licence, we take that one.

The libraries and the command also contain parts of Rust's standard library, which is Copyright (c) The Rust Project
Contributors, under the MIT licence or the Apache licence 2.0. Its Unicode tables are under the licence in NOTICE-DATA.
"""


def cargo(*arguments: str) -> str:
    command = [os.environ.get("CARGO", "cargo"), *arguments, "--locked", "--quiet"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked(package: str) -> set[str]:
    """Each crate as `NAME VERSION`. A macro's crate runs in the compiler, and is not linked."""
    tree = cargo("tree", f"--package={package}", "--edges=normal,no-proc-macro", "--target=all", "--prefix=none")
    crates = re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE)
    return {f"{name} {version}" for name, version in crates if not name.startswith("mojiconv")}


def notices(folder: Path, licence: str) -> list[str]:
    """The texts of a crate's licence files, without those of the licences that we do not choose."""
    named = [path for path in folder.iterdir() if LICENCE_FILE.match(path.name)]
    files = sorted(file for path in named for file in (path.iterdir() if path.is_dir() else [path]))
    if any("MIT" in path.name.upper() for path in files) and re.search(r" OR |/", licence):
        files = [path for path in files if not re.search("APACHE|UNLICENSE|ZLIB|0BSD", path.name.upper())]
    if not files:
        sys.exit(f"{folder} has no licence file")
    texts = (APACHE_TEXT.sub("[See LICENSE-APACHE.]", path.read_text(encoding="utf-8")).strip("\n") for path in files)
    return ["\n".join(line.rstrip() for line in text.splitlines()) for text in texts]


def main() -> None:
    packages = {
        f"{it['name']} {it['version']}": it for it in json.loads(cargo("metadata", "--format-version=1"))["packages"]
    }
    in_libraries = linked("mojiconv-capi")
    in_command = linked("mojiconv") - in_libraries
    lines = [INTRODUCTION]
    for title, crates in ("In the libraries and the command:", in_libraries), ("Only in the command:", in_command):
        lines += [title, "", *(f"  {crate:32} {packages[crate]['license']}" for crate in sorted(crates)), ""]

    crates_by_text = defaultdict(list)
    for crate in sorted(in_libraries | in_command):
        for text in notices(Path(packages[crate]["manifest_path"]).parent, packages[crate]["license"]):
            crates_by_text[text].append(crate)
    for text, names in crates_by_text.items():
        lines += ["=" * 80, *names, "-" * 80, text, ""]
    sys.stdout.buffer.write("\n".join(lines).encode())


if __name__ == "__main__":
    main()
