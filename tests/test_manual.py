"""Every example in the README and the docs runs, and prints what the page shows.

A page's examples run in turn, in one folder that holds the bundled models, and its Python blocks
share their names. In a `$ topevent` example, a line of `...` stands for any lines; one with no
output shown must only succeed.
"""

import re
import shlex
from pathlib import Path

import pytest

from topevent.cli import _run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ topevent ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def examples(page):
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        if block[1] == "python":
            yield "python", "\n" * text.count("\n", 0, block.start(2)) + block[2], ""
        else:
            yield from (("command", *found) for found in COMMAND.findall(block[2]))


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_examples(page, tmp_path, monkeypatch, capsys, request):
    folder = tmp_path / "work"
    folder.mkdir()
    monkeypatch.chdir(folder)
    for model in (ROOT / "python" / "topevent" / "examples").iterdir():
        if model.is_file() and model.suffix != ".py":
            (folder / model.name).write_bytes(model.read_bytes())
    if any("../shared" in source for _, source, _ in examples(page)):
        (tmp_path / "shared").symlink_to(request.getfixturevalue("shared").resolve())
    names = {"__name__": "manual"}
    for kind, source, shown in examples(page):
        if kind == "python":
            exec(compile(source, page, "exec"), names)
            continue
        capsys.readouterr()
        status = _run(shlex.split(source.replace("\\\n", " "), comments=True))
        out, err = capsys.readouterr()
        assert status == 0, f"topevent {source}: {err}"
        lines = shown.splitlines(keepends=True)
        pattern = "".join(r"(?:.*\n)*" if x.strip() == "..." else re.escape(x) for x in lines)
        assert not shown or re.fullmatch(pattern, out), f"topevent {source} prints:\n{out}"


def test_the_readme_has_examples_of_both_kinds():
    assert {kind for kind, _, _ in examples(PAGES[0])} == {"python", "command"}


def test_the_readme_lists_every_page():
    text = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text] == []
