"""The core reads plain definitions in bulk. Whatever it takes, the general reader must agree."""

import random

import pytest

import topevent
from fuzz.arguments import CASES, ROUNDS, Caller
from topevent._base import _core
from topevent._laws.expressions import Expression
from topevent.formats._openpsa import reader
from topevent.formats._shared.draft import Draft

CONNECTIVES = ["and", "or", "xor", "nand", "nor", "iff", 'atleast min="2"', "atleast min='+1'"]
NUMBERS = ["0.25", "1e-3", "1", "0", "-0", ".5", "+0.1", " 0.2", "1E-400", "0.30000000000000004"]
LABELS = ["pump", " two\r\n lines ", "", " ", "a &amp; b", "größe\u00a0x", "a > b", "<!-- c -->d"]
SPACES = ["", "", " ", "\n", "\r\n", "\r", "\n\t", "<!-- <define-gate name='x'> -->", "<?pi <a ?>"]
SLIPS = [
    *"<>/\"'&= x.\n\0\x0b\ufffe",
    *("", "]]>", "<!--", "-->", "<![CDATA[", "<_run/>", "<label>", ' role="private"', "1_", "nan"),
    '<define-basic-event name="e0"/>',
    '<define-basic-event name="stray"/>',
    '<define-gate name="stray"><or><event name="e0"/></or></define-gate>',
    '<gate name="g0"/>',
    '<gate name="e0"/>',
]


def random_model(rng):
    def element(head, *parts):
        tag = head.split()[0]
        if not parts:
            return f"<{head}{rng.choice(['/>', ' />', f'></{tag}>'])}"
        spaces = SPACES if rng.random() < 0.2 else SPACES[:7]
        return f"<{head}>{''.join(rng.choice(spaces) + part for part in (*parts, ''))}</{tag}>"

    def number():
        return element(f'float value="{rng.choice(NUMBERS)}"')

    def define(sort, name, *body):
        role = rng.choice(["", "", "", ' role="public"', ' role="private"'])
        names[name] = sort, f"tree.{name}" if "private" in role or rng.random() < 0.1 else name
        label = [f"<label>{rng.choice(LABELS)}</label>"] * (rng.random() < 0.3)
        return element(f'define-{sort} name="{name}"{role}', *label, *body)

    def argument():
        sort, name = rng.choice(list(names.values()))
        reference = element(f'{rng.choice([sort, sort, "event"])} name="{name}"')
        return element("not", reference) if rng.random() < 0.1 else reference

    names = {}
    time, one = "<system-mission-time/>", '<float value="1.5"/>'
    parts = [define("house-event", "h", '<constant value="true"/>')]
    for i in range(8):
        laws = [
            [number()],
            [number()],
            [],
            [element("exponential", number(), rng.choice([time, time, one]))],
            [element("Weibull", one, one, number(), time)],
            [element("GLM", number(), number(), one, time)],
            [element("mul", number(), number())],
        ]
        parts.append(define("basic-event", f"e{i}", *rng.choice(laws)))
    for i in range(6):
        formula = element(rng.choice(CONNECTIVES), *(argument() for _ in range(rng.randint(2, 4))))
        parts.append(define("gate", f"g{i}", argument() if rng.random() < 0.15 else formula))
    rng.shuffle(parts)
    inner = define("gate", "g0", element("or", '<event name="e0"/>', '<gate name="tree.g1"/>'))
    inner = inner.replace(' role="public"', "")
    parts.append(element('define-component name="part" role="private"', inner))
    data = element("model-data", element('define-basic-event name="spare"', number()))
    tree = element('define-fault-tree name="tree"', *parts)
    return rng.choice(["", "\n\n", '<?xml version="1.0"?>\n']) + element("opsa-mef", tree, data)


