"""Types lines into a real shell, and prints each as Tab leaves it: press_tab.py SHELL SETUP LINE..."""
import os
import pty
import re
import signal
import sys

shell, setup, *lines = sys.argv[1:]
signal.alarm(60)
child, terminal = pty.fork()
if child == 0:
    os.environ.update(TERM="dumb", HISTFILE="", INPUTRC="/dev/null", EDITOR="", VISUAL="")
    os.execvp(shell, [shell, "--norc" if shell == "bash" else "-f"])


def type_until(keys, pattern):
    os.write(terminal, keys.encode())
    seen = b""
    while not (found := re.search(pattern.encode(), seen)):
        seen += os.read(terminal, 4096)
    return found[1].decode()


# `show` answers in the prompt, as keys typed before that is back would miss the line editor.
type_until(f'{setup}; show() {{ PS1="<""<$*>""> "; }}; show ready\n', "<<(ready)>>")
for number, line in enumerate(lines):
    print(type_until(f"{line}\t\x01show {number} \n", f"<<{number} (.*?)>>"))
os.close(terminal)
os.waitpid(child, 0)
