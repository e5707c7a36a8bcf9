"""A workbook's cell is read as it shows: formats, fonts, flaws and merges, in each file format."""

import re
import zipfile

import pytest
import xlsxwriter
import xlwt

from topevent import InputError, InputWarning
from topevent._sheets import read
from topevent._sheets.numbers import readings

COLUMNS = {"item": [], "value": [], "rating": [], "effect": []}
XLSX_FONTS = {"": {}, "^": {"font_script": 1}, "_": {"font_script": 2}, "~": {"font_strikeout": 1}}
XLS_FONTS = {
    "": "",
    "^": "escapement superscript",
    "_": "escapement subscript",
    "~": "struck_out on",
}
ODS_FONTS = {
    "": 'style:text-position="0% 100%"',
    "^": 'style:text-position="super 58%"',
    "_": 'style:text-position="-33% 58%"',
    "~": 'style:text-line-through-style="solid"',
}
ODS_FORMATS = {
    "0%": '<number:percentage-style style:name="N"><number:number/></number:percentage-style>',
    '0"%"': '<number:number-style style:name="N"><number:number/><number:text>%</number:text>'
    "</number:number-style>",
}


def runs(marked):
    """In "10|^5", bars part the runs, and a first ^, _ or ~ raises, lowers or strikes one."""
    return [(r[0], r[1:]) if r[0] in "^_~" else ("", r) for r in marked.split("|")]


def xlsx(path, value, code="General", font="", header="Value", **options):
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Item", header])
        sheet.write(1, 0, "a")
        if isinstance(value, str):
            parts = [x for f, t in runs(value) for x in (book.add_format(XLSX_FONTS[f]), t)]
            sheet.write_rich_string(1, 1, *parts)
        else:
            sheet.write(1, 1, value, book.add_format({"num_format": code, **XLSX_FONTS[font]}))
    return path


def inline(path, value):
    return xlsx(path, value, constant_memory=True)


def xls(path, value, code="General", font="", header="Value"):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for place, cell in {(0, 0): "Item", (0, 1): header, (1, 0): "a"}.items():
        sheet.write(*place, cell)
    if isinstance(value, str):
        sheet.write_rich_text(1, 1, [(t, xlwt.easyfont(XLS_FONTS[f])) for f, t in runs(value)])
    else:
        sheet.write(1, 1, value, xlwt.easyxf(font and f"font: {XLS_FONTS[font]}", code))
    book.save(path)
    return path


def string(text):
    paragraph = f"<text:p>{text}</text:p>"
    return f'<table:table-cell office:value-type="string">{paragraph}</table:table-cell>'


def ods_of(path, cells, styles="", columns="", header="Value", row=""):
    names = ("office", "table", "text", "style", "number")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>{styles}"
            "</office:automatic-styles><office:body><office:spreadsheet>"
            '<table:table table:name="A">'
            f"{columns}<table:table-row>{string('Item')}{string(header)}</table:table-row>"
            f"<table:table-row{row}>{string('a')}{cells}</table:table-row>"
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_style(name, family, font, more=""):
    return (
        f'<style:style style:name="{name}" style:family="{family}"{more}>'
        f"<style:text-properties {ODS_FONTS[font]}/></style:style>"
    )


def ods(path, value, code="General", font="", header="Value"):
    styles = "".join(ods_style(f"T{f}", "text", f) for f in ODS_FONTS) + ODS_FORMATS.get(code, "")
    styles += ods_style("parent", "table-cell", font, ' style:data-style-name="N"')
    styles += '<style:style style:name="c" style:family="table-cell"'
    styles += ' style:parent-style-name="parent"/>'
    if isinstance(value, str):
        spans = (f'<text:span text:style-name="T{f}">{t}</text:span>' for f, t in runs(value))
        cell = string("".join(spans))
    else:
        cell = ods_number(value, ' table:style-name="c"')
    return ods_of(path, cell, styles, header=header)


