"""Files as people save them, and paths as people give them."""

import gc

import pytest

import topevent as te

MODEL = """<opsa-mef>
<define-fault-tree name="FT">
<define-gate name="top"><label>R&amp;D</label><basic-event name="NAME"/></define-gate>
<define-basic-event name="NAME"><!-- &remark; --><float value="0.1"/></define-basic-event>
</define-fault-tree>
</opsa-mef>
"""


@pytest.fixture
def load(tmp_path):
    def load(data, name="modèle.xml"):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return te.load(tmp_path / name)

    return load


@pytest.mark.parametrize(
    ("encoding", "declared", "name"),
    [
        ("utf-8", "UTF-8", "泵é"),
        ("utf-8", "UTF-16", "泵é"),
        ("utf-8-sig", "UTF-8", "泵é"),
        ("utf-16", "UTF-16", "泵é"),
        ("utf-16", "UTF-8", "泵é"),
        ("utf-16-be", "UTF-16", "泵é"),
        ("utf-32", "UTF-32", "泵é"),
        ("latin-1", "ISO-8859-1", "é"),
        ("cp1251", "windows-1251", "насос"),
        ("shift_jis", "Shift_JIS", "ポンプ"),
        ("gb18030", "GB18030", "泵"),
    ],
)
def test_encodings(load, encoding, declared, name):
    text = f"<?xml version='1.0' encoding='{declared}'?>\n" + MODEL.replace("NAME", name)
    assert load(text.replace("\n", "\r\n").encode(encoding)).laws == {name: te.Constant(0.1)}


def test_an_undeclared_code_page_warns(load):
    with pytest.warns(te.InputWarning, match="line 3: .*Windows-1252"):
        assert load(MODEL.replace("NAME", "é").encode("cp1252")).events == ("é",)


@pytest.mark.parametrize(
    "text",
    [
        MODEL.replace("<opsa-mef>", '<opsa-mef xmlns="urn:mef" xmlns:xsi="urn:x" xsi:a="b">'),
        '\n\n<?xml version="1.0"?>' + MODEL,
        "<!DOCTYPE opsa-mef>" + MODEL,
        '<!DOCTYPE opsa-mef SYSTEM "absent.dtd">' + MODEL,
    ],
)
def test_harmless_variants(load, text):
    model = load(text, "model.txt")
    assert (model.events, model.labels) == (("NAME",), {"top": "R&D"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE x [\n<!ENTITY p "0.1">]>' + MODEL, "line 2: the DTD entity 'p'"),
        ('<!DOCTYPE x [<!ENTITY p SYSTEM "absent.txt">]>' + MODEL, "line 1: the DTD entity 'p'"),
        ('<!DOCTYPE x SYSTEM "absent.dtd">' + MODEL.replace("0.1", "0.1&e;"), "line 4: .*'e'"),
        ('<?xml version="1.0" encoding="klingon"?>' + MODEL, "'klingon' is not known"),
        ("\n\n" + MODEL.replace("0.1", "2"), "line 6: basic event"),
        (MODEL[:-12], "<opsa-mef> from line 1 is not closed"),
        ("<html>Not found</html>", "starts with <html>, not <opsa-mef>"),
        ("<opsa-mef/>", "no gate is defined"),
        ("", "empty"),
        (b"\x81\x00\x02", "line 1: the text is not valid"),
    ],
)
def test_bad_files(load, text, message):
    with pytest.raises(te.InputError, match=message):
        load(text)
    assert gc.isenabled()


def test_paths(tmp_path, load):
    path = tmp_path / "pumps.xml"
    path.write_text(MODEL)
    assert te.load(str(path), mission_time=24).mission_time == 24
    assert te.load(tmp_path.glob("*.xml")).roots == ("top",)
    for paths, message in [
        ([tmp_path / "pump.xml"], "no such file. Did you mean 'pumps.xml'"),
        ([tmp_path], "folder"),
        ([path, path], "given twice"),
        ([MODEL], "not their text"),
        ([3], "paths of files"),
        ([], "at least one"),
    ]:
        with pytest.raises(te.InputError, match=message):
            te.load(*paths)
    with pytest.raises(te.InputError, match="not a model in a known format"):
        load("a note on pumps", "note.md")
