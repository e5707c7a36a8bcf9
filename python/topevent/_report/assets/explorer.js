
// The tree's controls. A study shows one sequence at a time, and any other report all its roots.
class Explorer {
  // `onRoot` hears of the sequence that is shown; it is null where there are none.
  constructor(holder, onRoot) {
    this.forest = new Forest(JSON.parse(holder.dataset.model));
    Object.assign(this, { holder, onRoot, stop: this.forest.moment, lit: new Set(), matches: new Set(), found: [] });
    holder.hidden = false;
    this.view = new View(this.forest, this);
    this.view.frame.setAttribute("aria-activedescendant", "chosen-node");
    this.listen();
    this.start(this.forest.roots[0]);
    if (byId("slider")) this.setTime();
  }

  listen() {
    const { view } = this;
    const middle = () => [view.frame.clientWidth / 2, view.frame.clientHeight / 2];
    const zoom = (factor) => view.scale(view.zoom * factor, ...middle());
    const buttons = {
      unfold: () => this.change(() => this.outline.unfold(() => true)),
      fold: () => this.start(this.outline.roots[0]),
      in: () => zoom(1.25),
      out: () => zoom(0.8),
      fit: () => view.fit(0.1),
      next: () => this.goToMatch(this.match + 1),
      previous: () => this.goToMatch(this.match - 1),
    };
    for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
    const keys = {
      ArrowUp: () => this.choose(this.outline.neighbour(this.chosen, -1)),
      ArrowDown: () => this.choose(this.outline.neighbour(this.chosen, 1)),
      ArrowLeft: () => this.choose(this.chosen.parent ?? this.chosen),
      ArrowRight: () => (this.chosen.shown ? this.choose(this.chosen.below[0]) : this.toggle(this.chosen)),
      Home: () => this.choose(this.outline.tops[0]),
      " ": () => this.toggle(this.chosen),
      Enter: () => (this.chosen.node === null ? this.toggle(this.chosen) : this.lightFrom(this.chosen)),
      Escape: () => this.change(() => this.setLight(new Set(), "")),
      "+": buttons.in,
      "=": buttons.in,
      "-": buttons.out,
    };
    view.frame.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    });
    view.frame.addEventListener("click", (event) => {
      const item = event.target.closest(".node")?.item;
      if (!item || view.wasDragged) return;
      if (item.node !== null && !this.outline.inputs(item).length) this.lightFrom(item);
      else this.toggle(item);
    });
    byId("search").addEventListener("input", () => this.search());
    byId("search").addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.goToMatch(this.match + (event.shiftKey ? -1 : 1));
    });
    byId("slider")?.addEventListener("input", () => this.setTime());
  }

  // A fresh view, with only the `lit` ways unfolded if there are any.
  start(root, lit = new Set(), words = "") {
    this.outline = new Outline(this.forest, this.onRoot ? [root] : this.forest.roots);
    const isNarrow = this.view.frame.clientWidth < 3 * View.BOX.across;
    if (lit.size) this.outline.unfold((node) => lit.has(node));
    else this.outline.unfoldFirst(isNarrow ? 1 : 3);
    this.setLight(lit, words);
    this.onRoot?.(root);
    this.chosen = this.outline.tops[0];
    this.view.fit(isNarrow ? 0.58 : lit.size ? 0.65 : 0.85);
    this.describe();
  }

  change(action) {
    this.view.holding(this.chosen, action);
  }

  setLight(lit, words) {
    this.lit = lit;
    byId("status").textContent = words;
  }

  setTime() {
    const slider = byId("slider");
    this.stop = slider.valueAsNumber;
    slider.setAttribute("aria-valuetext", this.forest.times[this.stop]);
    byId("now").textContent = this.forest.times[this.stop];
    this.view.draw();
    this.describe();
  }

  choose(item) {
    this.chosen = item;
    this.view.bring(item);
    this.describe();
  }

  toggle(item) {
    this.chosen = item.node === null ? item.parent : item;
    this.change(() => this.outline.toggle(item));
    this.describe();
  }

  // The chosen node in full, as its box may cut its words short.
  describe() {
    const { forest } = this;
    const node = this.chosen.node ?? this.chosen.parent.node;
    const { words, rule } = forest.sortOf(node);
    const figure = forest.figure(node, this.stop);
    const time = ` at time ${forest.times[this.stop]}`.replace("at time just before", "just before time");
    const when = figure && forest.times.length > 1 ? time : "";
    const row = rule === "EVENT" && document.querySelector(`#events tr[data-node="${node}"]`);
    const [law, source] = [".law", ".source"].map((part) =>
      row ? Array.from(row.querySelectorAll(part), (cell) => cell.textContent).filter(Boolean).join(", ") : "");
    const shared = forest.parents[node].length > 1 && `an input ${forest.parents[node].length} times`;
    const facts = [forest.labels[node], words, figure + when, law, source, shared].filter(Boolean);
    byId("chosen").replaceChildren(element("b", "", forest.names[node]), ` ${facts.join(" · ")}`);
  }

  // The sequence on show if it has one of the nodes, and else the most frequent that has.
  rootOver(above) {
    const { roots } = this.outline;
    return roots.some((root) => above.has(root)) ? roots[0] : this.forest.roots.find((root) => above.has(root));
  }

  lightFrom(item) {
    const lit = this.forest.above([item.node]);
    this.chosen = item;
    this.setLight(lit, `Lit: the ways from ${this.forest.names[item.node] || "this gate"} to the top.`);
    this.change(() => this.outline.unfold((node) => lit.has(node)));
    this.describe();
  }

  // For a click elsewhere on the page. `root` may say in which sequence.
  light(nodes, words, { root, isCutSet } = {}) {
    const above = this.forest.above(nodes);
    root ??= this.rootOver(above);
    if (root === undefined || !nodes.length) {
      this.start(root ?? this.outline.roots[0], new Set(), `Nothing in the tree stands for ${words}.`);
    } else {
      const lit = isCutSet ? this.forest.failing(nodes, root) : above;
      this.start(root, lit, `Lit: the ways from ${words} to the top.`);
      const first = this.outline.items.find((item) => nodes.includes(item.node));
      if (first && !isCutSet && !first.below.length && this.outline.inputs(first).length) this.toggle(first);
      if (first) this.choose(first);
    }
    this.holder.scrollIntoView({ block: "start" });
    this.view.frame.focus({ preventScroll: true });
  }

  search() {
    const found = this.forest.search(byId("search").value);
    const here = this.forest.below(this.outline.roots);
    this.found = found.sort((a, b) => here.has(b) - here.has(a));
    this.matches = new Set(found);
    this.goToMatch(0);
  }

  goToMatch(number) {
    const count = this.found.length;
    if (!count) {
      byId("status").textContent = byId("search").value.trim() && "No name or label matches.";
      return this.view.draw();
    }
    this.match = (number + count) % count;
    const node = this.found[this.match];
    const root = this.rootOver(this.forest.above([node]));
    if (this.onRoot && root !== this.outline.roots[0]) this.start(root);
    this.choose(this.outline.reveal(node));
    byId("status").textContent = `Match ${(this.match + 1).toLocaleString("en")} of ${count.toLocaleString("en")}.`;
  }
}
