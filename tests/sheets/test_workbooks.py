"""Workbooks written by other libraries, and the ones that we write."""

import datetime
import math
import zipfile

import numpy as np
import pytest
import python_calamine
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from topevent import InputError, InputWarning
from topevent._sheets import biff, read, safe_text, survey, write_xlsx
from topevent._sheets import xlsx as xlsx_survey

COLUMNS = {"item": [], "severity": ["S"], "cost": []}


def xlsx(path, fill):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").write(0, 0, "Cost")
        sheet = book.add_worksheet("R&D")
        sheet.write_row(2, 1, ["Item", "S"])
        sheet.write_row(3, 1, [12, 4])
        fill(sheet, book)
    return path


def xls(path, fill):
    book = xlwt.Workbook()
    sheet = book.add_sheet("R&D")
    for place, value in {(2, 1): "Item", (2, 2): "S", (3, 1): 12, (3, 2): 4}.items():
        sheet.write(*place, value)
    fill(sheet)
    book.save(path)
    return path


def ods(path, rows, repeats=1):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="R&D")
    for cells in [["Item", "S"], *rows]:
        row = table.TableRow(numberrowsrepeated=repeats if cells is rows[-1] else 1)
        for cell in cells:
            if isinstance(cell, str):
                content, cell = cell, table.TableCell(valuetype="string")
                cell.addElement(text.P(text=content))
            row.addElement(cell)
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.save(path)
    return path


def number(value, **more):
    return table.TableCell(valuetype="float", value=value, **more)


def test_merged_cells_hold_for_each_row(tmp_path):
    def fill_xlsx(sheet, book):
        sheet.merge_range(4, 1, 5, 1, "Blade", book.add_format())
        sheet.write_column(4, 2, [5, "6"])

    def fill_xls(sheet):
        sheet.write_merge(4, 5, 1, 1, "Blade")
        sheet.write(4, 2, 5)
        sheet.write(5, 2, "6")

    blade = table.TableCell(valuetype="string", numberrowsspanned=2)
    blade.addElement(text.P(text="Blade"))
    rows = [[number(12), number(4)], [blade, number(5)], [table.CoveredTableCell(), "6"]]
    # The names say nothing: the format is told from the content.
    a, b, c = (str(tmp_path / name) for name in ("a.csv", "b.xlsx", "c.xls"))
    for path in xlsx(a, fill_xlsx), xls(b, fill_xls), ods(c, rows):
        sheet = read(path, COLUMNS)
        assert sheet.texts("item") == ["12", "Blade", "Blade"]
        assert sheet.numbers("severity").tolist() == [4, 5, 6]


@pytest.mark.parametrize(
    ("fill", "message"),
    [
        (lambda s, b: s.write_formula("C5", "=1/0", None, "#DIV/0!"), "error #DIV/0!"),
        (lambda s, b: s.write_formula("C5", "=1+1"), "no saved value"),
        (lambda s, b: s.write_formula("C5", "=1+1", None, ""), "no saved value"),
        (lambda s, b: s.write("C5", 46000, b.add_format({"num_format": "d-mmm"})), "is a date"),
        (lambda s, b: s.write("C5", True), "not a number"),
    ],
)
def test_cells_with_no_number(tmp_path, fill, message):
    path = xlsx(tmp_path / "a.xlsx", lambda s, b: (s.write("B5", "x"), fill(s, b)))
    with pytest.raises(InputError, match=f"sheet 'R&D', cell C5, column 'S': .*{message}"):
        read(path, COLUMNS).numbers("severity", optional=True)


def test_calculated_formulas(tmp_path):
    def fill(sheet, book):
        sheet.write_formula("C5", "=1+1", None, 2)
        sheet.write_formula("C6", "=1-1", None, 0)
        book.calc_on_load = asks

    asks = False
    assert read(xlsx(tmp_path / "a", fill), COLUMNS).numbers("S").tolist() == [4, 2, 0]
    asks = True  # for a recalculation, so a 0 is only a placeholder
    with pytest.raises(InputError, match=r"cell C6.*no saved value"):
        read(xlsx(tmp_path / "a", fill), COLUMNS).numbers("S")


def test_flaws_in_xls_and_ods(tmp_path):
    path = xls(tmp_path / "a.xls", lambda sheet: sheet.row(4).set_cell_error(2, "#REF!"))
    with pytest.raises(InputError, match=r"cell C5.*#REF!"):
        read(path, COLUMNS).numbers("severity", optional=True)
    path = ods(str(tmp_path / "a.ods"), [["a", table.TableCell(formula="of:=1+1")]])
    with pytest.raises(InputError, match=r"cell B2.*no saved value"):
        read(path, COLUMNS).numbers("severity", optional=True)


def test_choosing_a_sheet(tmp_path):
    def fill(sheet, book):
        other = book.add_worksheet("Offshore")
        other.write_row(0, 0, ["item", "S"])
        other.write_row(1, 0, ["a", 9])

    path = xlsx(tmp_path / "a.xlsx", fill)
    with pytest.raises(InputError, match=r"'R&D', 'Offshore'.*--sheet"):
        read(path, COLUMNS)
    with pytest.raises(InputError, match="no sheet 'x'"):
        read(path, COLUMNS, sheet="x")
    for name in "offshore", "3":
        assert read(path, COLUMNS, sheet=name).numbers("severity").tolist() == [9]


