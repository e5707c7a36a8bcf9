"""The manual is true: its examples run, its links and paths exist, and its references are complete.

A page's examples run in turn, in one folder that holds the bundled models, and its Python blocks
share their names. In a `$ topevent` example, a line of `...` stands for any lines; one with no
output shown must only succeed. A block that opens with "csv NAME" is saved as that file.
"""

import argparse
import inspect
import re
import shlex
import textwrap
from pathlib import Path

import pytest

import topevent
from topevent.cli import _run
from topevent.cli._main import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^( *)```(\w*) ?(\S*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ topevent ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def examples(page):
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        _, language, file, body = block.groups()
        body = textwrap.dedent(body) if block[1] else body
        if file:
            yield "file", body, file
        elif language == "python":
            yield "python", "\n" * text.count("\n", 0, block.start(4)) + body, ""
        else:
            yield from (("command", *found) for found in COMMAND.findall(body))


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The anchors of a page's headings, as GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def code_words(text):
    """Every name and option that stands in a block or between backticks."""
    code = [block[4] for block in BLOCK.finditer(text)]
    code += re.findall(r"`([^`]+)`", BLOCK.sub("", text))
    return set(re.findall(r"--[\w-]+|\w+", " ".join(code)))


def manual(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def help_of(command, capsys):
    assert _run([*command.split(), "--help"]) == 0
    return capsys.readouterr().out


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
        if kind == "file":
            Path(shown).write_text(source, encoding="utf-8")
            continue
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


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_source_paths_exist(page):
    paths = re.findall(r"`((?:python|cpp|tests|benchmarks|\.ci)/[\w./-]*)`", prose(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_architecture_names_what_its_files_hold():
    places = re.findall(r"`(\w+)`\s+in\s+`(\S+\.(?:py|[ch]pp))`", manual("architecture.md"))
    assert len(places) >= 8
    missing = [x for x in places if x[0] not in (ROOT / x[1]).read_text(encoding="utf-8")]
    assert missing == []


@pytest.mark.parametrize("module", [topevent, topevent.fmea, topevent.orderings])
def test_every_public_name_is_described(module):
    index = manual("python.md").split(f"| In `{module.__name__}` |")[1].split("\n\n")[0]
    assert set(module.__all__) - code_words(index) <= {"fmea", "orderings"}  # with tables below
    words = set().union(*(code_words(page.read_text(encoding="utf-8")) for page in PAGES))
    members = {
        (name, member)
        for name in module.__all__
        if inspect.isclass(kind := getattr(module, name)) and not issubclass(kind, Exception)
        for member in {*dir(kind), *inspect.get_annotations(kind)} - set(dir(tuple))
    }
    assert {x for x in members if not x[1].startswith("_") and x[1] not in words} == set()


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_reference(command, capsys):
    sections = dict(part.split("\n", 1) for part in manual("commands.md").split("\n## "))
    listed = code_words(sections["Shared options"] + sections[command])
    options = set(re.findall(r"^  (?:-\w.*?, )?(--[\w-]+)", help_of(command, capsys), re.MULTILINE))
    assert options - listed == {"--help"}


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_examples_that_parse(command, capsys, monkeypatch):
    lines = help_of(command, capsys).split("\nexamples:\n")[1].splitlines()
    assert any(line.startswith(f"  topevent {command}") for line in lines)
    parse = argparse.ArgumentParser.parse_intermixed_args

    def parse_and_stop(parser, arguments):  # the examples name the reader's own files
        parse(parser, arguments)
        parser.exit()

    monkeypatch.setattr(argparse.ArgumentParser, "parse_intermixed_args", parse_and_stop)
    for line in lines:
        assert _run(shlex.split(line.split("|")[0])[1:]) == 0, line
