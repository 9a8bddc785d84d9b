#!/usr/bin/env python3
"""Reads the translations that Debian's packages hold. It downloads the packages, but does not install them.

debian_text.py FOLDER writes text for `make bench-guess`: FOLDER/firefox-LANGUAGE.txt, a message a line, and
FOLDER/code.txt.
"""

import html
import io
import re
import struct
import subprocess
import sys
import tarfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

FIREFOX = """ar az be bg bs ca cs da de el en-gb es-es et eu fa fi fr ga-ie gl he hr hu is it ja ko lt lv mk nb-no nl pl
    pt-pt ro ru sk sl sq sr sv-se th tr uk ur vi zh-cn zh-tw""".split()
# Shell scripts, Perl, Python and C.
CODE = {
    "bash-completion": "/completions/",
    "perl-modules-5.36": r"\.pm$",
    "libpython3.11-stdlib": r"\.py$",
    "libc6-dev": r"\.h$",
}

# Markup, placeholders, and the mark of a menu's shortcut key.
NOT_PROSE = re.compile(r"\([~_&]\w\)|[~_&]|<[^>]*>|\{[^}]*\}|%[\w$.]*|\$\(?[A-Za-z0-9_.]+[|)]?|\\n", re.ASCII)


def files(package: str, pattern: str, cache: Path) -> Iterator[tuple[re.Match[str], bytes]]:
    """The files of a package whose paths match."""
    cache.mkdir(parents=True, exist_ok=True)
    if not any(cache.glob(f"{package}_*.deb")):
        subprocess.run(["apt-get", "download", "-qq", package], cwd=cache, check=True)
    command = ["dpkg-deb", "--fsys-tarfile", str(max(cache.glob(f"{package}_*.deb")))]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as dpkg, tarfile.open(fileobj=dpkg.stdout, mode="r|") as tar:
        for member in tar:
            if member.isfile() and (match := re.search(pattern, member.name)) and (file := tar.extractfile(member)):
                yield match, file.read()


def prose(message: str) -> str:
    return " ".join(NOT_PROSE.sub("", message).split())


def catalogue(data: bytes) -> Iterator[tuple[str, str]]:
    """The English messages of a gettext catalogue, each with its translation."""
    order = "<" if data[0] == 0xDE else ">"
    count, *tables = struct.unpack_from(f"{order}3I", data, 8)
    for index in range(count):
        places = (struct.unpack_from(f"{order}2I", data, table + 8 * index) for table in tables)
        english, translation = (data[at : at + size].decode(errors="replace").split("\0")[0] for size, at in places)
        english = english.rpartition("\x04")[2]
        if english and translation != english:
            yield english, translation


def annotations(data: bytes) -> Iterator[str]:
    """The everyday words that CLDR describes emoji with."""
    for words in re.findall(r"<annotation [^>]*>([^<]*)<", data.decode()):
        yield from html.unescape(words).split(" | ")


def firefox(language: str, cache: Path) -> Iterator[str]:
    for _, pack in files(f"firefox-esr-l10n-{language}", r"\.xpi$", cache):
        archive = zipfile.ZipFile(io.BytesIO(pack))
        for name in sorted(archive.namelist()):
            if name.endswith((".ftl", ".properties")):
                yield from re.findall(r"^[^#=\n]*= *(.+)", archive.read(name).decode(), re.M)


def main(folder: Path) -> None:
    for language in FIREFOX:
        path = folder / f"firefox-{language}.txt"
        if not path.exists():
            messages = dict.fromkeys(map(prose, firefox(language, folder / "packages")))
            path.write_text("".join(f"{message}\n" for message in messages if len(message) > 3), "utf-8")
    if not (path := folder / "code.txt").exists():
        sources = (
            data for package, pattern in CODE.items() for _, data in files(package, pattern, folder / "packages")
        )
        path.write_text("".join(source.decode(errors="ignore") for source in sources), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
