"""Voted groups against IEC 61508-6, Annex B, and against an integration written here."""

import json
import math
import warnings

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import topevent
from topevent.cli._main import _run

VOTES = [(1, 1), (1, 2), (2, 2), (2, 3), (1, 3)]


def load(path, text):
    path.write_text(text, encoding="utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", topevent.InputWarning)
        return topevent.load(path)


def group(m, n, du, dd, interval, mttr, beta, beta_d):
    betas = f"{beta},{beta_d}" if n > 1 else ","
    names = [f"c{i}" for i in range(n)]
    return "\n".join(
        [
            "Name,Type,Inputs,λDU,λDD,T1,MTTR,β,βD",
            f"top,{m}oo{n},{' '.join(names)},,,,,{betas}",
            *(f"{name},event,,{du},{dd},{interval},{mttr},," for name in names),
        ]
    )


def annex_b(m, n, du, dd, interval, mttr, beta, beta_d):
    """PFDavg and PFH. The standard gives 2oo2 no beta."""
    ce, ge, g2e = ((du * (interval / k + mttr) + dd * mttr) / (du + dd) for k in (2, 3, 4))
    own, hidden = (1 - beta) * du + (1 - beta_d) * dd, (1 - beta) * du
    common = beta_d * dd * mttr + beta * du * (interval / 2 + mttr)
    return {
        (1, 1): ((du + dd) * ce, du),
        (2, 2): (2 * (du + dd) * ce, 2 * du),
        (1, 2): (2 * own**2 * ce * ge + common, 2 * own * hidden * ce + beta * du),
        (2, 3): (6 * own**2 * ce * ge + common, 6 * own * hidden * ce + beta * du),
        (1, 3): (6 * own**3 * ce * ge * g2e + common, 6 * own**2 * hidden * ce * ge + beta * du),
    }[m, n]


@pytest.mark.parametrize(("m", "n"), VOTES)
@pytest.mark.parametrize("beta", [0, 0.02, 0.1])
@pytest.mark.parametrize(("du", "dd", "interval"), [(5e-7, 0, 8760), (2e-7, 3e-7, 17520)])
def test_annex_b_where_its_assumptions_hold(tmp_path, m, n, beta, du, dd, interval):
    beta = 0 if m == n else beta
    data = m, n, du, dd, interval, 8, beta, beta / 2
    horizon = load(tmp_path / "t.csv", group(*data)).compile().horizon(10 * interval)
    assert (horizon.mean, horizon.pfh) == pytest.approx(annex_b(*data), rel=0.02)


def integrated(m, n, du, dd, interval, mttr, beta, beta_d, count):
    """Each cause's chain, integrated step by step with the two means."""
    hidden = np.array([(1 - beta) * du, beta * du])
    found = np.array([(1 - beta_d) * dd, beta_d * dd])

    def slopes(_, y):
        failed, repairing, down = y[0:2], y[2:4], y[4:6]
        sound = 1 - failed - repairing
        own, common = sound * (1 - down)  # that a channel, or the group, has no such failure
        exactly = [math.comb(n, k) * own**k * (1 - own) ** (n - k) for k in range(n + 1)]
        works = common * sum(exactly[m:])
        frequency = works * hidden[1] + common * exactly[m] * m * hidden[0]
        flows = [*hidden * sound, *-repairing / mttr, *found * (1 - down) - down / mttr]
        return [*flows, 1 - works, frequency]

    y = np.zeros(8)
    for _ in range(count):
        y = solve_ivp(slopes, (0, interval), y, "DOP853", rtol=1e-11, atol=1e-14).y[:, -1]
        y[2:4] += y[0:2]
        y[0:2] = 0
    return tuple(y[6:] / (count * interval))


@pytest.mark.parametrize(("m", "n"), VOTES)
def test_numerical_integration_where_they_do_not(tmp_path, m, n):
    data = m, n, 2e-4, 5e-4, 4380, 150, 0.1 * (n > 1), 0.05 * (n > 1)
    horizon = load(tmp_path / "t.csv", group(*data)).compile().horizon(3 * 4380)
    assert (horizon.mean, horizon.pfh) == pytest.approx(integrated(*data, 3), rel=1e-7)


