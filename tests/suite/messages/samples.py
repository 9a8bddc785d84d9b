"""Seeded mail from Python's email package: sound, and then damaged as senders and attackers damage it."""

import random
from email.headerregistry import Address
from email.message import EmailMessage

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
rng = random.Random()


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
    made["From"] = Address(rng.choice(["", "."]) + rng.choice(words) + rng.choice(["", ", <x>"]), "list", "example.org")
    return made


LINES = [
    b"=?utf-8?q?Bcc?=: evil@x",
    b"=?utf-8?q?--b0?=",
    b"To: =?utf-8?q?=2ENET?= <a@x.org>, =?utf-8?q?b=40y=2C?= <c@x.org>",
    b"Cc: caf\xe9 <d@x.org> (=?utf-8?q?=29_e=40x?=)",
    b"Content-Type: multipart/mixed; boundary=b1",
    b'Content-Type: multipart/mixed; boundary="=?utf-8?q?b0?="',
    b"Content-Type: text/plain; name==?utf-8?Q?a=C3=A9?= charset=KOI8-R",
    b"Content-Type: message/rfc822",
    b"Content-Disposition: inline; filename=a",
    b"Content-Transfer-Encoding: quoted-printable",
    b"Content-Transfer-Encoding: base64",
    b"--b0",
    b"--b1--",
    b"=2D-b0",
    b"From here",
    b"\x1b$B2q5D\x1b(B",
    b" folded",
    b"",
]
MARKS = [b'"', b";", b":", b"(", b"\\", b"=", b" ", b"\r", b"\n", b"\xe9", b"\x1b(B", b"=?utf-8?q?=3B?=", b""]


def damaged(mail):
    lines = mail.split(b"\n")
    for _ in range(rng.randint(1, 3)):
        # Most lines are base64, where damage says little.
        at = rng.choice([at for at, line in enumerate(lines) if len(line) != 76])
        kind, column = rng.randrange(4), rng.randint(0, len(lines[at]))
        if kind == 0:
            lines[at] = lines[at][:column] + rng.choice(MARKS) + lines[at][column + rng.randint(0, 1) :]
        elif kind == 1:
            lines[at : at + 1] = rng.choice([[], [lines[at]] * 2])
        else:
            lines[at : at + kind - 2] = [rng.choice(LINES)]
    return b"\n".join(lines)
