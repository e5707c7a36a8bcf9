"""The report on a whole study, against the enumeration of small plants."""

import math
import os
import re
import subprocess
import sys
from collections import Counter

import pytest

import enumerated_plants
import small_plants
import topevent as te
from report_pages import four_digits, interval, markup, plain, rows, table, tree, words
from topevent._engine import solver
from topevent._report import ladder
from topevent.cli import _run

pytestmark = [
    pytest.mark.usefixtures("no_charts"),
    pytest.mark.filterwarnings("ignore:the models give different values"),
]


def event_trees(page):
    """The rows of each: its answers by question, and then its last three cells."""
    found = []
    for drawing in re.findall(r'<table class="ladder.*?</table>', page, re.DOTALL):
        questions = list(map(plain, re.findall("<span>(.*?)</span>", drawing)))
        found.append(paths := [])
        answers = {}
        for row in re.findall(r"<tr>(.*?)</tr>", drawing.partition("<tbody>")[2]):
            cells = re.findall(r'<td(?: colspan="(\d+)")? class="(h?v?)">(.*?)</td>', row)
            column, own = 0, None
            for span, lines, text in cells:
                if own is None and "h" in lines:  # Up to here, it is the path above.
                    own = {c: answer for c, answer in answers.items() if c < column}
                if text:
                    own[column] = text
                column += int(span or 1)
            answers = own
            ends = rows(f"<tbody><tr>{row}</tr></tbody>")[0][-3:]
            paths.append(([(questions[c], answer) for c, answer in sorted(own.items())], *ends))
    return found


def cards(page):
    found = re.findall(r"<article.*?</article>", page, re.DOTALL)
    return {re.search(r"Sequence (\S+):", card)[1]: card for card in found}


@pytest.mark.parametrize("seed", range(4))
def test_totals_sequences_and_their_cut_sets(tmp_path, seed):
    sequences = enumerated_plants.write(tmp_path, seed)
    page = te.report(tmp_path)
    counted = [s for s in sequences if s.end_state != "OK"]
    total = re.search(r"The total frequency is (\S+)\. ", words(page))[1]
    assert float(total) == four_digits(math.fsum(s.exact() for s in counted))
    for part, field, among in ("initiator", 1, counted), ("end-state", 2, sequences):
        sums = Counter()
        for each in among:
            sums[each[field]] += each.exact()
        assert {k: float(v[0]) for k, v in table(page, f"by-{part}").items()} == four_digits(sums)
    exact = {s.name: s.exact() for s in sequences}
    assert {k: float(v[2]) for k, v in table(page, "sequences").items()} == four_digits(exact)
    drawn = {row[1]: float(row[3]) for paths in event_trees(page) for row in paths}
    assert drawn == four_digits(exact)
    for each in counted:
        sets = each.cut_sets()
        listed = rows(cards(page)[each.name])
        best = sorted((each.frequency * p for p in sets.values()), reverse=True)[:5]
        assert [float(frequency) for _, frequency in listed] == four_digits(best)
        for events, frequency in listed:
            key = () if events == "No failure is needed" else tuple(sorted(events.split(" ; ")))
            assert float(frequency) == four_digits(each.frequency * sets[key])


@pytest.mark.parametrize("kind", ["JSInp", "MARD"])
@pytest.mark.parametrize("seed", range(4))
def test_a_list_of_sequences_is_drawn_as_a_tree(tmp_path, kind, seed):
    plant = small_plants.random_plant(seed)
    page = te.report(small_plants.write(kind, plant, tmp_path))
    (paths,) = event_trees(page)
    asked = [[(gate, answer == "fails") for gate, answer in turns] for turns, *_ in paths]
    assert sorted(asked) == sorted(plant.sequences)
    expected = [plant.frequency * small_plants.probability(plant, each) for each in asked]
    assert [float(path[3]) for path in paths] == four_digits(expected)
    shown = tree(page)[1]
    for gate in {gate for branches in plant.sequences for gate, _ in branches}:
        assert float(shown[gate][0]) == four_digits(small_plants.probability(plant, [(gate, True)]))


MERGING = """<opsa-mef><define-initiating-event name="I" event-tree="T">
<frequency><float value="3"/></frequency></define-initiating-event>
<define-event-tree name="T"><define-functional-event name="F"/><define-functional-event name="G"/>
<define-sequence name="OK"/><define-sequence name="bad"/><initial-state><fork functional-event="F">
<path state="yes"><collect-formula><not><gate name="f"/></not></collect-formula>
<sequence name="OK"/></path>
<path state="no"><collect-formula><gate name="f"/></collect-formula><fork functional-event="G">
<path state="yes"><collect-expression><float value="0.75"/></collect-expression>
<sequence name="OK"/></path>
<path state="no"><collect-expression><float value="0.25"/></collect-expression>
<sequence name="bad"/></path>
</fork></path></fork></initial-state></define-event-tree><define-fault-tree name="t">
<define-gate name="f"><or><event name="a"/><house-event name="h"/></or></define-gate>
<define-basic-event name="a"><float value="0.2"/></define-basic-event>
<define-house-event name="h"><constant value="false"/></define-house-event>
</define-fault-tree>{}</opsa-mef>"""
PHASES = """<define-alignment name="year"><define-phase name="run" time-fraction="0.9"/>
<define-phase name="stop" time-fraction="0.1"><set-house-event name="h"><constant value="true"/>
</set-house-event></define-phase></define-alignment>"""


