"""messages.py MOJICONV: Python's email package writes a seeded mbox, and must read the same in it after --mail."""

import email
import email.policy
import mailbox
import random
import subprocess
import sys
import tempfile
from email.headerregistry import Address
from email.message import EmailMessage
from pathlib import Path

WORDS = {
    "iso-2022-jp": ["会議", "のお知らせ", "よろしく"],
    "shift_jis": ["予定表", "ソフト", "です"],
    "euc-jp": ["確認", "してください"],
    "gb2312": ["会议", "的安排", "感谢"],
    "big5": ["會議", "許功蓋", "謝謝"],
    "euc-kr": ["회의", "안내"],
    "koi8-r": ["Привет", "встреча"],
    "iso-8859-1": ["réunion", "Grüße"],
    "utf-8": ["日本", "😀", "naïve"],
}
TRAPS = ["From here", ">From there", "--b0", "--b1--", "-- ", "a=3Db", "end ", "", "long " * 250]
rng = random.Random(1)


def phrase(charset):
    return " ".join(rng.choices([*WORDS[charset], "mail", "1,2", '"x"'], k=rng.randint(1, 6)))


def entity(depth):
    made, charset = EmailMessage(), rng.choice(list(WORDS))
    kind = rng.randrange(6 if depth < 3 else 3)
    if kind < 2:
        cte = rng.choice(["8bit", "base64", "quoted-printable"])
        # Python writes these as they are in its other encodings.
        traps = rng.sample(TRAPS, rng.randint(0, 2)) if cte == "base64" else []
        lines = [phrase(charset), *traps, phrase(charset), ""]
        made.set_content("\n".join(lines), rng.choice(["plain", "html"]), charset, cte, params={"x": "a;b"})
    elif kind == 2:
        made.set_content(rng.randbytes(200), "application", "pdf", filename=phrase(charset) + ".pdf")
    elif kind == 3:
        made.set_content(message(depth + 1))
    else:
        made.make_mixed(f"b{depth}")
        for _ in range(rng.randint(1, 3)):
            made.attach(entity(depth + 1))
    return made


def message(depth):
    made, words = entity(depth), rng.choice(list(WORDS.values()))
    made["Subject"] = " ".join(rng.choices(words, k=3))
    made["From"] = Address(rng.choice(words) + rng.choice(["", ", <x>"]), "list", "example.org")
    return made


def meaning(part):
    """All that a reader shows of an entity."""
    sender = [(it.display_name, it.addr_spec) for it in part["From"].addresses] if "From" in part else None
    shown = [part.get_content_type(), part.get_param("x"), part.get_filename(), part["Subject"], sender]
    if part.is_multipart():
        return [*shown, [meaning(inner) for inner in part.get_payload()]]
    if part.get_content_maintype() != "text":
        return [*shown, part.get_payload()]
    return [*shown, part.get_content().replace("\r\n", "\n")]


def read(path):
    box = mailbox.mbox(path)
    return [box.get_bytes(key) for key in box.iterkeys()]


def mended(value):
    """Python's parser of bytes keeps RFC 6532's UTF-8 as surrogates."""
    if isinstance(value, str):
        return value.encode("utf-8", "surrogateescape").decode()
    return [mended(item) for item in value] if isinstance(value, list | tuple) else value


with tempfile.TemporaryDirectory() as folder:
    before, after = Path(folder, "before"), Path(folder, "after")
    separator = b"From list@example.org Mon Apr  8 09:12:45 2013\n"
    before.write_bytes(b"".join(separator + bytes(message(0)) + b"\n" for _ in range(200)))
    subprocess.run([sys.argv[1], "--mail", "-o", after, before], check=True)
    output = after.read_bytes()
    assert subprocess.check_output([sys.argv[1], "--mail", after]) == output
    assert "=?" not in output.decode() and "*=" not in output.decode()
    assert max(map(len, output.splitlines())) <= 998
    assert len(read(before)) == 200
    for pair in zip(read(before), read(after), strict=True):
        old, new = (email.message_from_bytes(data, policy=email.policy.default) for data in pair)
        assert mended(meaning(old)) == mended(meaning(new)), pair
        for part in new.walk():
            assert not part.defects, pair
            assert part.get_content_maintype() != "text" or part.get_content_charset() == "utf-8", pair
