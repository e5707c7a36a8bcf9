
const button = (text, action) => {
  const made = Object.assign(element("button", "", text), { type: "button" });
  made.addEventListener("click", action);
  return made;
};

// Puts what an element holds into a button, so that the keyboard reaches it too.
function makeClickable(holder, action) {
  if (holder.querySelector("button")) return;
  const made = button("", action);
  made.append(...holder.childNodes);
  holder.append(made);
}

// Sorting by any column. A long table also gets a filter, and shows more rows on request.
class Table {
  static FIRST_ROWS = 25; // as in page.css
  static MORE_ROWS = 500; // A browser lays out that many at once.

  // `prepare` gets each row before it shows.
  constructor(table, prepare) {
    Object.assign(this, { table, prepare, most: Table.FIRST_ROWS, wanted: "" });
    this.rows = Array.from(table.tBodies[0].rows);
    for (const header of table.tHead.rows[0].cells) {
      const title = header.textContent;
      header.replaceChildren(button(title, () => this.sort(header)), element("span", "paper", title));
    }
    if (this.rows.length > Table.FIRST_ROWS) this.addControls();
    this.update();
    table.classList.add("managed");
  }

  addControls() {
    const filter = Object.assign(element("input"), { type: "search", placeholder: "Filter the rows" });
    filter.setAttribute("aria-label", "Filter the rows");
    filter.addEventListener("input", () => {
      this.wanted = filter.value.trim().toLowerCase();
      this.update();
    });
    this.more = button("Show more", () => {
      this.most += Table.MORE_ROWS;
      this.update();
    });
    this.count = element("span", "note");
    this.count.setAttribute("role", "status");
    const bar = element("div", "bar");
    bar.append(filter, this.count, this.more);
    (this.table.closest(".scroll") ?? this.table).before(bar);
  }

  update() {
    let matched = 0;
    for (const row of this.rows) {
      if (this.wanted) row.words ??= Array.from(row.cells, (cell) => cell.textContent).join("\n").toLowerCase();
      const isMatch = !this.wanted || row.words.includes(this.wanted);
      const shows = isMatch && matched++ < this.most;
      row.classList.toggle("beyond", !shows);
      if (shows) this.prepare(row);
    }
    if (!this.count) return;
    const which = this.wanted ? "matching row" : "row";
    this.count.textContent = `${Math.min(matched, this.most).toLocaleString("en")} of ${counted(matched, which)}`;
    this.more.hidden = matched <= this.most;
  }

  sort(header) {
    const numeric = header.classList.contains("n");
    const was = header.getAttribute("aria-sort");
    const falling = was ? was === "ascending" : numeric;
    const collator = new Intl.Collator("en", { numeric: true });
    const keyed = this.rows.map((row) => {
      const { textContent, dataset } = row.cells[header.cellIndex];
      const digits = dataset.value?.replace("inf", "Infinity") ?? textContent.replace(/^\D*/, "");
      return { row, key: numeric ? parseFloat(digits) : textContent };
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
    this.rows = keyed.map(({ row }) => row);
    const body = this.table.tBodies[0];
    body.replaceChildren();
    for (const row of this.rows) body.append(row);
    this.update();
  }
}
