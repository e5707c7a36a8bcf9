"""The routes from raw data, against examples worked by hand."""

import math

import numpy as np
import pytest

from topevent import And, Event, Exponential, InputError, InputWarning, Model, Or, fmea

POWER = {"power_kw": 2000, "capacity_factor": 0.5, "price_per_kwh": 0.1}  # 100 an hour
TRAVEL = {"distance_km": 50, "cost_per_km": 4, "days_per_km": 0.01, "day_rate": 500}
SITE = {**POWER, **TRAVEL, "setup_days": 1, "lead_days": 2, "service_cost": 300}


def costs(*items, **more):
    return {"item": items, "cost": [1] * len(items), "D": [1] * len(items), **more}


def scored(*scores, items="abcdefghij", **options):
    ones = [1] * len(scores)
    return fmea.ppl(
        {"item": list(items[: len(ones)]), "F": ones, "D": ones, "L": scores}, **options
    )


def test_occurrence_is_rated_from_a_probability():
    p = [0.9, 0.1, 0.05, 0.001, 1e-4, 0]
    sheet = {"item": list("abcdef"), "probability": p, "S": [1] * 6, "D": [1] * 6}
    assert fmea.rpn(sheet, scale="wind").scores.tolist() == [5, 5, 3, 2, 1, 1]
    assert fmea.rpn(sheet).scores.tolist() == [10, 8, 7, 5, 4, 1]


def test_ratings_after_action_and_merged_cells():
    found = fmea.rpn(
        [
            ["Component", "Failure mode", "SEV", "OCC", "DET", "Action", "New OCC", "rank"],
            ["pump", "leaks", 4, 3, 2, "", "", "x"],
            ["", "seizes", 8, 5, 6, "oil it", 2, "y"],
        ]
    )
    assert (found.items, found.scores.tolist()) == (("pump", "pump"), [240, 24])
    assert found.columns["rpn_after"] == pytest.approx([96, math.nan], nan_ok=True)
    assert found.summary["total_after"] == 120
    assert found.columns["Failure mode"] == ("seizes", "leaks")
    assert found.columns["rank (worksheet)"] == ("y", "x")


@pytest.mark.parametrize("rating", [4, 0, 11, 2.5, "", "high"])
def test_a_rating_off_the_scale_is_refused(rating):
    with pytest.raises(InputError, match="column 'O'"):
        fmea.rpn({"item": ["a"], "O": [rating], "S": [1], "D": [1]}, scale="wind")


def test_cpn_from_raw_data():
    sheet = {
        "item": ["a", "b"],
        "failure_rate": [0.3, 0.1],
        "failures": [8, 1],
        "caught": [2, 1],
        "part_cost": [1000, 0],
        "technicians": [2, 1],
        "repair_days": [3, 0],
    }
    found = fmea.cpn(sheet, site=SITE, improve={"group A": 0.1, "item b": 0.5})
    # Labour: 2 × 500 × (1 + 1 + 3). Production: (2 + 0.5 + 1 + 3) × 24 × 100.
    parts = ("part_cost", "service_cost", "transport_cost", "labour_cost", "production_loss")
    assert [found.columns[part][0] for part in parts] == pytest.approx(
        [1000, 300, 400, 5000, 15600]
    )
    assert found.scores == pytest.approx([0.75 * 22300 * 0.8, 0.25 * 10100 * 0.5])
    assert found.columns["annual_cpn"] == pytest.approx([13380 * 0.375, 1262.5 * 0.2])
    assert found.summary["saving"] == pytest.approx(501.75 + 126.25)
    with pytest.raises(InputError, match="distance_km"):
        fmea.cpn(sheet, site=POWER)


def test_ppl_from_records_and_losses():
    sheet = {"item": ["a", "b"], "D": [0.5, 1]}
    records = [["item", "failures", "units at risk"], ["A", 2, 10], ["a", 1, 5], ["b", 0, 10]]
    losses = [
        ["item", "type", "part cost", "repair hours"],
        ["a", "Major repair", 1000, ""],
        ["a", "minor", 100, 5],
        ["b", "inspection", 0, ""],
    ]
    site = {**POWER, "hourly_wage": 50, "vessel_cost": 200, "fuel_cost": 10, "weather_hours": 2}
    found = fmea.ppl(sheet, records=records, years=2, losses=losses, site=site)
    loss = (500 + 1210 + 100 * 60) + (250 + 310 + 100 * 31)
    assert found.scores == pytest.approx([0.2 * 0.5 * loss, 0])
    with pytest.raises(InputError, match="the item is not in"):
        fmea.ppl(sheet, records=records[:-1], years=2, losses=losses, site=site)


