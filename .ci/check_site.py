"""Check the built manual in a browser: no other host, a full reference, a working search."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from playwright.sync_api import Page, Route, sync_playwright

INTERFACE = Path(__file__).parents[1] / "tests" / "interface.txt"
SEARCHES = {
    "failure_shares": "#topevent.Diagram.failure_shares",
    "proven bounds": "large-trees/",
    "--max-memory": "commands/",
}


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def public_names() -> Iterator[str]:
    owner = ""
    for line in INTERFACE.read_text(encoding="utf-8").partition("\ntopevent ")[0].splitlines():
        name = line.partition("(")[0]
        owner = owner if name.startswith(" ") else name
        yield f"{owner}.{name.strip()}" if name.startswith(" ") else name


def unlisted(page: Page) -> list[str]:
    """A name has a heading, or as a field, an entry in the list of its class's attributes."""
    shown = page.evaluate("""() => [...document.querySelectorAll('.doc-heading')].flatMap(h => [
        h.id, ...[...h.parentNode.querySelectorAll(':scope > .doc-contents > ul > li > b')]
            .map(field => `${h.id}.${field.textContent}`)])""")
    return [name for name in public_names() if name not in shown]


def search(page: Page, words: str, wanted: str) -> None:
    """Times out unless the address of a result holds `wanted`."""
    page.fill(".md-search__input", "")
    page.locator(".md-search__input").press_sequentially(words)
    page.wait_for_selector(f'.md-search-result__link[href*="{wanted}"]', state="attached")


def main(site: str) -> str | None:
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site))
    Thread(target=server.serve_forever, daemon=True).start()
    home, faults = f"http://127.0.0.1:{server.server_port}/", list[str]()

    def keep_home(route: Route) -> None:
        if route.request.url.startswith(home):
            route.continue_()
        else:
            faults.append(f"{page.url} asks for {route.request.url}")
            route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        page.context.route("**/*", keep_home)
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on("response", lambda r: faults.append(f"{r.url} is missing") if not r.ok else None)
        for file in sorted(Path(site).rglob("index.html")):
            page.goto(home + file.relative_to(site).as_posix())
        page.goto(home + "python/")
        faults += (f"the reference lacks {name}" for name in unlisted(page))
        for words, wanted in SEARCHES.items():
            search(page, words, wanted)
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
