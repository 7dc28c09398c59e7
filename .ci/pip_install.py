"""Runs `pip install` for the Makefile, and prints a line every ten seconds so that nobody takes it for stuck.

pip itself says nothing while it unpacks and compiles the libraries, which can take minutes.
"""

import subprocess
import sys
import time


def install(arguments: list[str]) -> int:
    """Run pip with these arguments, and return its exit status. It prints only its warnings and errors."""
    started = time.monotonic()
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]
    with subprocess.Popen(command) as pip:
        while True:
            try:
                return pip.wait(timeout=10)
            except subprocess.TimeoutExpired:
                print(f"  Still installing, {time.monotonic() - started:.0f} s so far.", flush=True)


if __name__ == "__main__":
    sys.exit(install(sys.argv[1:]))
