"""Reading a report's HTML as its reader would, with no browser."""

import html
import json
import re

import pytest


def plain(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def markup(page, part):
    return re.search(rf'<(\w+)[^>]* id="{part}"[^>]*>(.*?)</\1>', page, re.DOTALL)[2]


def words(page, part="findings"):
    return plain(markup(page, part))


def rows(text):
    """The cells of each row in the bodies of the tables."""
    bodies = "".join(re.findall(r"<tbody>(.*?)</tbody>", text, re.DOTALL))
    return [
        list(map(plain, re.findall(r"<td[^>]*>(.*?)</td>", row, re.DOTALL)))
        for row in re.findall(r"<tr[^>]*>(.*?)</tr>", bodies, re.DOTALL)
    ]


def table(page, part):
    """Its rows, by their first cells."""
    return {first: rest for first, *rest in rows(markup(page, part))}


def tree(page):
    """The slider's times, and what each named node of the tree shows at each."""
    model = json.loads(re.search("data-model='([^']*)'", page)[1])
    shown = {}
    for name, row in zip(model["names"], model["row"], strict=True):
        form, texts = model["rows"][row]
        shown[name] = [form.replace("#", text) for text in texts.split("|")]
        shown[name] *= len(model["times"]) // len(shown[name])
    return [float(time.split()[-1].replace(",", "")) for time in model["times"]], shown


def four_digits(expected):
    return pytest.approx(expected, rel=5.01e-4, abs=0)


def interval(text):
    """Of a figure that is marked as bounds."""
    text = text.removeprefix("frequency ").removesuffix(" (bounds)")
    low, _, high = text.replace("at most", "0 to").partition(" to ")
    return (float(low), float(high)) if high else (float(low) * 0.9995, float(low) * 1.0005)
