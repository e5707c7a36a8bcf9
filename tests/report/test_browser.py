"""The page in headless Chromium, opened from a file as its readers open it."""

import math
import shutil

import pytest

import topevent
from report_pages import four_digits
from topevent import And, Event, Exponential, Model, Or

LABELS = {
    "e2": "<script>window.ran = 1</script>",
    "e10": '"><img src=x onerror="window.ran = 1">',
    "<i>&amp;": r"$x$ $\nosuch{$ {{ 7 * 7 }} --> ]]>",
    "bell": "a \x07 'bell'",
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
    topevent.report(model, path, times=100, limit=0.3, fmea=ranking, project=TOP)
    return path


@pytest.fixture(scope="module")
def turbine(examples, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "turbine.html"
    topevent.report(examples / "wind-turbine.csv", path, times=600, limit=0.5)
    return path


@pytest.fixture(scope="module")
def plant(examples, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "plant.html"
    topevent.report(examples / "batch-reactor.xml", path)
    return path


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """The event a is under two gates, and each cut set fails only one of them."""
    a, b, c = (
        Event(n, Exponential(r), label=f"part {n}")
        for n, r in zip("abc", (1e-2, 2e-3, 1e-3), strict=True)
    )
    left, right = And("left", a, b), And("right", Or("deep", Or("deeper", c)), a)
    path = tmp_path_factory.mktemp("report") / "small.html"
    topevent.report(Model(Or("top", left, right)), path, times=100)
    return path


@pytest.fixture
def visit(browser):
    """Opens a page, and holds it to no error and no request for as long as the test uses it."""
    contexts, faults = [], []

    def opened(path, **options):
        def requested(request):
            if request.url != path.as_uri() and not request.url.startswith("data:"):
                faults.append(request.url)

        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", requested)
        page.goto(path.as_uri())
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


def broken_pictures(page):
    return page.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => i.alt)")


def boxes(page, which=".node"):
    """The names in the tree that are drawn, in no order."""
    return set(page.locator(f"#view {which} .name").all_text_contents())


def box(page, name):
    return page.locator("#view .node").filter(has=page.get_by_text(name, exact=True)).first


def chosen(page):
    return page.inner_text("#chosen b")


@pytest.mark.parametrize("width", [1280, 360])
def test_the_turbine_shows_every_part(visit, turbine, width):
    page = visit(turbine, viewport={"width": width, "height": 800})
    assert page.locator("#gaps").count() == 0
    assert page.locator("figure img").count() == 5
    assert broken_pictures(page) == []
    assert page.locator("#importance tbody tr").count() == 105
    assert "reconstruction" in page.inner_text("header").lower()
    assert {"turbine", "g001"} <= boxes(page)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_labels_stay_text(visit, hostile):
    page = visit(hostile)
    assert page.locator("script").count() == 1
    page.click("#unfold")
    page.fill("#search", "<i>")
    assert chosen(page) == "<i>&amp;"
    assert set(LABELS.values()) < set(page.locator("#view .label").all_text_contents())
    assert page.evaluate("window.ran") is None
    assert page.locator("i:not(.key i), u, img[onerror]").count() == 0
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
        page.locator("#importance").locator("th").get_by_role("button", name=title).click()
        return page.locator("#importance td:first-child").all_text_contents()

    by_rate = ["bell", "e2", "<i>&amp;", "e10"]
    assert sorted_by("Probability") == by_rate
    assert sorted_by("Probability") == by_rate[::-1]
    assert sorted_by("RRW") == by_rate  # the first is infinite
    first = page.locator("#importance td:last-child").first
    assert float(first.get_attribute("data-value")) == math.inf
    assert sorted_by("Event") == ["<i>&amp;", "bell", "e2", "e10"]


def test_gates_fold_and_a_search_unfolds_its_way(visit, small):
    page = visit(small)
    assert boxes(page) == {"top", "left", "right", "a", "b", "deep", "deeper"}
    box(page, "left").click()
    assert "b" not in boxes(page)
    assert box(page, "left").get_attribute("aria-expanded") == "false"
    box(page, "top").click()
    assert boxes(page) == {"top"}
    page.fill("#search", "PART")
    assert (chosen(page), page.inner_text("#status")) == ("a", "Match 1 of 3.")
    page.press("#search", "Shift+Enter")
    assert chosen(page) == "c"
    assert "c" in boxes(page, ".match")
    assert "Exponential, rate 0.001" in page.inner_text("#chosen")
    page.fill("#search", "nothing")
    assert page.inner_text("#status") == "No name or label matches."


def test_a_cut_set_lights_only_the_gates_that_it_fails(visit, small):
    page = visit(small)
    page.locator("#cuts td button").first.click()
    assert boxes(page, ".lit") == {"top", "left", "a", "b"}
    page.locator("#importance td").get_by_role("button", name="a", exact=True).click()
    assert boxes(page, ".lit") == {"top", "left", "right", "a"}
    box(page, "b").click()
    assert boxes(page, ".lit") == {"top", "left", "b"}


def test_the_slider_moves_the_time(visit, small):
    page = visit(small)
    for stop in 100, 25:
        page.fill("#slider", str(stop))
        expected = math.expm1(-1e-2 * stop) * math.expm1(-2e-3 * stop)
        assert float(box(page, "left").locator(".figure").inner_text()) == four_digits(expected)
        assert page.inner_text("#now") == str(stop)


def test_the_keyboard_does_it_all(visit, small):
    page = visit(small)
    page.locator("#slider").press("Tab")
    visited = []
    for key in ["ArrowRight", "ArrowDown", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight"]:
        page.keyboard.press(key)
        visited.append(chosen(page))
    assert visited == ["left", "right", "deep", "deeper", "deeper", "c"]
    page.keyboard.press("Enter")
    assert boxes(page, ".lit") == {"top", "right", "deep", "deeper", "c"}
    for key in "Escape", "Home", "Space":
        page.keyboard.press(key)
    assert (boxes(page), boxes(page, ".lit")) == ({"top"}, set())
    page.locator("#cuts td button").last.press("Enter")
    assert "c" in boxes(page, ".lit")


def test_pan_and_zoom(visit, turbine):
    page = visit(turbine)
    page.click("#unfold")
    page.locator("#view").scroll_into_view_if_needed()
    before = box(page, "g001").bounding_box()
    page.mouse.move(before["x"] + 60, before["y"] + 30)
    page.mouse.down()
    page.mouse.move(before["x"] + 10, before["y"] + 10, steps=3)
    page.mouse.up()
    after = box(page, "g001").bounding_box()
    assert (after["x"] - before["x"], after["y"] - before["y"]) == pytest.approx((-50, -20), abs=1)
    assert box(page, "g001").get_attribute("aria-expanded") == "true"  # A drag is no click.
    page.click("#in")
    page.locator("#view").press("Home")
    assert box(page, "turbine").bounding_box()["width"] == pytest.approx(
        1.25 * before["width"], abs=1
    )


def test_a_large_tree_draws_only_what_is_in_sight(visit, tmp_path, no_charts):
    gate = Event("e0", 1e-5)
    for level in range(1, 2500):  # too deep for a script that recurses
        gate = Or(f"g{level}", gate, *(Event(f"e{4 * level + i}", 1e-5) for i in range(4)))
    topevent.report(Model(gate), tmp_path / "large.html")
    page = visit(tmp_path / "large.html")
    page.click("#unfold")
    page.fill("#search", "e0")
    assert "e0" in boxes(page)
    assert page.locator(".node").count() < 100
    assert page.locator("#events tbody tr:not(.beyond)").count() == 25
    page.locator("#inputs input").fill("e9999")
    assert page.locator("#events tbody tr:not(.beyond) button").all_text_contents() == ["e9999"]


def test_from_an_event_tree_to_a_sequence_and_its_cut_sets(visit, plant):
    page = visit(plant)
    assert page.inner_text("article:visible h3").startswith("Sequence grid-loss.batch-lost:")
    page.locator("#event-trees").get_by_role("link", name="overfeed.release").click()
    page.locator("article:visible h3", has_text="overfeed.release").wait_for()
    assert page.locator("article:visible").count() == 1
    page.locator("article:visible td button").first.click()
    assert {"overfeed.release", "battery", "rupture-disc"} <= boxes(page, ".lit")
    assert "vent-valve" not in boxes(page, ".lit")
    page.fill("#search", "diesel")  # It is not in this sequence.
    assert (chosen(page), "grid-loss" in page.inner_text("article:visible h3")) == ("diesel", True)


def test_without_scripts_the_findings_and_tables_show(visit, turbine, plant):
    page = visit(turbine, java_script_enabled=False)
    assert "first reached" in page.inner_text("#findings")
    for part, count in ("gates", 69), ("events", 105), ("importance", 105):
        assert page.locator(f"#{part} tbody tr:visible").count() == count
    assert page.locator("button:visible, input:visible").count() == 0
    page = visit(plant, java_script_enabled=False)
    page.locator("#event-trees").get_by_role("link", name="overfeed.release").click()
    assert (
        page.locator("article:visible h3")
        .all_text_contents()[0]
        .startswith("Sequence overfeed.release")
    )


def test_print_unfolds_the_tree_and_the_tables(visit, turbine):
    page = visit(turbine)
    page.locator("#inputs input").fill("gearbox")
    assert not page.locator("#tree img").first.is_visible()
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#tree img").first.is_visible()
    assert page.locator("#events tbody tr:visible").count() == 105
    assert page.locator("#gates tbody tr:visible").count() == 69
    assert not page.locator("#view").is_visible()
    assert page.evaluate("getComputedStyle(document.querySelector('.scroll')).maxHeight") == "none"
