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
