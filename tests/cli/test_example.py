import math

import pytest


def after_a_year(rate):
    return -math.expm1(-rate * 8760)


def either(*probabilities):
    return 1 - math.prod(1 - p for p in probabilities)


def cooling_water():
    valve = after_a_year(2e-6)
    pump_a, pump_b = -math.expm1(-((8760 / 40000) ** 1.8)), after_a_year(8e-6)
    power = 2e-4 / (2e-4 + 0.125) * either(0.02, 0.003)
    return either(after_a_year(1e-7), power, either(pump_a, valve) * either(pump_b, valve))


def overpressure():
    p = after_a_year(1.5e-6)
    trip = either(3 * p**2 - 2 * p**3, after_a_year(5e-8), after_a_year(4e-6) ** 2)
    return trip * after_a_year(1e-6)


@pytest.mark.parametrize(
    ("name", "by_hand"), [("cooling-water", cooling_water), ("overpressure", overpressure)]
)
def test_examples_are_listed_printed_written_and_solved(cli, tmp_path, name, by_hand):
    assert name in cli("example").out
    assert cli("example", name, "-o", tmp_path).status == 0
    path = tmp_path / f"{name}.xml"
    assert cli("example", name.replace("-", "_")).out == path.read_text()
    outcome = cli("analyze", path, "--format", "json")
    assert outcome.err == ""
    assert outcome.results[0]["probability"] == pytest.approx([by_hand()], rel=1e-11, abs=0)


@pytest.mark.parametrize("words", [["cooling"], ["-o", "out.xml"]])
def test_without_a_known_name_the_names_are_offered(cli, words):
    status, _, err = cli("example", *words)
    assert status == 2
    assert "cooling-water" in err
