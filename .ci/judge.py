"""judge.py JUDGE LIBRARY: runs every check of the judge, and fails unless it objects to exactly what it should.

Its `tables` check wants two answers of the peers that are plain bugs (docs/dialects.md has the reasons).
"""

import re
import subprocess
import sys

EXPECTED = [
    r"gnu tables: ISO-2022-JP-2: 32 missing \['e 0080 1b2e411b4e00 c280', .*\], 0 extra \[\]",
    r"gnu tables: HZ: 1 missing \['e 007E 7e !'\], 1 extra \['e 007E 7e7e 7e'\]",
    r"glibc tables: ISO-2022-JP-2: 32 missing \['0080', '0081'\], 0 extra \[\]",
]


def main(judge: str, library: str) -> int:
    command = [sys.executable, judge, library]
    others = subprocess.run([*command, "rfc", "contract", "dialect", "lenient", "names", "calls"], check=False)
    tables = subprocess.run([*command, "tables", "--show", "999"], check=False, stdout=subprocess.PIPE, text=True)
    print(tables.stdout, end="")
    objections = tables.stdout.splitlines()[:-1]
    as_expected = len(objections) == len(EXPECTED) and all(map(re.fullmatch, EXPECTED, objections))
    return 0 if others.returncode == 0 and as_expected else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
