
// Ties the tables and a study's sequences to the tree.
document.documentElement.classList.add("has-script");
const cards = new Map(Array.from(document.querySelectorAll("article"), (card) => [+card.dataset.node, card]));
const explorer = new Explorer(byId("explorer"), cards.size ? showCard : null);

function showCard(root) {
  document.querySelector("article.current")?.classList.remove("current");
  const card = cards.get(root);
  card.classList.add("current");
  card.querySelectorAll("tbody tr").forEach(linkToTree);
  for (const name of card.querySelectorAll("p b")) {
    makeClickable(name, () => explorer.light([+name.dataset.node], name.textContent, { root }));
  }
}

function linkToTree(row) {
  const kind = row.closest("table").dataset.light;
  if (kind === "set") {
    const members = Array.from(row.querySelectorAll("b"), (name) => name.textContent);
    const card = row.closest("article") ?? (row.querySelector("a") && byId(row.querySelector("a").hash.slice(1)));
    const options = { isCutSet: true, root: card ? +card.dataset.node : undefined };
    const light = () => explorer.light(explorer.forest.nodesNamed(members), members.join(", "), options);
    if (members.length) makeClickable(row.querySelector("b").closest("td"), light);
  } else if (kind) {
    const name = row.cells[0].textContent;
    const nodes = () => (kind === "node" ? [+row.dataset.node] : explorer.forest.nodesNamed([name]));
    makeClickable(row.cells[0], () => explorer.light(nodes(), name));
  }
}

function followLink() {
  const card = byId(location.hash.slice(1));
  if (!card?.matches("article")) return;
  explorer.start(+card.dataset.node);
  card.scrollIntoView();
  card.tabIndex = -1;
  card.focus({ preventScroll: true });
}

for (const table of document.querySelectorAll("table.sortable")) new Table(table, linkToTree);
document.querySelectorAll("#cuts tbody tr").forEach(linkToTree);
byId("gates")?.removeAttribute("open"); // The tree now says the same.
addEventListener("hashchange", followLink);
addEventListener("click", (event) => {
  if (event.target.hash && event.target.hash === location.hash) followLink();
});
followLink();

// Paper cannot be unfolded.
let folded = [];
addEventListener("beforeprint", () => {
  folded = Array.from(document.querySelectorAll("details:not([open])"));
  for (const each of folded) each.open = true;
});
addEventListener("afterprint", () => {
  for (const each of folded) each.open = false;
});