def test_expected_cost_from_databases_and_rolled_up():
    sheet = {
        "subsystem": ["drive", "", "tower"],
        "component": ["gear", "shaft", "bolt"],
        "WMEP": [0.2, 0.1, 0.01],
        "LWK": [0.4, "", 0.01],
        "replacement_cost": [1000, 500, 10],
        "downtime_hours": [10, 2, 1],
    }
    gear, shaft = 1000 * (1 - math.exp(-0.3)), 500 * (1 - math.exp(-0.1))
    found = fmea.expected_cost(sheet, site=POWER, rates=["WMEP", "LWK"])
    assert found.scores[:2] == pytest.approx([(gear + 1000) * 0.3, (shaft + 200) * 0.1])
    assert found.columns["failure_rate_std"] == pytest.approx([0.02**0.5, np.nan, 0], nan_ok=True)
    whole = fmea.expected_cost(sheet, site=POWER, rates=["WMEP", "LWK"], roll_up=True)
    assert whole.items == ("drive", "tower")
    assert whole.scores[0] == pytest.approx((gear + shaft + 800) * 0.4)


@pytest.mark.parametrize(
    ("rate", "downtime"), [("Rate (1/h)", "Downtime (h)"), ("Rate (per year)", "Downtime [days]")]
)
def test_a_header_in_another_unit_is_refused(rate, downtime):
    with pytest.raises(InputError, match="convert it"):
        fmea.expected_cost([["item", rate, "cost", downtime], ["a", 1, 1, 1]], site=POWER)


def test_a_second_set_of_ratings_is_after_action():
    found = fmea.rpn([["item", *"SOD", "RPN", *"SOD", "RPN"], ["a", 5, 4, 3, 60, 5, 2, 1, 10]])
    assert (found.scores[0], found.columns["rpn_after"][0]) == (60, 10)


def test_ties_and_groups():
    assert scored(1, 0.3, 0.1 * 3, 0.2).ranks.tolist() == [1, 2, 2, 4]
    assert scored(1, 0.3, 0.1 * 3, 0.2, ties="dense").ranks.tolist() == [1, 2, 2, 3]
    assert "".join(scored(*[0.1] * 10).groups) == "AAAAAAABBC"
    assert scored(0, 0).groups == ("C", "C")
    with pytest.raises(InputError, match="too large"):
        scored(1e308, 1e308)


def test_comparison():
    first, second = scored(4, 3, 2, 1), scored(3, 4, 2, 1, 9, items="ABCDE")
    found = fmea.compare({"x": first, "y": second})
    assert found.shifts["y"] == pytest.approx([-2, 0, -1, -1, np.nan], nan_ok=True)
    assert found.correlations["y"] == pytest.approx(1 - 6 * 2 / (4 * 15))
    tied = fmea.compare({"x": scored(3, 2, 1), "y": scored(2, 2, 1)})
    assert tied.correlations["y"] == pytest.approx(3**0.5 / 2)


def test_notebook_table_frame_and_chart():
    found = scored(1, 3, items=["<b>", "$x$"])
    assert "&lt;b&gt;" in found._repr_html_()
    assert [bar.get_width() for bar in found.plot().patches] == [75, 25]
    pytest.importorskip("pandas")
    assert found.to_pandas().score.tolist() == [3, 1]


def events():
    rates = {"a": 5e-4, "b": 3e-4, "c": 2e-4}
    return [Event(name, Exponential(rate), label=f"Pump {name}") for name, rate in rates.items()]


def test_a_series_system_gives_each_rates_share():
    found = fmea.cpn(costs("c", "PUMP A", "B"), model=Model(Or(*events())), horizon=1000)
    assert found.items == ("PUMP A", "B", "c")
    assert found.scores == pytest.approx([0.5, 0.3, 0.2], rel=1e-7)


def test_redundancy_counts():
    a, b, _ = events()
    found = fmea.cpn(costs("a", "b"), model=Model(And(a, b)), horizon=1000)
    # a is the last to fail: the integral of its density times P(b has failed).
    last = 1 - math.exp(-0.5) - 5 / 8 * (1 - math.exp(-0.8))
    share = last / (1 - math.exp(-0.5)) / (1 - math.exp(-0.3))
    assert found.scores[found.items.index("a")] == pytest.approx(share, rel=1e-7)


def test_rows_and_events_without_a_partner_are_listed():
    model = Model(Or(*events()))
    with pytest.warns(InputWarning) as caught:
        found = fmea.cpn(costs("a", "b", "fan"), model=model)
    assert len(caught) == 2
    assert (found.summary["unmatched_items"], found.summary["unmatched_events"]) == (["fan"], ["c"])
    with pytest.warns(InputWarning, match="costed as 'rest'"):
        found = fmea.cpn(costs("a", "rest", residual=["", "yes"]), model=model)
    assert found.scores == pytest.approx([0.5, 0.5])
    with pytest.raises(InputError, match="has a row already"):
        fmea.cpn(costs("a", "Pump a"), model=model)
