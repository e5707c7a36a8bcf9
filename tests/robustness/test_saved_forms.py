"""A model gives one answer, however it was saved."""

import pytest

import topevent

XML = """<opsa-mef>
<define-fault-tree name="t">
<define-gate name="arrêt"><or><event name="{0}"/><event name="b"/></or></define-gate>
<define-basic-event name="{0}"><float value="0.5"/></define-basic-event>
<define-basic-event name="b"><float value="0.25"/></define-basic-event>
</define-fault-tree>
</opsa-mef>
"""
TEXTS = {
    ".xml": XML,
    ".dft": 'toplevel "arrêt";\n"arrêt" or {0} b;\n{0} prob=0.5;\nb prob=0.25;\n',
    ".csv": "name,kind,inputs,law,parameters\narrêt,or,{0} b,,\n"
    "{0},event,,constant,0.5\nb,event,,constant,0.25\n",
}


def check(path, event):
    diagram = topevent.load(path).compile()
    assert (diagram.top, set(diagram.events)) == ("arrêt", {event, "b"})
    assert diagram.probability() == 0.625


@pytest.mark.parametrize("suffix", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_line_ends_and_scripts(tmp_path, suffix, encoding, newline):
    path = tmp_path / f"модель 泵{suffix}"
    path.write_text(TEXTS[suffix].format("насос泵"), encoding=encoding, newline=newline)
    check(path, "насос泵")


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        (".xml", "<opsa-mef>", '<opsa-mef xmlns="urn:open-psa">'),
        (".xml", "<or>", "<or><!-- <event name='c'/> -->"),
        (".xml", '"0.5"', '" 0.5\t"'),
        (".dft", "=0.5", " = 0.5 /* b prob=1; */"),
        (".csv", ",0.5", ", 0.5 "),
    ],
)
def test_what_means_nothing(tmp_path, suffix, old, new):
    path = tmp_path / f"model{suffix}"
    path.write_text(TEXTS[suffix].format("a").replace(old, new), encoding="utf-8")
    check(path, "a")


def test_one_stray_byte_does_not_make_utf8_a_code_page(tmp_path):
    path = tmp_path / "model.xml"
    path.write_bytes(XML.format("été").encode() + b"<!-- \xe9 -->")
    with pytest.raises(topevent.InputError, match="line 8: the file is UTF-8, but"):
        topevent.load(path)


def test_a_declared_legacy_encoding(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text('<?xml version="1.0" encoding="ISO-8859-15"?>' + XML.format("œil"), "latin9")
    check(path, "œil")