def ods_number(value, more="", kind="float"):
    return f'<table:table-cell{more} office:value-type="{kind}" office:value="{value}"/>'


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part].decode()).encode()
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in {**parts, part: changed}.items():
            archive.writestr(name, data)
    return path


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "book")


def value(path):
    return read(path, COLUMNS).numbers("value", optional=True)[0]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
@pytest.mark.parametrize(
    ("stored", "code", "shown", "bare", "in_percent"),
    [
        (0.9, "0%", "90%", 0.9, 0.9),
        (2, "0%", "200%", 2, 2),
        (0.7, '0"%"', "0.7%", 0.007, 0.007),
        (0.5, "General", "0.5", 0.5, 0.005),
    ],
)
def test_percentages(path, write, stored, code, shown, bare, in_percent):
    assert read(write(path, stored, code), COLUMNS).texts("value") == [shown]
    assert value(path) == bare
    assert value(write(path, stored, code, header="Value (%)")) == in_percent


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize(
    ("stored", "code", "shown"),
    [
        (0.125, "0.00%", "12.5%"),
        (0.125, "[Blue]#,##0.0\\ %", "12.5%"),
        (5, "0\\%", "5%"),
        (5, "0_%", "5"),
        (5, '0" h; or so"', "5"),
        (-0.5, "0.0;-0%", "-50%"),
        (0.5, "0.0;-0%", "0.5"),
        (0.005, "[<0.01]0.0%;0.00", "0.5%"),
        (0.5, "[<0.01]0.0%;0.00", "0.5"),
        (2.5, '0.0"E-6"', "2.5E-6"),
        (2.5, "0.0E-00", "2.5"),
        (50, '0" FIT"', "50 FIT"),
    ],
)
def test_custom_formats(path, write, stored, code, shown):
    assert read(write(path, stored, code), COLUMNS).texts("value") == [shown]


def test_ods_percentages_by_type_row_and_column(path):
    style = '<style:style style:name="c" style:family="table-cell" style:data-style-name="N"/>'
    given = {"styles": style + ODS_FORMATS["0%"], "header": "Value (%)"}
    default = ' table:default-cell-style-name="c"'
    plain, styled = "<table:table-column/>", f"<table:table-column{default}/>"
    assert value(ods_of(path, ods_number(0.5, kind="percentage"), **given)) == 0.5
    assert value(ods_of(path, ods_number(0.5), row=default, **given)) == 0.5
    assert value(ods_of(path, ods_number(0.5), columns=plain + styled, **given)) == 0.5
    twice = ods_number(0.5, ' table:number-columns-repeated="2"')
    sheet = read(ods_of(path, twice, columns=2 * plain + styled, **given), COLUMNS)
    assert (sheet.texts("value"), sheet.texts("column C")) == (["0.5"], ["50%"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<sheetData>", '<cols><col min="2" max="9" style="1"/></cols><sheetData>'),
        ('<row r="2"', '<row r="2" s="1" customFormat="1"'),
    ],
)
def test_xlsx_percent_format_of_a_row_or_column_alone(path, old, new):
    def change(xml):
        return xml.replace(' s="1"', "").replace(old, new)

    assert value(rewritten(xlsx(path, 0.5, "0%"), change)) == 0.5
    with pytest.raises(InputError, match=r"cell B2.* as 0\.5 or as 50%"):
        value(rewritten(xlsx(path, 0.5, "0%", header="Value (%)"), change))


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r'( r="\w+")( s="\d+")', r"\2\1", xml).replace('"', "'"),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    ],
)
def test_xlsx_as_other_programs_spell_it(path, change):
    assert value(rewritten(xlsx(path, 0.5, "0%", header="Value (%)"), change)) == 0.5


