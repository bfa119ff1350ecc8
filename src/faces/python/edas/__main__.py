"""The `edas` command."""
import os
import signal
import sys

from edas import _core


def main() -> None:
    # Python's own handlers would hold back Ctrl-C, and a closed pipe, until the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # The command that goes on with an interrupted run must be one that a shell can start.
    program = "edas" if __name__ == "__main__" else sys.argv[0]
    sys.exit(_core.command_line([os.fsencode(word) for word in [program, *sys.argv[1:]]]))


if __name__ == "__main__":
    main()