def test_failures_that_tests_miss_stay(tmp_path):
    text = "Name,Type,Inputs,λDU,T1,PTC\ntop,or,v,,,\nv,event,,1e-5,1000,70%\n"
    found = load(tmp_path / "t.csv", text).compile().probability(5400)
    assert found == pytest.approx(-math.expm1(-7e-6 * 400 - 3e-6 * 5400), rel=1e-12)


@pytest.mark.parametrize(("interval", "time"), [(43800, 43800), (5000, 10000), (730, 8760)])
def test_the_default_horizon_holds_whole_intervals(tmp_path, interval, time):
    model = load(tmp_path / "t.csv", group(1, 1, 1e-6, 0, interval, 0, 0, 0))
    assert model.mission_time == time
    x = 1e-6 * interval
    assert model.compile().horizon().mean == pytest.approx(1 + math.expm1(-x) / x, rel=1e-9)


def test_pfh_needs_rates():
    model = topevent.Model(topevent.Or("top", topevent.Event("valve", 0.01)))
    with pytest.raises(topevent.InputError, match="constant probability of 'valve'"):
        _ = model.compile().horizon().pfh


def test_a_loop_that_is_always_down_has_no_band(tmp_path):
    horizon = load(tmp_path / "t.csv", group(1, 1, 0.5, 0, 1e7, 0, 0, 0)).compile().horizon()
    assert horizon.pfh == pytest.approx(1e-7)
    assert horizon.sil_high_demand is None


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        assert _run(words) == 0
        return capsys.readouterr()

    return run


def test_the_example_is_the_sum_of_its_groups(run):
    run("example", "safety-loop", "-o", ".")
    out, err = run("analyze", "safety-loop.csv", "--time", "87600", "--format", "json")
    parts = [
        annex_b(2, 3, 120e-9, 680e-9, 8760, 8, 0.05, 0.02),
        annex_b(1, 1, 15e-9, 1400e-9, 8760, 8, 0, 0),
        annex_b(1, 2, 2100e-9, 400e-9, 8760, 24, 0.1, 0.05),
    ]
    found = json.loads(out)["results"][0]["horizon"]
    assert [found["mean"], found["pfh"]] == pytest.approx(np.sum(parts, axis=0), rel=0.01)
    assert (found["sil"], found["sil_high_demand"]) == (2, 2)
    assert "1oo2 ('valves') fails when 2 of 2 fail" in err
    assert "PFDavg is 0.001114, in the band of SIL 2" in run("report", "safety-loop.csv", "-o-").out


@pytest.mark.parametrize("name", ["copy.csv", "copy.xlsx"])
def test_a_saved_loop_keeps_its_figures(run, name):
    run("example", "safety-loop", "-o", ".")
    run("convert", "safety-loop.csv", "-o", name)
    assert run("analyze", name).out == run("analyze", "safety-loop.csv").out


ANNUAL = "name,kind,inputs,law,parameters\ntop,or,v,,\nv,event,,periodic,rate=2e-6 period=8760\n"
PEAK = -math.expm1(-2e-6 * 8760)
MEAN = 1 - PEAK / (2e-6 * 8760)


@pytest.mark.parametrize("times", [(), ("--time", "17521"), ("--times", "0:87600:11")])
def test_a_test_does_not_read_as_no_risk(run, tmp_path, times):
    (tmp_path / "t.csv").write_text(ANNUAL)
    found = json.loads(run("analyze", "t.csv", *times, "--format", "json").out)["results"][0]
    assert [found["horizon"][key] for key in ("mean", "peak")] == pytest.approx([MEAN, PEAK], 1e-4)
    table = run("analyze", "t.csv", *times).out
    assert f"{PEAK:.5e}" in table
    assert "SIL" not in table
    out, err = run("analyze", "t.csv", *times, "--format", "csv")
    assert out.startswith("top,time,probability\n")
    assert f"its peak {PEAK:.5e}" in err


@pytest.mark.parametrize("times", [("--time", "8000"), ("--times", "0:87600:500")])
def test_nothing_is_added_where_no_tooth_is_hidden(run, tmp_path, times):
    (tmp_path / "t.csv").write_text(ANNUAL)
    out, err = run("analyze", "t.csv", *times, "--format", "json")
    assert "horizon" not in json.loads(out)["results"][0]
    assert not err


