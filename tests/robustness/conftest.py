import os
import resource
import subprocess
import sys

import pytest


@pytest.fixture
def capped(tmp_path):
    """Run a command in 1 GB and 10 s of processor time, and give its status and messages."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    def run(*words):
        if "asan" in os.environ.get("LD_PRELOAD", ""):
            pytest.skip("the address sanitizer reserves more than the cap")
        done = subprocess.run(
            [sys.executable, "-m", "topevent", *map(str, words)],
            cwd=tmp_path,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            preexec_fn=cap,
            capture_output=True,
            text=True,
            timeout=60,
        )
        return done.returncode, done.stderr

    return run