def test_sizes_are_refused_before_they_are_allocated(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "MAX_CELLS", 100_000)  # so that a fault here does no harm
    for path in (
        xlsx(tmp_path / "a.xlsx", lambda sheet, book: sheet.write(999, 199, 1)),
        xls(tmp_path / "a.xls", lambda sheet: sheet.write(999, 199, 1)),
        ods(str(tmp_path / "a.ods"), [[number(1, numbercolumnsrepeated=200)]], repeats=999),
    ):
        with pytest.raises(InputError, match="row 1,000 and column GR"):
            read(path, COLUMNS)
    monkeypatch.setattr(survey, "MAX_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("large", bytes(2_000_000))
    with pytest.raises(InputError, match=r"unpacks to 2\.0 MB"):
        read(tmp_path / "a.xlsx", COLUMNS)


def test_a_text_counts_for_each_cell_that_repeats_it(tmp_path, monkeypatch):
    long = "x" * 20_000
    paths = (
        xlsx(tmp_path / "a.xlsx", lambda sheet, book: sheet.write_column(4, 1, [long] * 100)),
        xls(tmp_path / "a.xls", lambda sheet: [sheet.write(4 + i, 1, long) for i in range(100)]),
        ods(str(tmp_path / "a.ods"), [[long, "1"]], repeats=100),
    )
    for most in 2_100_000, 1_900_000:
        for module in survey, biff, xlsx_survey:
            monkeypatch.setattr(module, "MAX_BYTES", most)
        for path in paths:
            if most > 2_000_000:
                assert read(path, COLUMNS).texts("item").count(long) == 100
                continue
            with pytest.raises(InputError, match=r"sheet 'R&D': the cells hold 2\.0 MB of text"):
                read(path, COLUMNS)


def test_sheets_that_are_read_at_once_count_together(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "MAX_CELLS", 1000)
    old, book = xlwt.Workbook(), opendocument.OpenDocumentSpreadsheet()
    for title in "abcd":
        old.add_sheet(title).write(29, 29, 1)
        sheet, row = table.Table(name=title), table.TableRow(numberrowsrepeated=30)
        row.addElement(number(1, numbercolumnsrepeated=30))
        sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    for path, each in (str(tmp_path / "a.xls"), old), (str(tmp_path / "a.ods"), book):
        each.save(path)
        with pytest.raises(InputError, match="more than 3,000 cells in all"):
            read(path, COLUMNS)


def test_a_false_count_of_merged_cells_prints_no_panic(tmp_path, capfd):
    path = xls(tmp_path / "a.xls", lambda sheet: sheet.write_merge(4, 5, 1, 1, "Blade"))
    path.write_bytes(path.read_bytes().replace(b"\xe5\0\x0a\0\1\0", b"\xe5\0\x0a\0\2\0"))
    with pytest.raises(InputError, match=r"is damaged.*merged cells"):
        read(path, COLUMNS)
    assert not capfd.readouterr().err


def test_empty_padding_in_ods_is_free(tmp_path):
    rows = [["a", number(1)], [table.TableCell(numbercolumnsrepeated=1024)]]
    assert len(read(ods(str(tmp_path / "a.ods"), rows, repeats=1_048_000), COLUMNS)) == 1


def test_bare_numbers_under_a_percent_header(tmp_path):
    table = {"item": ["a", "b"], "S (%)": [0.5, 0.1], "cost (%)": [50, 0.5]}
    with open(tmp_path / "a.xlsx", "wb") as file:
        write_xlsx(file, {"A": table})
    sheet = read(tmp_path / "a.xlsx", COLUMNS)
    assert sheet.numbers("cost").tolist() == [0.5, 0.005]
    assert sheet.numbers("severity").tolist() == [0.005, 0.001]
    with pytest.warns(InputWarning, match="read as 50%"):
        assert read(table, COLUMNS).numbers("severity").tolist() == [0.5, 0.1]


def test_writing(tmp_path):
    day = datetime.date(2020, 1, 2)
    columns = {"=a": ["=1+1", "{=2}", day], "b": np.array([0.1, math.nan, math.inf])}
    with open(tmp_path / "a.xlsx", "wb") as file:
        write_xlsx(file, {"a/b": columns, "A:B": {"c": [True]}})
    with python_calamine.load_workbook(tmp_path / "a.xlsx") as book:
        assert book.sheet_names == ["a_b", "A_B (2)"]
        rows = book.get_sheet_by_index(0).to_python()
    assert rows == [["=a", "b"], ["=1+1", 0.1], ["{=2}", ""], [day, "inf"]]


def test_safe_text():
    assert list(map(safe_text, ["=A1", "@x", "-2+A1"])) == ["'=A1", "'@x", "'-2+A1"]
    assert list(map(safe_text, ["-2.5", "a=b", "-", ""])) == ["-2.5", "a=b", "-", ""]
