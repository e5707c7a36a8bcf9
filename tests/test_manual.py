"""The manual is true: its examples run, its links and paths exist, and its references are complete.

A page's examples run in turn, in one folder that holds the bundled models, and its Python blocks
share their names. In a `$ topevent` example, a line of `...` stands for any lines; one with no
output shown must only succeed. A block that opens with "csv NAME" is saved as that file.

A line "::: NAME" in python.md stands for that name's docstring, and for those of its members.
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
ENTRY = re.compile(r"^::: (\S+)\n((?:(?!:::|#).*\n)*)", re.MULTILINE)
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (topevent, topevent.fmea, topevent.orderings)
    for name in module.__all__
}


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


def described(thing):
    """Its own docstring: not one that it inherits, nor the signature that Python puts for none."""
    text = inspect.cleandoc(thing.__doc__ or "")
    return text if text.partition("\n\n")[0].endswith(".") else ""


def unexplained(function, text):
    """The arguments that a text neither lists nor names between backticks."""
    named = code_words(text) | set(re.findall(r"^    \**(\w+): \S", text, re.MULTILINE))
    return set(inspect.signature(function).parameters) - named - {"self"}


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


def test_examples_of_every_kind_are_found():
    kinds = {kind for page in PAGES for kind, _, _ in examples(page)}
    assert kinds == {"python", "command", "file"}


def test_the_tutorial_and_every_guide_have_a_command_that_runs():
    nav = (ROOT / "mkdocs.yml").read_text(encoding="utf-8")
    names = re.findall(r"\S+\.md", nav.split("- Tutorial:")[1].split("- Reference:")[0])
    kinds = {name: {kind for kind, _, _ in examples(ROOT / "docs" / name)} for name in names}
    assert len(kinds) >= 8
    assert [name for name in names if "command" not in kinds[name]] == []


def test_the_readme_is_short_and_has_the_commands_that_ci_runs():
    lines = PAGES[0].read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 72
    report, tests = (line for line in lines if line.startswith("python3 -m venv "))
    assert re.search(r"pip install \. .*topevent report", report)
    assert tests.endswith("pytest")


@pytest.mark.parametrize(
    ("file", "form"),
    [("README.md", "(docs/{})"), ("docs/index.md", "({})"), ("mkdocs.yml", ": {}\n")],
)
def test_every_page_is_listed(file, form):
    text = (ROOT / file).read_text(encoding="utf-8")
    others = [page.name for page in PAGES[1:] if page != ROOT / file]
    assert [name for name in others if form.format(name) not in text] == []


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


def test_the_python_reference_lists_each_public_name_once():
    assert sorted(name for name, _ in ENTRY.findall(manual("python.md"))) == sorted(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_and_its_arguments_are_described(name):
    thing = PUBLIC[name]
    if isinstance(thing, tuple):  # A constant has no docstring at run time, so its module names it.
        module, _, constant = name.rpartition(".")
        assert constant in code_words(described(PUBLIC[module]))
        return
    assert described(thing)
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        text = described(thing) + dict(ENTRY.findall(manual("python.md")))[name]
        assert {x for x in unexplained(thing, text) if not x.startswith("_")} == set()


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isclass(PUBLIC[name])])
def test_every_member_and_its_arguments_are_described(name):
    kind = PUBLIC[name]
    ours = [base for base in kind.__mro__ if base.__module__.startswith("topevent")]
    fields = {x for base in ours for x in inspect.get_annotations(base) if not x.startswith("_")}
    listed = described(kind).partition("\nAttributes:\n")[2]
    assert set(re.findall(r"^    (\w+): \S", listed, re.MULTILINE)) == fields
    for member in {x for base in ours for x in vars(base) if not x.startswith("_")} - fields:
        thing = getattr(kind, member)
        assert described(thing), member
        assert not callable(thing) or unexplained(thing, described(thing)) == set(), member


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
