"""Read, write, read: the same answers and labels, or a word on what is lost."""

import json
import math
import random
import shutil
import subprocess
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import topevent as te
from random_trees import random_model, random_probabilities

EXAMPLES = Path(te.__file__).parent / "examples"
SCRAM = Path("/usr/share/scram")
TIMES = [0, 1, 719.5, 1441, 8760, 30000]
needs_scram = pytest.mark.skipif(
    not (shutil.which("scram") and shutil.which("xmllint")), reason="needs scram and xmllint"
)


@pytest.fixture
def again(tmp_path):
    """Write a model and read it back. Its `path` and `losses` are those of the last call."""

    def again(model, suffix, **options):
        again.path = tmp_path / f"out.{suffix}"
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            te.save(model, again.path, **options)
        again.losses = " ".join(str(warning.message) for warning in caught)
        return quietly(again.path, mission_time=None if "sv" in suffix else model.mission_time)

    return again


def quietly(*paths, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", te.InputWarning)
        return te.load(*paths, **options)


def assert_same(model, copy, tops=None, labels=True):
    for top in tops or [*model.roots, *model.sequences]:
        first, second = model.compile(top), copy.compile(top)
        assert second.events == first.events
        assert second.probability(TIMES) == pytest.approx(first.probability(TIMES), 1e-12, 0)
    assert not labels or copy.labels == model.labels


def scram(path, *options):
    """SCRAM checks a file against its schema first, and then by its further rules."""
    return output("scram", *(options or ["--validate"]), path)


def output(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def scram_probabilities(path, time=8760):
    report = scram(path, "--bdd", "--probability", "true", "-l", "1", "--mission-time", str(time))
    results = ElementTree.fromstring(report).iter("sum-of-products")
    return {result.get("name"): float(result.get("probability")) for result in results}


@pytest.mark.parametrize("suffix", ["xml", "csv", "xlsx"])
@pytest.mark.parametrize("seed", range(20))
def test_random_models_keep_their_function(again, seed, suffix):
    model = random_model(seed)
    copy = again(model, suffix)
    first, second = model.compile(), copy.compile()
    p = np.array(random_probabilities(seed, len(first.events)))
    assert (copy.roots, second.events, again.losses) == (model.roots, first.events, "")
    assert second.probability(p=p) == pytest.approx(first.probability(p=p), 1e-12, 0)
    if suffix == "xml" and seed < 8 and shutil.which("scram"):
        scram(again.path)


@pytest.mark.parametrize("seed", range(20))
def test_random_coherent_models_keep_their_cut_sets_in_galileo(again, seed):
    rng = random.Random(seed)
    laws = [rng.choice([te.Constant, te.Exponential])(rng.random() / 1e4) for _ in range(8)]
    nodes = [te.Event(f"e{i}", law) for i, law in enumerate(laws)]
    for _ in range(8):
        inputs = rng.choices(nodes, k=3)
        nodes.append(rng.choice([te.And(*inputs), te.Or(*inputs), te.AtLeast(2, *inputs)]))
    model = te.Model(te.Or("t", *nodes[-3:]))
    copy = again(model, "dft")
    assert_same(model, copy)
    assert set(map(frozenset, copy.compile().cut_sets())) == set(
        map(frozenset, model.compile().cut_sets())
    )


@pytest.mark.parametrize("suffix", ["xml", "csv", "tsv", "xlsx"])
@pytest.mark.parametrize("name", ["cooling-water.xml", "overpressure.xml", "wind-turbine.csv"])
def test_the_examples_keep_their_laws(again, name, suffix):
    model = te.load(EXAMPLES / name)
    copy = again(model, suffix)
    assert_same(model, copy)
    assert copy.laws == model.laws
    assert copy.costs == ({} if suffix == "xml" else model.costs)
    assert ("costs" in again.losses) == (copy.costs != model.costs)


@pytest.mark.parametrize("suffix", ["xml", "csv"])
def test_the_shared_cases(again, shared, suffix):
    for file in sorted((shared / "cases").glob("*.xml")):
        model = te.load(file)
        assert_same(model, again(model, suffix))


@needs_scram
def test_a_plant_model_keeps_private_names_and_sequences(again, shared):
    model = quietly(shared / "pwr" / "LLOCA.xml")
    copy = again(model, "xml")
    assert (set(copy.gates), copy.sequences) == (set(model.gates), model.sequences)
    assert_same(model, copy, list(model.sequences)[:3])
    output("xmllint", "--noout", "--relaxng", SCRAM / "input.rng", again.path)
    scram(again.path)


@needs_scram
@pytest.mark.parametrize(
    "files",
    [
        "BSCU/BSCU",
        "Chinese/chinese Chinese/chinese-basic-events",
        "EventTrees/attack",
        "EventTrees/bcd",
        "EventTrees/gas_leak/gas_leak EventTrees/gas_leak/gas_leak_reactive",
        "HIPPS/HIPPS",
        "Lift/lift",
        "SmallTree/SmallTree",
        "Theatre/theatre",
        "ThreeMotor/three_motor ThreeMotor/event_tree",
        "TwoTrain/two_train TwoTrain/event_tree",
        "TwoTrain/common_cause",
        "ne574/ne574",
    ],
)
def test_scrams_examples(again, files):
    model = quietly([SCRAM / "input" / f"{file}.xml" for file in files.split()])
    assert_same(model, again(model, "xml"))
    scram(again.path)


@needs_scram
@pytest.mark.parametrize("time", [100.25, 1401, 8760])
def test_scram_evaluates_every_law_as_we_do(again, time):
    laws = [
        te.Constant(0.25),
        te.Exponential(1e-4),
        te.Linear(2e-4),
        te.Periodic(1e-3, 700.5),
        te.Weibull(5000, 1.5, 200),
        te.Repairable(1e-3, 1e-2, 0.5),
        te.Repairable(0, 1e-3, 0.5),
    ]
    model = te.Model(*(te.Or(f"g{i}", te.Event(f"e{i}", law)) for i, law in enumerate(laws)))
    assert_same(model, again(model, "xml"))
    expected = {f"g{i}": law.probability(time) for i, law in enumerate(laws)}
    assert scram_probabilities(again.path, time) == pytest.approx(expected, rel=1e-5)


@needs_scram
def test_scram_agrees_on_the_gates_that_it_lacks(again):
    a, b, c = (te.Event(name, p) for name, p in zip("abc", (0.1, 0.2, 0.3), strict=True))
    gates = [te.Iff("iff", a, b), te.Imply("imply", a, b), te.Xor("xor", a, b, c)]
    again(te.Model(*gates, te.Cardinality("card", 1, 2, a, b, c), te.Nor("nor", a, a)), "xml")
    expected = {"iff": 0.74, "imply": 0.92, "xor": 0.404, "card": 0.49, "nor": 0.9}
    assert scram_probabilities(again.path) == pytest.approx(expected)


def test_deep_and_shared_formulas_stay_small(again):
    a, b = te.Event("a", 0.1), te.Event("b", 0.2)
    deep = shared = a
    for _ in range(1500):
        deep = te.Not(te.Or(deep, b))
    for _ in range(60):
        shared = te.Or(te.And(shared, a), te.And(shared, b))
    model = te.Model(te.Or("deep", deep, a), te.Or("shared", shared, b))
    assert_same(model, again(model, "xml"))
    assert again.path.stat().st_size < 1e6


NAMES = [
    "a b",
    "a",
    "b",
    "a_b",
    "x,y;z",
    'q"r',
    "1st",
    "-",
    "=1+1",
    "a.b",
    "1.2",
    "é泵",
    "#",
    "a--b",
]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_a_table_keeps_any_name_label_and_number(again, suffix):
    events = [
        te.Event(
            name, te.Weibull(1.234, 12.345 + i), label=f"{name} <&>", cost=(1.25, 0.1 + 0.2)[i % 2]
        )
        for i, name in enumerate(NAMES)
    ]
    model = te.Model(te.Or("t", te.And(*events[:2]), *events[1:]), mission_time=1.125)
    copy = again(model, suffix)
    assert_same(model, copy)
    assert (copy.laws, copy.costs, again.losses) == (model.laws, model.costs, "")
    assert b"\n=1" not in again.path.read_bytes() or suffix == "xlsx"


def test_a_gate_too_wide_for_a_cell_is_divided(again):
    model = te.Model(te.Or("t", *(te.Event(f"{'e' * 60}{i}", 1e-4) for i in range(700))))
    assert_same(model, again(model, "xlsx"))


@pytest.mark.parametrize("suffix", ["xml", "dft"])
def test_a_changed_name_is_told_and_never_merges_two_events(again, suffix):
    model = te.Model(te.And("t", *(te.Event(name, 0.5) for name in NAMES)), mission_time=100)
    assert again(model, suffix).compile().probability() == 0.5 ** len(NAMES)
    assert "'a b' is now 'a_b_1'" in again.losses
    assert "mission time: give 100 again" in again.losses
    if suffix == "xml" and shutil.which("scram"):
        scram(again.path)


SCOPES = """
<define-fault-tree name="f">
  <define-gate name="t"><label>Top</label><or>
    <event name="a"/><event name="g.a"/><event name="k.x"/></or></define-gate>
  <define-basic-event name="a" role="private"><parameter name="g.p"/></define-basic-event>
  <define-parameter name="p" role="private"><float value="0.9"/></define-parameter>
  <define-component name="k" role="private">
    <define-gate name="x"><and><event name="m"/><event name="n"/></and></define-gate>
    <define-CCF-group name="c" model="beta-factor">
      <members><basic-event name="m"/><basic-event name="n"/></members>
      <distribution><uniform-deviate><float value="0.1"/><float value="0.3"/></uniform-deviate>
      </distribution><factor><float value="0.5"/></factor>
    </define-CCF-group>
  </define-component>
</define-fault-tree>
<define-fault-tree name="g"><label>Second tree</label>
  <define-basic-event name="a"><float value="0.2"/></define-basic-event>
  <define-parameter name="p" unit="float"><label>Shared</label>
    <uniform-deviate><float value="0"/><float value="0.2"/></uniform-deviate></define-parameter>
</define-fault-tree>"""


@pytest.mark.parametrize("top", [None, "t"])
def test_private_names_parameters_and_groups(again, read, top):
    model = read(SCOPES)
    copy = again(model, "xml", top=top)
    assert copy.compile().probability() == pytest.approx(1 - 0.9 * 0.8 * 0.9 * 0.99)
    if top is None:
        assert "'f.k.m' is now 'f_k_m'" in again.losses
        assert "Shared" in again.path.read_text()
        assert "Second tree" in again.path.read_text()
    assert again.path.read_text().count("<uniform-deviate>") == 2
    if shutil.which("scram"):
        scram(again.path)


def test_a_deviate_that_is_shared_in_python_is_still_one_draw(again):
    rate, either = te.Uniform(0, 1), te.Discrete([0.1, 0.5], [3, 1])
    model = te.Model(te.And("t", te.Event("a", rate), te.Event("b", rate), te.Event("c", either)))
    copy = again(model, "xml")
    assert_same(model, copy)
    assert copy.compile().uncertainty(20_000).mean == pytest.approx(0.2 / 3, rel=0.05)
    assert "SCRAM gives that element another meaning" in again.losses
    again(model, "dft")
    assert "does not keep uncertainty" in again.losses


def test_event_trees_are_put_in_the_forms_of_the_schema(again, read):
    model = read("""
    <define-initiating-event name="1st" event-tree="e"/>
    <define-event-tree name="e">
      <initial-state><collect-formula><imply><event name="a b"/><event name="c"/></imply>
        </collect-formula><sequence name="s"/></initial-state>
      <define-sequence name="s"><label>The end</label></define-sequence>
    </define-event-tree>
    <model-data>
      <define-basic-event name="a b"><float value="0.5"/>
        <attributes><attribute name="x" value="y"/></attributes></define-basic-event>
      <define-basic-event name="c"><float value="0.2"/></define-basic-event>
    </model-data>""")
    assert again(model, "xml").compile().probability() == pytest.approx(0.6)
    assert "'1st' is now '_1st'" in again.losses
    assert "<attributes>" in again.losses
    if shutil.which("scram"):
        scram(again.path)
    with pytest.raises(te.InputError, match="cannot hold event trees"):
        again(model, "csv")


def test_a_table_says_what_it_loses(again, read):
    model = read(SCOPES)
    assert_same(model, again(model, "csv"))
    for what in ("uncertainty", "common-cause groups", "parameters"):
        assert f"does not keep {what}" in again.losses


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (te.Not("n", te.Event("b", 0.1)), "the NOT gate 'n'"),
        (te.House("h", True), "the house event 'h'"),
        (te.Event("w", te.Weibull(1, 2, start=3)), "the law of 'w'"),
        (te.Event("r", te.Repairable(1, 2, initial=0.5)), "the law of 'r'"),
    ],
)
def test_what_would_change_a_result_is_refused(tmp_path, other, message):
    path = tmp_path / "m.dft"
    path.write_text("as it was")
    with pytest.raises(te.InputError, match=f"Galileo cannot hold {message}"):
        te.save(te.Model(te.Or("t", te.Event("a", 0.1), other)), path)
    assert path.read_text() == "as it was"


