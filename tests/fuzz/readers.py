"""What each reader is fuzzed with. Any input must give a result or a `topevent.Error`."""

import argparse
import contextlib
import functools
import io
import re
import shutil
import warnings
import zipfile
from pathlib import Path

import topevent
from topevent import fmea, orderings
from topevent.cli._shared.costs import renewal_terms
from topevent.cli._study import changes
from topevent.formats._shared.draft import Draft
from topevent.formats._validation.problems import problems

SEEDS = Path(__file__).parent / "seeds"
EXAMPLES = Path(topevent.__file__).parent / "examples"
SITE = EXAMPLES / "site.toml"
GEARBOX = [{"item": "gearbox", "failure_rate": 0.1, "non_detection": 0.5, "loss": 1000}]
LOSSES = b"item,mode,type,part cost,repair hours\ngearbox,wear,major,900,\ngearbox,leak,minor,5,2\n"
WORKSHEETS = [
    LOSSES,
    b"item,failures,units at risk\ngearbox,2,40\ngearbox,1,38\n",
    b"item,event,cost,non-detection (%)\npump,p1,900,50\nvalve,valve,70,90\n",
    b"Design FMEA\n\nItem;Failure mode;S;O;D;RPN;Action;S;O;D\npump;leak;7;3;4;84;seal;7;2;\n"
    b";seizure;8;2;TBD;;;;;\nfan;stops;3;5;2;30;;;;\nTotal;;;;;114;;;;\nNote: a draft\n",
]


def model(path):
    # `validate` reads on past the first error, so it reaches states that `load` never does.
    problems(Draft(), [str(path)])
    loaded = topevent.load(path)
    for top in (*list(loaded.gates)[:1], *loaded.sequences):
        with contextlib.suppress(topevent.Error):
            loaded.compile(top, threads=1).probability([0, 8760])
    if loaded.sequences:
        with contextlib.suppress(topevent.Error):
            topevent.Study(loaded, threads=1).total()
        topevent.save(loaded, path.with_name("output.xml"))


def export(path):
    """One input holds all the files of a MAR-D export, each after a line with its name."""
    folder = path.with_suffix(".export")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    _, *parts = re.split(rb"(?m)^== (\w{1,9}\.\w{1,9})\n", path.read_bytes())
    for name, data in zip(parts[::2], parts[1::2], strict=True):
        (folder / name.decode()).write_bytes(data)
    model(folder)


def archive(path):
    """One input holds all the members of a workbook, each after a line with its name."""
    _, *parts = re.split(rb"(?m)(?:\A|\n)== ([\w./-]{1,40})\n", path.read_bytes())
    book = path.with_suffix(".xlsx")  # the format is told from the content
    with zipfile.ZipFile(book, "w") as packed:
        for name, data in dict(zip(parts[::2], parts[1::2], strict=True)).items():
            packed.writestr(name.decode(), data)
    topevent.load(book)


def worksheet(path):
    """As the worksheet of each method, and as each side table. One of them must take it."""
    calls = [
        *(functools.partial(method, path) for method in (fmea.rpn, fmea.ap, fmea.ppl)),
        lambda: fmea.cpn(path, site=SITE),
        lambda: fmea.cpn(path, model=_pumps()),
        lambda: fmea.expected_cost(path, site=SITE),
        lambda: fmea.ppl(GEARBOX, records=path, years=2),
        lambda: fmea.ppl(GEARBOX, losses=path, site=SITE),
    ]
    refusals = []
    for call in calls:
        try:
            call()
        except topevent.Error as error:
            refusals.append(error)
    if len(refusals) == len(calls):
        raise refusals[0]


def site(path):
    fmea.cpn(EXAMPLES / "cpn-raw.csv", site=path)
    fmea.expected_cost(EXAMPLES / "expected-cost.csv", site=path)
    fmea.ppl(GEARBOX, losses=io.BytesIO(LOSSES), site=path)


@functools.cache
def _pumps():
    return topevent.load(SEEDS / "pumps.csv")


def costs(path):
    options = dict.fromkeys(["encoding", "decimal", "renewable", "not_renewable"])
    found, _ = renewal_terms(_pumps(), argparse.Namespace(costs=str(path), **options))
    _pumps().compile(threads=1).plan(0.01, 8760, costs=found)


@functools.cache
def _study():
    return topevent.Study(SEEDS / "event-tree.xml", threads=1)


def what_if(path):
    found = changes.chosen(_study(), argparse.Namespace(changes=[str(path)], force=None))
    _study().what_if(found).total()


def _files(folder, *patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(folder.glob(pattern))]


# A reader's name: its file's suffix, what reads the file, and sound inputs to start from.
READERS = {
    "openpsa": (".xml", model, _files(SEEDS, "*.xml")),
    "galileo": (".dft", model, _files(SEEDS, "*.dft") + _files(EXAMPLES, "*.dft")),
    "storm": (".json", model, _files(SEEDS, "*.json")),
    "table": (".csv", model, _files(SEEDS, "*.csv") + _files(EXAMPLES, "safety-loop.csv")),
    "saphire": (".JSInp", model, _files(SEEDS, "*.JSInp")),
    "mard": (".txt", export, _files(SEEDS, "*-mard.txt")),
    "cafta": (".ftp", model, _files(SEEDS, "*.ftp")),
    "xlsx": (".txt", archive, _files(SEEDS, "*-xlsx.txt")),
    "ods": (".txt", archive, _files(SEEDS, "*-ods.txt")),
    "xls": (".xls", topevent.load, _files(SEEDS, "*.xls")),
    "site": (".toml", site, [SITE.read_bytes()]),
    "costs": (".csv", costs, [b"event,cost (EUR)\np1,1200\np2,900.5\nvalve,0\nTotal,2100.5\n"]),
    "changes": (".csv", what_if, [b"event,value,version\na,failed,1\nb,5%,\nI,0.02,\n"]),
    "worksheet": (
        ".csv",
        worksheet,
        WORKSHEETS + _files(EXAMPLES, "cpn-raw*", "ppl*", "exp*", "rpn-ten*"),
    ),
    "curves": (".csv", topevent.read_curves, [b"time,a,b\n0,0,0.1\n200,0.05,\n600,0.4,0.3\n"]),
    "order": (
        ".json",
        orderings.load_order,
        [b'{"format": "topevent-order", "version": 1, "order": ["a", "b"]}'],
    ),
}


def feed(reader, data, folder):
    """Whether the input was taken."""
    suffix, read, _ = READERS[reader]
    path = Path(folder, "input" + suffix)
    path.write_bytes(data)
    with warnings.catch_warnings(), contextlib.suppress(topevent.Error):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", topevent.InputWarning)
        read(path)
        return True
    return False
