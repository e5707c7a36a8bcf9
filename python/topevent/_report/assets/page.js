
// Ties the tables and a study's sequences to the tree.
class Page {
  constructor() {
    this.cards = new Map(Array.from(document.querySelectorAll("article"), (card) => [+card.dataset.node, card]));
    this.explorer = new Explorer(byId("explorer"), this.cards.size ? (root) => this.showCard(root) : null);
    for (const table of document.querySelectorAll("table.sortable")) new Table(table, (row) => this.linkToTree(row));
    for (const row of document.querySelectorAll("#cuts tbody tr")) this.linkToTree(row);
    byId("gates")?.removeAttribute("open"); // The tree now says the same.
    addEventListener("hashchange", () => this.followLink());
    addEventListener("click", (event) => {
      if (event.target.hash && event.target.hash === location.hash) this.followLink();
    });
    this.followLink();
  }

  showCard(root) {
    document.querySelector("article.current")?.classList.remove("current");
    const card = this.cards.get(root);
    card.classList.add("current");
    for (const row of card.querySelectorAll("tbody tr")) this.linkToTree(row);
    for (const name of card.querySelectorAll("p b")) {
      makeClickable(name, () => this.explorer.light([+name.dataset.node], name.textContent, { root }));
    }
  }

  linkToTree(row) {
    const kind = row.closest("table").dataset.light;
    const named = (names) => this.explorer.forest.nodesNamed(names);
    if (kind === "set") {
      const members = Array.from(row.querySelectorAll("b"), (name) => name.textContent);
      const link = row.querySelector("a");
      const card = row.closest("article") ?? (link && byId(link.hash.slice(1)));
      const options = { isCutSet: true, root: card ? +card.dataset.node : undefined };
      const light = () => this.explorer.light(named(members), members.join(", "), options);
      if (members.length) makeClickable(row.querySelector("b").closest("td"), light);
    } else if (kind) {
      const name = row.cells[0].textContent;
      const nodes = () => (kind === "node" ? [+row.dataset.node] : named([name]));
      makeClickable(row.cells[0], () => this.explorer.light(nodes(), name));
    }
  }

  followLink() {
    const card = byId(location.hash.slice(1));
    if (!card?.matches("article")) return;
    this.explorer.start(+card.dataset.node);
    card.scrollIntoView();
    card.tabIndex = -1;
    card.focus({ preventScroll: true });
  }
}

// The offsets at which the last columns of an event tree stay in sight.
function measureEventTrees() {
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const [second, last] = Array.from(target.rows[0].cells, (cell) => cell.getBoundingClientRect().width).slice(-2);
      target.style.setProperty("--last", `${last}px`);
      target.style.setProperty("--last-two", `${last + second}px`);
    }
  });
  for (const each of document.querySelectorAll(".event-tree")) {
    // Only once it is open: to measure a folded one would lay it out.
    const measure = () => each.open && observer.observe(each.querySelector("table"));
    each.addEventListener("toggle", measure);
    measure();
  }
}

// Paper cannot be unfolded.
function unfoldForPrint() {
  let folded = [];
  addEventListener("beforeprint", () => {
    folded = Array.from(document.querySelectorAll("details:not([open])"));
    for (const each of folded) each.open = true;
  });
  addEventListener("afterprint", () => {
    for (const each of folded) each.open = false;
  });
}

// Before the body is read, so that the far rows of long tables are never laid out.
document.documentElement.classList.add("has-script");
addEventListener("DOMContentLoaded", () => {
  new Page();
  measureEventTrees();
  unfoldForPrint();
});
