"""The page in headless Chromium, opened from a file as its readers open it."""

import math
import shutil

import pytest

import topevent
from topevent import And, Event, Exponential, Model, Or

LABELS = {
    "e2": "<script>window.ran = 1</script>",
    "e10": '"><img src=x onerror="window.ran = 1">',
    "<i>&amp;": r"$x$ $\nosuch{$ {{ 7 * 7 }} --> ]]>",
    "bell": "a \x07 bell",
}
TOP = "</title></style><script>window.ran = 1</script>"


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with api.sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=program)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    a, b, c, d = (
        Event(name, Exponential(rate), label=label)
        for (name, label), rate in zip(LABELS.items(), (1e-2, 1e-7, 2e-3, 5e-2), strict=True)
    )
    model = Model(And("top", Or("<u>", a, b, c, label=TOP), d, label=TOP))
    ratings = dict.fromkeys(("occurrence", "severity", "detection"), (2, 10))
    ranking = topevent.fmea.rpn({"item": [LABELS["e2"], LABELS["e10"]], **ratings})
    path = tmp_path_factory.mktemp("report") / "hostile.html"
    topevent.report(model, path, times=100, limit=0.3, fmea=ranking)
    return path


@pytest.fixture
def visit(browser):
    """Opens a page, and holds it to no error and no request for as long as the test uses it."""
    context = browser.new_context(offline=True)
    faults = []

    def opened(path):
        def requested(request):
            if request.url != path.as_uri() and not request.url.startswith("data:"):
                faults.append(request.url)

        page = context.new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", requested)
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert faults == []


def broken_pictures(page):
    return page.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => i.alt)")


def test_the_turbine_shows_every_part(visit, examples, tmp_path):
    path = tmp_path / "turbine.html"
    topevent.report(examples / "wind-turbine.csv", path, times=600, limit=0.5)
    page = visit(path)
    assert page.locator("#gaps").count() == 0
    assert page.locator("figure img").count() == 5
    assert broken_pictures(page) == []
    assert page.locator("#importance tbody tr").count() == 105
    assert "reconstruction" in page.inner_text("header").lower()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_labels_stay_text(visit, hostile):
    page = visit(hostile)
    assert page.evaluate("window.ran") is None
    assert page.locator("script").count() == 1
    assert page.locator("i, u, img[onerror]").count() == 0
    assert page.inner_text("h1") == TOP
    names, labels = (
        page.locator(f"#importance td:nth-child({n})").all_text_contents() for n in (1, 2)
    )
    assert dict(zip(names, labels, strict=True)) == LABELS
    assert page.locator("figure img").count() == 6
    assert broken_pictures(page) == []


def test_a_heading_sorts_by_value_both_ways(visit, hostile):
    page = visit(hostile)

    def sorted_by(title):
        page.locator("#importance").get_by_role("button", name=title).click()
        return page.locator("#importance td:first-child").all_text_contents()

    by_rate = ["bell", "e2", "<i>&amp;", "e10"]
    assert sorted_by("Probability") == by_rate
    assert sorted_by("Probability") == by_rate[::-1]
    assert sorted_by("RRW") == by_rate  # the first is infinite
    first = page.locator("#importance td:last-child").first
    assert float(first.get_attribute("data-value")) == math.inf
    assert sorted_by("Event") == ["<i>&amp;", "bell", "e2", "e10"]


def test_print_unfolds_the_tree_and_the_tables(visit, hostile):
    page = visit(hostile)
    page.locator("summary").first.click()
    assert not page.locator("#tree img").first.is_visible()
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#tree img").first.is_visible()
    assert page.evaluate("getComputedStyle(document.querySelector('.scroll')).maxHeight") == "none"
