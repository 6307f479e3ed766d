"""The commands that the package carries."""

import os
import signal
import sys
from importlib import resources


def _become(name: str) -> None:
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execv(str(resources.files("escalier") / "bin" / name), [name, *sys.argv[1:]])


def main() -> None:
    _become("escalier")


def check() -> None:
    """In an interpreter of its own, which has not loaded the solver."""
    checker = str(resources.files("escalier") / "bin" / "escalier-check")
    os.execv(sys.executable, [sys.executable, "-I", checker, *sys.argv[1:]])


def msolve() -> None:
    _become("escalier-msolve")


if __name__ == "__main__":
    main()
