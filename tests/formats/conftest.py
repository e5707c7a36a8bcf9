import shutil
import subprocess

import pytest

import topevent


@pytest.fixture
def read(tmp_path):
    """Load one file for each text, which is put inside <opsa-mef> and starts on line 2."""

    def read(*texts, **options):
        paths = [tmp_path / f"m{i}.xml" for i in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(f"<opsa-mef>\n{text}\n</opsa-mef>", encoding="utf-8")
        return topevent.load(paths, **options)

    return read


@pytest.fixture(scope="session")
def scram():
    """Run SCRAM for exact probabilities."""
    if not shutil.which("scram"):
        pytest.skip("scram is absent: install Debian's package of that name")

    def run(*files):
        options = ["--bdd", "--probability", "true", "--ccf", "true", "-l", "1"]
        return subprocess.run(
            ["scram", *options, *files], capture_output=True, text=True, timeout=120, check=False
        )

    return run