@pytest.mark.parametrize("suffix", ["xml", "csv", "dft"])
def test_a_measured_curve_is_refused(tmp_path, suffix):
    model = te.Model(te.Or("t", te.Event("a", te.Curve([0, 1], [0, 1]))))
    with pytest.raises(te.InputError, match="cannot hold the law of 'a'"):
        te.save(model, tmp_path / f"m.{suffix}")


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_shows_every_name(tmp_path):
    names = [*NAMES, "back\\N", "&amp;"]
    te.save(te.Model(te.AtLeast("t", 2, *(te.Event(n, 0.5) for n in names))), tmp_path / "m.dot")
    svg = subprocess.run(["dot", "-Tsvg", tmp_path / "m.dot"], capture_output=True, check=True)
    texts = {e.text for e in ElementTree.fromstring(svg.stdout).iterfind(".//{*}text")}
    assert texts >= {*names, f"AT LEAST 2 OF {len(names)}"}


def test_the_command(tmp_path, capfd, monkeypatch):
    from topevent.cli._main import _run

    monkeypatch.chdir(tmp_path)
    Path("m.dft").write_text("toplevel t; t or g b; g and a b; a lambda=1e-4; b prob=0.5;")
    assert _run(["convert", "m.dft", "-o", "m.txt", "--to", "xml", "--top", "g"]) == 0
    assert _run(["analyze", "m.txt", "--format", "json"]) == 0
    (result,) = json.loads(capfd.readouterr().out)["results"]
    assert result["probability"] == pytest.approx([-0.5 * math.expm1(-0.876)])
    assert _run(["convert", "m.dft", "--to", "csv"]) == 0
    assert 't,or,"g, b"' in capfd.readouterr().out
    for options, message in [
        (["-o", "m.dft"], "it is an input"),
        (["-o", "m.pdf"], "cannot tell a format"),
        (["--to", "ods"], "Choose from open-psa"),
        (["--to", "xlsx"], "give -o FILE"),
        ([], "give -o FILE, or --format"),
    ]:
        assert _run(["convert", "m.dft", *options]) == 2
        assert message in capfd.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m.dft", "m.txt"]
