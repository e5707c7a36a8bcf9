"""`launch.py SECONDS BYTES COMMAND...`: run a command under caps, and print what it used.

A process inherits the peak memory of the one that starts it, so a small one has to do that.
"""

import json
import resource
import signal
import subprocess
import sys
import time


def main(seconds: int, memory: int, command: list[str]) -> None:
    if memory:
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    started = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    # An alarm, because waiting with a timeout polls, and would blur short times.
    signal.signal(signal.SIGALRM, lambda *_: child.kill())
    signal.alarm(seconds)
    output, errors = child.communicate()
    elapsed = time.perf_counter() - started
    signal.alarm(0)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(json.dumps([child.returncode, errors, elapsed, megabytes, output]))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
