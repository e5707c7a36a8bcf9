"""What is past a limit in docs/methods.md is refused at once, in little memory."""

import os
import threading
import zipfile

import pytest

import topevent
from topevent import fmea, orderings
from topevent._base import input as _input

GALILEO = "toplevel t; t or a b; a prob=0.5; b prob=0.5;"
TREE = '<define-gate name="top"><or><event name="a"/><event name="b"/></or></define-gate>'
HALF = '<float value="0.5"/>'


def model(a=HALF, more="", head=""):
    return (
        f'{head}<opsa-mef><define-fault-tree name="t">{TREE}'
        f'<define-basic-event name="a">{a}</define-basic-event>'
        f'<define-basic-event name="b">{HALF}</define-basic-event>'
        f"</define-fault-tree>{more}</opsa-mef>"
    )


def parameters(*bodies):
    listed = (f'<define-parameter name="p{i}">{b}</define-parameter>' for i, b in enumerate(bodies))
    return f"<model-data>{''.join(listed)}</model-data>"


def group(size):
    members = "".join(f'<basic-event name="m{i}"/>' for i in range(size))
    return (
        f'<define-CCF-group name="g" model="MGL"><members>{members}</members>'
        f"<distribution>{HALF}</distribution>"
        f"<factors>{f'<factor>{HALF}</factor>' * (size - 1)}</factors></define-CCF-group>"
    )


def forks(count):
    """An event tree of 2**count paths."""
    branches = "".join(
        f'<define-branch name="b{i}"><fork functional-event="f{i}">'
        + "".join(f'<path state="{s}"><branch name="b{i + 1}"/></path>' for s in "xy")
        + "</fork></define-branch>"
        for i in range(count)
    )
    return (
        '<define-initiating-event name="i" event-tree="e"/><define-event-tree name="e">'
        + "".join(f'<define-functional-event name="f{i}"/>' for i in range(count))
        + f'<define-sequence name="s"/>{branches}<define-branch name="b{count}">'
        '<sequence name="s"/></define-branch>'
        '<initial-state><branch name="b0"/></initial-state></define-event-tree>'
    )


LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
P0, P1 = '<parameter name="p0"/>', '<parameter name="p1"/>'
MODELS = {
    "entity 'e0'": lambda: model(
        "<label>&e12;</label>", head=f'<!DOCTYPE opsa-mef [<!ENTITY e0 "ha">{LAUGHS}]>'
    ),
    "p0 -> p1 -> p0": lambda: model(P0, parameters(P1, P0)),
    "'punycode' is not known": lambda: '<?xml version="1.0" encoding="punycode"?>-' + "a" * 10**6,
    "10,000": lambda: model(more=group(60)),
    "paths": lambda: model(more=forks(60)),
    "200,000 deep": lambda: model("<neg>" * 3_000_000),
    "5,000,001 statements": lambda: GALILEO + ";" * 4_999_997,
    "5,000,003 cells": lambda: "name,kind,inputs" + "," * 5_000_000,
    "5,000,001 lines": lambda: "name,kind,inputs" + "\n" * 5_000_001,
}


@pytest.mark.parametrize("cause", MODELS)
def test_a_model_that_would_blow_up(capped, tmp_path, cause):
    (tmp_path / "model").write_text(MODELS[cause]())
    status, message = capped("analyze", "model")
    assert status in (2, 3)
    assert cause in message


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("analyze /dev/zero", "larger than 500.0 MB"),
        ("analyze model.xml --times 0:1:1e12", "20,000,000"),
        ("analyze model.xml --uncertainty 999999999", "memory limit"),
        ("orderings model.xml --shuffles 999999999", "10,000"),
    ],
)
def test_an_absurd_request(capped, tmp_path, words, cause):
    deviate = f'<uniform-deviate><float value="0"/>{HALF}</uniform-deviate>'
    (tmp_path / "model.xml").write_text(model(deviate))
    status, message = capped(*words.split())
    assert status in (2, 3)
    assert cause in message


def test_a_workbook_that_unpacks_to_gigabytes(capped, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = 3_000_000_000
    status, message = capped("fmea", "a.xlsx", "--method", "rpn")
    assert status == 2
    assert "unpacks to 3.0 GB" in message


@pytest.mark.parametrize(
    "read",
    [
        topevent.load,
        topevent.read_curves,
        fmea.rpn,
        orderings.load_order,
        lambda path: fmea.cpn([{"item": "a", "failure_rate": 1, "cost": 1}], site=path),
    ],
)
def test_every_reader_refuses_a_huge_file_unread(tmp_path, read):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(_input.MAX_BYTES + 1)
    with pytest.raises(topevent.InputError, match="huge is larger than"):
        read(tmp_path / "huge")


def test_too_many_definitions(tmp_path, monkeypatch):
    monkeypatch.setattr(_input, "MAX_RECORDS", 3)
    (tmp_path / "model").write_text(model())
    with pytest.raises(topevent.InputError, match="4 definitions, over the limit of 3"):
        topevent.load(tmp_path / "model")


def test_a_named_pipe_is_read_only_if_it_has_a_writer(tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_text, args=[GALILEO], daemon=True)
    writer.start()
    assert topevent.load(pipe).compile().probability() == 0.75
    writer.join()
    monkeypatch.setattr(_input, "WAIT_SECONDS", 0.01)
    with pytest.raises(topevent.InputError, match="nothing was written to this pipe"):
        topevent.load(pipe)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (model("&x;", head='<!DOCTYPE opsa-mef [<!ENTITY x SYSTEM "other">]>'), "entity 'x'"),
        (model(head='<!DOCTYPE opsa-mef [<!ENTITY % x SYSTEM "other">%x;]>'), "entity 'x'"),
        (model('<float value="&half;"/>', head='<!DOCTYPE opsa-mef SYSTEM "other">'), "'half'"),
        (model(more='<include file="../other"/>'), "own folder"),
        (model(more='<xi:include xmlns:xi="xinclude" href="../other"/>'), "own folder"),
        (model(more='<define-extern-library name="x" path="other"/>'), "extern"),
    ],
    ids=["entity", "parameter entity", "DTD", "include", "xinclude", "library"],
)
def test_a_model_cannot_name_another_file(tmp_path, monkeypatch, text, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other").write_text('<!ENTITY half "0.5">')
    (tmp_path / "model").write_text(text)
    with pytest.raises(topevent.InputError, match=cause):
        topevent.load("model")