@pytest.mark.parametrize(
    ("more", "changes", "initiator", "f"),
    [("", {}, 3, 0.2), ("", {"a": 0.5, "I": 7}, 7, 0.5), (PHASES, {}, 3, 0.9 * 0.2 + 0.1)],
)
def test_paths_into_one_sequence_each_have_their_frequency(tmp_path, more, changes, initiator, f):
    (path := tmp_path / "m.xml").write_text(MERGING.format(more))
    page = te.report(te.Study(path).what_if(changes))
    (paths,) = event_trees(page)
    assert [row[:2] for row in paths] == [
        ([("F", "yes")], "OK"),
        ([("F", "no"), ("G", "yes")], "OK"),
        ([("F", "no"), ("G", "no")], "bad"),
    ]
    expected = [initiator * share for share in (1 - f, 0.75 * f, 0.25 * f)]
    assert [float(row[3]) for row in paths] == four_digits(expected)
    assert ("Without the what-if it is 0.1500." in words(page)) == bool(changes)
    assert "Branch expression 0.25" in words(page, "other-inputs")


def test_questions_in_unlike_orders_and_paths_that_coincide():
    a, b = ("a", "fails"), ("b", "fails")
    paths = [(a, b), (b, a), (a, b), (a,), ()]
    drawn = ladder.Ladder(paths)
    assert (drawn.columns, drawn.order) == (["b", "a", "b"], [0, 2, 3, 1, 4])
    assert [sum(cell.span for cell in row) for row in drawn.rows] == [4] * 5


def test_bounds_are_labelled_wherever_they_appear(tmp_path, monkeypatch):
    def advance(self, *_):
        self.outlook = math.inf
        return False

    monkeypatch.setattr(solver.Solver, "_advance", advance)
    exact = {s.name: s.exact() for s in enumerated_plants.write(tmp_path, 1, files=1)}
    page = te.report(tmp_path)
    assert "only proven bounds" in words(page)
    assert re.search(r"The total frequency is \S+ \(bounds\)", words(page))
    assert "middle of proven bounds" in words(page, "importance")
    splits = [
        row[0] for part in ("initiator", "end-state") for row in table(page, f"by-{part}").values()
    ]
    assert all(text.endswith("(bounds)") for text in splits)
    (paths,), shown = event_trees(page), tree(page)[1]
    for _, name, _, drawn in paths:
        for text in drawn, table(page, "sequences")[name][2], shown[name][0]:
            low, high = interval(text)
            assert text.endswith("(bounds)")
            assert low <= exact[name] <= high


def test_tops_with_no_end_state_get_a_caution(tmp_path):
    plant = small_plants.random_plant(0)
    caution = "the total is no measure of risk"
    assert caution in words(te.report(small_plants.write("ftp", plant, tmp_path)))
    assert caution not in words(te.report(small_plants.write("JSInp", plant, tmp_path)))


def test_an_approximate_sequence_is_labelled(tmp_path):
    rule = """<define-substitution name="s"><hypothesis><basic-event name="a"/></hypothesis>
    <source><basic-event name="a"/></source><target><basic-event name="z"/></target>
    </define-substitution><model-data><define-basic-event name="z"><float value="0.01"/>
    </define-basic-event></model-data>"""
    (path := tmp_path / "m.xml").write_text(MERGING.format(rule))
    with pytest.warns(te.InputWarning, match="not every sequence is exact"):
        page = te.report(path)
    assert "The total frequency is 0.007500 (approximate)" in words(page)
    assert table(page, "sequences")["bad"][2] == "0.007500 (approximate)"
    assert tree(page)[1]["bad"] == ["frequency 0.007500 (approximate)"]


def test_the_command_takes_an_end_state_and_a_what_if(examples, tmp_path):
    out, model = tmp_path / "report.html", examples / "batch-reactor.xml"
    options = ["--end-state", "release", "--force", "rupture-disc=1", "-o", str(out)]
    assert _run(["report", str(model), *options]) == 0
    page = out.read_text(encoding="utf-8")
    assert list(table(page, "by-end-state")) == ["release"]
    assert "is 3.232e-04 at time 8,760" in words(page)  # The disc is in every set, at 0.01.
    assert "force rupture-disc=1" in words(page, "what-if")
    assert str(model) in markup(page, "files")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--limit", "0.1"], "--limit is for a report on one top event. Choose one with --top"),
        (["--renew", "pump-a@5"], "--renew is for a report on one top event"),
        (["--ordering", "dfs"], "--ordering is for a report on one top event"),
        (["--study", "--top", "overfeed.release"], "Leave out --study"),
        (["--study", "--sheet", "a"], "--sheet does not apply"),
        (["--end-state", "nosuch"], "no sequence has the end state"),
        (["--force", "nosuch=1"], "nosuch"),
    ],
)
def test_the_command_refuses(examples, tmp_path, capsys, options, message):
    out = tmp_path / "report.html"
    assert _run(["report", str(examples / "batch-reactor.xml"), *options, "-o", str(out)]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_file_of_the_study_is_not_overwritten(tmp_path):
    enumerated_plants.write(tmp_path, 0, files=1)
    with pytest.raises(te.InputError, match="it is an input"):
        te.report(tmp_path, tmp_path / "tree0.xml")
    assert _run(["report", str(tmp_path), "-o", str(tmp_path / "tree0.xml")]) == 2
    with pytest.raises(te.InputError, match="limit is for a report on one top"):
        te.report(tmp_path, limit=0.1)


@pytest.mark.parametrize("model", ["batch-reactor.xml", "standby-pumps.dft"])
def test_two_processes_write_the_same_bytes(examples, model):
    command = [sys.executable, "-m", "topevent", "report", examples / model, "-o", "-"]
    first, second = (
        subprocess.run(
            command, env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True, check=True
        )
        for seed in "12"
    )
    assert first.stdout == second.stdout
