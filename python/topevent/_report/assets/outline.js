
// What is unfolded, and where it lies. A node that several gates share has an item under each.
// The top is on the left. An item shares its row with its first input.
class Outline {
  static FEW = 4; // A gate with no more inputs is never shown in part.
  static FIRST_ROWS = 16; // that a fresh view may unfold

  constructor(forest, roots) {
    this.forest = forest;
    this.roots = roots;
    this.tops = roots.map((node) => Outline.item(node, null, 0));
    this.place();
  }

  // `shown` is null while it is folded, and else the places of the inputs to show, or true for all.
  static item(node, parent, place) {
    return { node, parent, place, depth: parent ? parent.depth + 1 : 0, shown: null, made: [] };
  }

  inputs(item) {
    return item.node === null ? [] : this.forest.inputs[item.node];
  }

  child(item, place) {
    return (item.made[place] ??= Outline.item(this.inputs(item)[place], item, place));
  }

  // An item with no node stands for the inputs that are left out.
  children(item) {
    const inputs = this.inputs(item);
    if (!item.shown) return [];
    const places = item.shown === true ? [...inputs.keys()] : [...item.shown].sort((a, b) => a - b);
    const children = places.map((place) => this.child(item, place));
    item.left = inputs.length - places.length;
    if (item.left) children.push((item.rest ??= Outline.item(null, item, inputs.length)));
    return children;
  }

  show(item, place) {
    if (item.shown === true) return;
    item.shown = (item.shown ?? new Set()).add(place);
    const count = this.inputs(item).length;
    if (count <= Outline.FEW || count - item.shown.size <= 1) item.shown = true;
  }

  toggle(item) {
    if (item.node === null) item.parent.shown = true;
    else if (this.inputs(item).length) item.shown = item.shown ? null : true;
    this.place();
  }

  // Up to so many whole levels, for as long as they fit on a screen.
  unfoldFirst(levels) {
    let rows = this.tops.length;
    for (let level = this.tops, depth = 0; level.length && depth < levels; depth++) {
      const gates = level.filter((item) => this.inputs(item).length);
      rows += gates.reduce((sum, item) => sum + this.inputs(item).length - 1, 0);
      if (depth && rows > Outline.FIRST_ROWS) break;
      for (const item of gates) item.shown = true;
      level = gates.flatMap((item) => this.children(item));
    }
    this.place();
  }

  // Shows the inputs that are `wanted`. A shared gate opens once, which keeps the size linear.
  unfold(wanted) {
    const opened = new Set();
    const waiting = this.tops.filter((item) => wanted(item.node)).reverse();
    while (waiting.length) {
      const item = waiting.pop();
      if (opened.has(item.node)) continue;
      opened.add(item.node);
      const inputs = this.inputs(item);
      for (let place = inputs.length - 1; place >= 0; place--) {
        if (!wanted(inputs[place])) continue;
        this.show(item, place);
        waiting.push(this.child(item, place));
      }
    }
    this.place();
  }

  // The item of a node, after unfolding a way to it.
  reveal(node) {
    const seen = this.items.find((item) => item.node === node);
    if (seen) return seen;
    const [root, ...way] = this.forest.way(this.roots, node);
    let item = this.tops[this.roots.indexOf(root)];
    for (const step of way) {
      const place = this.inputs(item).indexOf(step);
      this.show(item, place);
      item = this.child(item, place);
    }
    this.place();
    return item;
  }

  // Gives each item that shows its row, and lists them from the top down.
  place() {
    Object.assign(this, { items: [], rows: 0, columns: 0 });
    const waiting = [...this.tops].reverse();
    while (waiting.length) {
      const item = waiting.pop();
      Object.assign(item, { row: this.rows, index: this.items.length, below: this.children(item) });
      this.items.push(item);
      this.columns = Math.max(this.columns, item.depth + 1);
      if (!item.below.length) this.rows++;
      for (let i = item.below.length - 1; i >= 0; i--) waiting.push(item.below[i]);
    }
  }

  // The next item up or down in the same column, or else the item itself.
  neighbour(item, step) {
    for (let i = item.index + step; this.items[i]; i += step) {
      if (this.items[i].depth === item.depth) return this.items[i];
    }
    return item;
  }
}