def test_a_renewal_and_cut_sets_are_flagged_too(run, tmp_path):
    (tmp_path / "t.csv").write_text(ANNUAL)
    assert "rise and drop" in run("cutsets", "t.csv").err
    (tmp_path / "t.csv").write_text(ANNUAL.replace("periodic", "exp").replace(" period=8760", ""))
    assert f"{PEAK:.5e}" in run("analyze", "t.csv", "--renew", "v@8760").out


def test_a_band_is_shown_only_on_request(run, tmp_path):
    (tmp_path / "t.csv").write_text(ANNUAL)
    assert "SIL" not in run("analyze", "t.csv", "--summary").out
    assert "SIL" not in run("report", "t.csv", "-o-").out.partition("<svg")[0]
    assert "SIL 2" in run("analyze", "t.csv", "--sil").out
    assert "holds 0.5 such" in run("analyze", "t.csv", "--sil", "--time", "4380").err
    released = json.loads(run("analyze", "t.csv", "--summary", "--format", "json").out)
    assert released["results"][0]["horizon"]["sil"] == 2


OVERHAUL = "hold only if the parts are replaced or overhauled at time"


@pytest.mark.parametrize(
    ("test", "event"), [("8760,90", "v[DU-untested]"), (",", "v[DU]"), ("8760,100", None)]
)
def test_a_band_says_when_it_rests_on_an_overhaul(run, tmp_path, test, event):
    (tmp_path / "t.csv").write_text(
        "Name,Type,Inputs,Failure rate (FIT),DC (%),Proof test interval (h),PTC (%),MTTR (h)\n"
        f"top,or,v,,,,,\nv,event,,2500,60,{test},24\n"
    )
    words = ["t.csv", *["--sil"] * (test == ",")]  # With no interval, it is not taken for a loop.
    err, page = run("analyze", *words).err, run("report", *words, "-o-").out
    assert (f"{OVERHAUL} 8760," in err) == (f"{OVERHAUL} 8760," in page) == bool(event)
    if event:
        assert f"ever ends {event!r}, so" in err
        assert "with --time" in err
        assert f"{OVERHAUL} 175200," in run("analyze", *words, "--time", "175200").err


def timed(law, *numbers):
    values = "".join(f'<float value="{number}"/>' for number in numbers)
    return f"<{law}>{values}<system-mission-time/></{law}>"


@pytest.mark.parametrize(
    ("law", "piles_up"),
    [
        ('<float value="0.01"/>', False),
        (timed("exponential", 1e-6), True),
        (timed("exponential", 0), False),
        (timed("Weibull", 1e5, 3, 20000), True),
        (timed("GLM", 0, 1e-6, 0.1), False),
        (timed("GLM", 0, 1e-6, 0), True),
        (timed("periodic-test", 1e-6, 4380, 100), False),
        (timed("periodic-test", 1e-6, 0, 0.1, 4380, 4380, 0, 0, 1, 0, 0), True),
        (f'<mul><float value="0.1"/>{timed("exponential", 1e-6)}</mul>', True),
        (f'<mul><float value="0.1"/>{timed("GLM", 0, 1e-6, 0.1)}</mul>', False),
        ('<mul><float value="1e-7"/><system-mission-time/></mul>', True),
    ],
)
def test_which_laws_need_an_overhaul(run, tmp_path, law, piles_up):
    (tmp_path / "t.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><basic-event name="v"/>'
        f'</define-gate><define-basic-event name="v">{law}</define-basic-event>'
        "</define-fault-tree></opsa-mef>"
    )
    assert (OVERHAUL in run("analyze", "t.xml", "--sil").err) == piles_up
    assert (OVERHAUL in run("analyze", "t.xml", "--sil", "--renew", "v@4380").err) == piles_up
    assert OVERHAUL not in run("analyze", "t.xml", "--summary").err


def test_a_dynamic_loop_needs_an_overhaul(run):
    run("example", "standby-pumps", "-o", ".")
    err = run("analyze", "standby-pumps.dft", "--sil", "--time", "8760").err
    assert OVERHAUL in err
    assert "[dynamic]" not in err