@pytest.mark.parametrize("write", [xlsx, inline, xls, ods])
def test_raised_and_lowered_text(path, write):
    assert value(write(path, "10|^5")) == 100_000
    assert value(write(path, "2.5×10|^-6")) == 2.5e-6
    assert read(write(path, "λ=10|^−3| k=1"), COLUMNS).texts("value") == ["λ=10⁻³ k=1"]
    assert read(write(path, "CO|_2"), COLUMNS).texts("value") == ["CO2"]
    for marked in "5|^2", "10|^2.5", "^1|5", "10|_2", "10|^5|0":
        with pytest.raises(InputError, match=r"cell B2.*not a number"):
            value(write(path, marked))


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_struck_text(path, write):
    with pytest.warns(InputWarning, match="struck-through text in 'B2'"):
        assert value(write(path, "~8|4")) == 4
    for struck in {"value": 7, "font": "~"}, {"value": "~7|~0"}:
        sheet = read(write(path, **struck), COLUMNS)
        assert sheet.texts("item") == ["a"]
        with pytest.raises(InputError, match=r"cell B2.*struck through"):
            sheet.texts("value")


def test_xls_strings_over_many_records(path):
    book = xlwt.Workbook()
    sheet, raised = book.add_sheet("A"), xlwt.easyfont("escapement superscript")
    sheet.write(0, 0, "Item"), sheet.write(0, 1, "Value")
    for row in range(1, 200):
        sheet.write(row, 0, "xλ"[row % 2] * 37 * row)
        sheet.write_rich_text(row, 1, [f"{row}x10", ("2", raised)])
    book.save(path)
    assert read(path, COLUMNS).numbers("value").tolist() == list(range(100, 20_000, 100))


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        (string("a<text:line-break/>b"), "a\nb"),
        (string("a</text:p><text:p>b<text:tab/>c"), "a\nb\tc"),
        ("<table:table-cell><text:p>no type</text:p></table:table-cell>", "no type"),
        ('<table:table-cell table:formula="of:=A9"><text:p/></table:table-cell>', ""),
    ],
)
def test_ods_texts(path, cell, shown):
    assert read(ods_of(path, cell), COLUMNS).texts("value") == [shown]


@pytest.mark.parametrize(
    ("kind", "shown", "message"),
    [
        ('"float" office:value="0"', "<text:p>#DIV/0!</text:p>", "#DIV/0!"),
        ('"float" office:value="0"', "<text:p>Err:502</text:p>", "Err:502"),
        ('"string" office:string-value=""', "<text:p>#WERT!</text:p>", "#WERT!"),
        ('"float" office:value="0"', "", "no saved value"),
    ],
)
def test_ods_formulas_with_no_result(path, kind, shown, message):
    cell = f'<table:table-cell table:formula="of:=A9" office:value-type={kind}>{shown}'
    with pytest.raises(InputError, match=f"cell B2.*{message}"):
        value(ods_of(path, cell + "</table:table-cell>"))


def test_xls_formula_that_was_never_calculated(path):
    with pytest.raises(InputError, match=r"cell B2.*no saved value"):
        value(xls(path, xlwt.Formula("1+1")))


@pytest.mark.parametrize("method", ["texts", "flags", "numbers"])
@pytest.mark.parametrize(("saved", "message"), [("", "no saved value"), ("#REF!", "#REF!")])
def test_a_last_row_of_flaws_is_a_row(path, method, saved, message):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Item", "Value", "Rating"])
        sheet.write_row(1, 0, [1, 1, 1])
        for column in "ABC":
            sheet.write_formula(f"{column}4", f"={column}2", None, saved)
    with pytest.raises(InputError, match=f"cell A4.*{message}"):
        getattr(read(path, COLUMNS), method)("item")


