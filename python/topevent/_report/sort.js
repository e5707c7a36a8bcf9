"use strict";
for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => {
    const header = button.parentElement;
    const body = header.closest("table").tBodies[0];
    const numeric = header.classList.contains("n");
    const was = header.getAttribute("aria-sort");
    const falling = was ? was === "ascending" : numeric;
    const collator = new Intl.Collator("en", { numeric: true });
    const keyed = Array.from(body.rows, (row) => {
      const cell = row.cells[header.cellIndex];
      const key = numeric ? Number(cell.dataset.value.replace("inf", "Infinity")) : cell.textContent;
      return { row, key };
    });
    keyed.sort((a, b) => {
      // Undefined values come last, whichever the direction.
      const [x, y] = [Number.isNaN(a.key), Number.isNaN(b.key)];
      if (x || y) return x - y;
      const order = numeric ? (a.key > b.key) - (a.key < b.key) : collator.compare(a.key, b.key);
      return falling ? -order : order;
    });
    for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", falling ? "descending" : "ascending");
    body.replaceChildren(...keyed.map(({ row }) => row));
  });
}

// Paper cannot be unfolded.
let folded = [];
addEventListener("beforeprint", () => {
  folded = Array.from(document.querySelectorAll("details:not([open])"));
  for (const each of folded) each.open = true;
});
addEventListener("afterprint", () => {
  for (const each of folded) each.open = false;
});
