"""The papers' tables, read as they are, give the papers' results."""

import csv
from importlib import resources

import numpy as np
import pytest

from topevent import InputWarning, fmea

TURBINE = {"power_kw": 2500, "capacity_factor": 0.3, "price_per_kwh": 0.082}


def printed(ranking, name):
    return np.array([float(cell or 0) for cell in ranking.columns[f"printed_{name}"]])


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("onshore", {"scale": "wind"}),
        ("offshore", {"scale": "wind"}),
        ("ten_point", {"ties": "dense"}),
    ],
)
def test_rpn(shared, name, options):
    found = fmea.rpn(shared / f"wind/rpn_{name}.csv", **options)
    assert found.scores.tolist() == printed(found, "rpn").tolist()
    assert found.ranks.tolist() == printed(found, "rank").tolist()


@pytest.mark.parametrize(
    ("name", "total", "in_a", "annual", "saving"),
    [("onshore", 24069, 7, 38386, 2539), ("offshore", 30500, 5, 52908, 4071)],
)
def test_cpn(shared, name, total, in_a, annual, saving):
    found = fmea.cpn(shared / f"wind/cpn_{name}.csv", improve={"A": 0.1})
    assert round(found.total) == total
    assert found.scores == pytest.approx(printed(found, "cpn"), rel=2e-3)
    assert found.ranks.tolist() == printed(found, "rank").tolist()
    assert (found.groups.count("A"), found.items[-1], found.groups[-1]) == (in_a, "others", "")
    assert found.summary["annual_total"] == pytest.approx(annual, rel=2e-3)
    assert found.summary["saving"] == pytest.approx(saving, rel=2e-3)


def test_ppl(shared):
    found = fmea.ppl(shared / "wind/ppl.csv")
    assert found.scores == pytest.approx(printed(found, "ppl"), abs=0.61)
    assert found.ranks.tolist() == printed(found, "rank").tolist()


def test_expected_cost(shared):
    path = shared / "wind/expected_cost.csv"
    found = fmea.expected_cost(path, site=TURBINE, convention="reliability")
    assert found.scores == pytest.approx(printed(found, "criticality"), rel=2e-3)
    for name in ("expected_cost", "production_loss"):
        assert found.columns[name] == pytest.approx(printed(found, name), rel=2e-3)
    assert found.items[:3] == ("Structure", "Gearbox", "Rotor-blades")
    with pytest.warns(InputWarning, match="paper's turbine"):
        assert fmea.expected_cost(path).items[0] == "Electrical system"


def test_the_bundled_tables_are_the_papers(shared):
    tables = [p for p in (shared / "wind").glob("*.csv") if not p.name.startswith("turbine")]
    assert len(tables) == 7
    for path in tables:
        ours = resources.files("topevent.examples") / path.name.replace("_", "-")
        theirs = csv.DictReader(path.read_text().splitlines())
        assert list(csv.DictReader(ours.read_text().splitlines())) == [
            {key: cell for key, cell in row.items() if "printed" not in key} for row in theirs
        ]


@pytest.mark.filterwarnings("ignore:.*read as cp1252")
@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_a_table_as_a_european_office_saves_it(shared, tmp_path, encoding):
    clean = shared / "wind/cpn_onshore.csv"
    head, body = clean.read_text().replace(",", ";").replace(".", ",").split("\n", 1)
    path = tmp_path / "saved.csv"
    path.write_text(f"Coûts en €;;\n\n{head.upper()}\n{body}\nTotal;1;;;;;24068,9;;\n", encoding)
    assert fmea.cpn(path).scores.tolist() == fmea.cpn(clean).scores.tolist()