def test_all_cells_of_an_uncalculated_array_formula(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Item", "Value", "Rating"])
        sheet.write("A2", "a")
        sheet.write_array_formula("B2:C2", "{=E2:F2}")
    with pytest.raises(InputError, match=r"cell C2.*no saved value"):
        read(path, COLUMNS).numbers("rating")


def test_errors_in_a_text_file(tmp_path):
    (tmp_path / "a.csv").write_text("item,effect\n#1 pump,x\nvalve,#REF!\n")
    sheet = read(tmp_path / "a.csv", COLUMNS)
    assert sheet.texts("item") == ["#1 pump", "valve"]
    with pytest.raises(InputError, match=r"line 3.*error #REF!"):
        sheet.texts("effect")


def test_powers_of_ten():
    for written in "10⁻⁶", "10^-6", "10^(−6)", "1×10⁻⁶", "1 x 10**-6", "1·10⁻⁶", "100*10^-8":
        assert readings(written) == {".": 1e-6, ",": 1e-6}
    assert readings("-2,5×10³") == {",": -2500}
    for written in "110⁵", "2.10⁻⁶", "10⁵5", "10^2.5", "2×10-6", "10⁻6", "2^5", "1e⁵":
        assert not readings(written)


def merged(path, rows, ranges):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for cells in ranges:
            sheet.merge_range(cells, "")
        for row, cells in enumerate([["Item", "Value", "Rating", "Effect"], *rows]):
            sheet.write_row(row, 0, cells)
    return read(path, COLUMNS)


def test_merged_rows_are_one_item(path):
    rows = [["a", 1, 2, "x"], ["", "", "", "y"], ["", "", "", "x"], ["a", 1, 2, "z"], ["", "", 3]]
    sheet = merged(path, rows, ["A2:A4", "B2:B4", "C2:C4", "A5:A6", "B5:B6"])
    scored = sheet.one_per_merge(["value", "rating", "absent"])
    assert [scored.line(row) for row in range(len(scored))] == [2, 5, 6]
    assert scored.texts("effect") == ["x; y", "z", ""]
    assert scored.numbers("rating").tolist() == [2, 2, 3]
    named = sheet.one_per_merge(["item"])
    assert named.numbers("value").tolist() == [1, 1]
    with pytest.raises(InputError, match=r"cell C5.*'2; 3' is not a number"):
        named.numbers("rating")


def test_a_flaw_in_a_joined_row_keeps_its_address(path):
    sheet = merged(path, [["a", 1, 2, "x"], ["", "", "", "=A1"]], ["A2:A3"])
    with pytest.raises(InputError, match=r"cell D3.*no saved value"):
        sheet.one_per_merge(["item"]).texts("effect")


def test_values_hidden_under_a_merge(path):
    sheet = merged(path, [["a", 1, 2, "x"], ["b", 3, 4, "y"]], ["B2:C3"])
    assert (sheet.texts("value"), sheet.texts("rating")) == (["1", "1"], ["", ""])


def test_a_sheet_whose_name_is_spelt_oddly_keeps_its_formats(path):
    xlsx(path, 0.5, font="~")
    rewritten(path, lambda x: x.replace('name="Sheet1"', 'name="a&#150;"'), "xl/workbook.xml")
    with pytest.raises(InputError, match="struck through"):
        value(path)


def test_two_sheets_of_one_name(path):
    def twice(xml):
        return re.sub("<sheet [^>]*>", r"\g<0>\g<0>", xml)

    with pytest.raises(InputError, match="two sheets have one name"):
        value(rewritten(xlsx(path, 1), twice, "xl/workbook.xml"))


@pytest.mark.parametrize(
    ("tag", "message"),
    [
        (f'<c r="{"Z" * 100_000}2"', "address is too long"),
        ('<c r="B2" r="Z1000"', "row 1,000 and column Z"),
    ],
    ids=["long", "twice"],
)
def test_malformed_addresses(path, tag, message, monkeypatch):
    monkeypatch.setattr("topevent._sheets.survey.MAX_CELLS", 1000)
    with pytest.raises(InputError, match=message):
        value(rewritten(xlsx(path, 1), lambda xml: xml.replace('<c r="B2"', tag)))
