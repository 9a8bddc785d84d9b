"""deliver.py MOJICONV: delivers to an mbox in each way that agents do, while the command keeps rewriting it."""

import contextlib
import fcntl
import mailbox
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time

EACH = 40
# The steps before the write, in their order. An agent that opens first holds the old file while it waits.
AGENTS = ["open fcntl", "open dot", "open fcntl dot", "open dot fcntl", "dot open fcntl"]


def deliver(box, agent):
    for number in range(EACH):
        with contextlib.ExitStack() as stack:
            for step in agent.split():
                if step == "open":
                    file = stack.enter_context(open(box, "ab", buffering=0))
                elif step == "fcntl":
                    fcntl.lockf(file, fcntl.LOCK_EX)
                else:
                    while not create(box + ".lock"):
                        time.sleep(0.002)
                    stack.callback(os.remove, box + ".lock")
            file.write(b"From a Mon Apr  8 09:12:45 2013\n")
            time.sleep(0.002)
            file.write(f"Subject: =?latin1?Q?=E9?= {number}\n\nHello\n\n".encode())
        time.sleep(0.01)


def create(path):
    try:
        os.close(os.open(path, os.O_CREAT | os.O_EXCL))
    except FileExistsError:
        return False
    return True


def main(mojiconv):
    for agent in AGENTS:
        with tempfile.TemporaryDirectory() as folder:
            box = os.path.join(folder, "box")
            with open(box, "wb") as file:
                file.write(b"From a Mon Apr  8 09:12:45 2013\nSubject: old\n\nHello\n\n" * 200)
            delivery = multiprocessing.Process(target=deliver, args=(box, agent))
            delivery.start()
            is_last = False
            while not is_last:
                is_last = not delivery.is_alive()
                for arguments in (["-o", box], ["--in-place", "-s"]):
                    subprocess.run([mojiconv, "--mail", *arguments, box], check=True)
            with open(box, encoding="utf-8") as file:
                subjects = [line for line in file if line.startswith("Subject")]
            assert subjects == ["Subject: old\n"] * 200 + [f"Subject: é {number}\n" for number in range(EACH)], agent
            assert len(mailbox.mbox(box)) == 200 + EACH and os.listdir(folder) == ["box"], agent


if __name__ == "__main__":
    main(sys.argv[1])
