"""Types lines into a real shell, and prints each as Tab leaves it: press_tab.py SHELL SETUP LINE..."""

import os
import pty
import re
import signal
import sys


def type_until(terminal: int, keys: str, pattern: str) -> str:
    """Returns the pattern's first group."""
    os.write(terminal, keys.encode())
    seen = b""
    while not (found := re.search(pattern.encode(), seen)):
        seen += os.read(terminal, 4096)
    return found[1].decode()


def main(shell: str, setup: str, *lines: str) -> None:
    signal.alarm(60)
    child, terminal = pty.fork()
    if child == 0:
        os.environ.update(TERM="dumb", HISTFILE="", INPUTRC="/dev/null", EDITOR="", VISUAL="")
        os.execvp(shell, [shell, "--norc" if shell == "bash" else "-f"])
    # `show` answers in the prompt, as keys typed before that is back would miss the line editor.
    type_until(terminal, f'{setup}; show() {{ PS1="<""<$*>""> "; }}; show ready\n', "<<(ready)>>")
    for number, line in enumerate(lines):
        # Tab, then Ctrl-A to put `show` before the line.
        print(type_until(terminal, f"{line}\t\x01show {number} \n", f"<<{number} (.*?)>>"))
    os.close(terminal)
    os.waitpid(child, 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