def read(text, in_bulk):
    """Every table of the graph, with its order and each number's sign. None for an error."""
    draft = Draft()
    draft.in_bulk = in_bulk
    try:
        reader.read(draft, "model.xml", text.encode())
        graph = draft.finish()
    except topevent.InputError:
        return None
    graph.bounds = dict(sorted(graph.bounds.items()))
    return repr((vars(graph), [law._values for law in graph.laws.values()], draft.warnings))


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_both_routes_give_one_graph(seed):
    rng = random.Random(seed)
    for _ in range(50):
        text = random_model(rng)
        assert len(_core.PlainRuns(text.encode(), 1, "model.xml")) > 1
        assert read(text, True) == (read(text, False) or "an error"), text


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_both_routes_refuse_the_same_slips(seed):
    rng = random.Random(seed)
    refused = []
    for _ in range(250):
        text = random_model(rng)
        ends = [i + 1 for i, character in enumerate(text) if character in '>"']
        at = rng.choice(ends) if rng.random() < 0.5 else rng.randrange(len(text))
        text = text[:at] + rng.choice(SLIPS) + text[at + (rng.random() < 0.3) :]
        general = read(text, False)
        assert read(text, True) == general, text
        refused.append(general is None)
    assert 10 < sum(refused) < 245


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_any_bytes_and_damaged_arguments(seed):
    caller = Caller(seed, IndexError, OverflowError)
    kinds = Expression, topevent.Constant, topevent.Exponential
    for _ in range(CASES):
        data = random_model(caller).encode()
        for _ in range(caller.randrange(4)):
            at, other = caller.randrange(len(data) + 1), caller.randrange(len(data) + 1)
            new = caller.choice([caller.randbytes(2), data[other : other + 40], b""])
            data = data[:at] + new + data[at + caller.choice([0, 1, 2, 9, 9999]) :]

        def cut(*arguments, data=data):
            return _core.PlainRuns(data, *arguments)

        if not (runs := caller.call(cut, 1, "model.xml")):
            continue
        assert runs.rest().count(b"<_run") >= len(runs)
        for run in range(len(runs)):
            caller.call(runs.heads, run, 0)
            caller.call(runs.laws, run, 0, *kinds, {}, {})
            node = caller.choice([0, 0, 1, None, -1, 99, 2**70, "a"])
            tables = ["basic-event", "gate"] * 10, [()] * caller.choice([0, 20, 20]), {}
            caller.call(runs.link, run, 0, {"g0": 1}, {"e0": 0}, lambda _, n=node: n, *tables)
    for name in ("heads", "laws", "link"):
        assert caller.answered[name] > CASES // 16 < caller.refused[name], name


PLAIN = """<opsa-mef><define-fault-tree name="tree">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="0.5"/></define-basic-event>
<define-basic-event name="b"><float value="0.25"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def test_a_plain_file_is_one_run_that_keeps_its_lines():
    rest = _core.PlainRuns(PLAIN.encode(), 1, "model.xml").rest().decode()
    lines = PLAIN.splitlines()
    assert rest.splitlines() == [lines[0], "<_run", "", "/>", lines[-1]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('name="b"/>', 'name="c"/>', "line 2: basic event 'c' is not defined"),
        ('<basic-event name="b"', '<gate name="b"', "line 2: 'b' is used as a gate"),
        ('name="b"><', 'name="a"><', "line 4: 'a' is defined twice, first at .*line 3"),
        ("0.25", "0,25", "line 4: .* must be a number"),
        ("0.25", "1.25", "line 4: basic event 'b': .* from 0 to 1"),
        ("</define-fault-tree>", "<_run/></define-fault-tree>", "line 5: <_run> is not allowed"),
        (
            "<opsa-mef>",
            '<!DOCTYPE opsa-mef [<!ATTLIST or size CDATA "2">]><opsa-mef>',
            "line 2: <or> has no attribute 'size'",
        ),
    ],
)
def test_an_error_in_a_plain_definition_keeps_its_place(tmp_path, old, new, message):
    path = tmp_path / "model.xml"
    path.write_text(PLAIN.replace(old, new))
    with pytest.raises(topevent.InputError, match=message):
        topevent.load(path)
