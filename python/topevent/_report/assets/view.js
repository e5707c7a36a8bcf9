
const element = (tag, className = "", text = "") =>
  Object.assign(document.createElement(tag), { className, textContent: text });
const byId = (id) => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// The window on an outline: it pans and zooms, and draws only what is in sight.
class View {
  static BOX = { width: 236, height: 56, across: 280, down: 66, margin: 14 };

  // `scene` has the outline, and says what is lit, matched and chosen, and at what time.
  constructor(forest, scene) {
    Object.assign(this, { forest, scene, zoom: 1, frame: byId("view"), boxes: new Map() });
    this.symbols = forest.sorts.map(({ symbol }) => {
      const holder = element("div");
      holder.innerHTML = `<svg viewBox="-30 -7 60 44" aria-hidden="true">${symbol}</svg>`;
      return holder.firstChild;
    });
    byId("layer").innerHTML = '<svg aria-hidden="true"><path/><path class="lit"/></svg>';
    this.links = byId("layer").querySelectorAll("path");
    this.frame.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.frame);
    this.frame.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const { left, top } = this.frame.getBoundingClientRect();
      this.scale(this.zoom * 2 ** (-event.deltaY / 400), event.clientX - left, event.clientY - top);
    }, { passive: false });
    this.listenForDrags();
  }

  // A finger scrolls by itself.
  listenForDrags() {
    let start = null;
    this.frame.addEventListener("pointerdown", (event) => {
      this.wasDragged = false;
      const edge = Math.min(this.frame.clientWidth - event.offsetX, this.frame.clientHeight - event.offsetY);
      const isOnBar = event.target === this.frame && edge < 16; // a scroll bar, or the corner that resizes
      if (event.pointerType === "touch" || event.button || isOnBar) return;
      start = { x: event.clientX, y: event.clientY, left: this.frame.scrollLeft, top: this.frame.scrollTop };
    });
    addEventListener("pointermove", (event) => {
      if (!start) return;
      const [x, y] = [event.clientX - start.x, event.clientY - start.y];
      this.wasDragged ||= Math.hypot(x, y) > 4;
      if (this.wasDragged) this.frame.scrollTo(start.left - x, start.top - y);
    });
    for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => (start = null));
  }

  corner(item) {
    const { across, down, margin } = View.BOX;
    return [margin + item.depth * across, margin + item.row * down];
  }

  size() {
    const { across, down, margin } = View.BOX;
    return [margin + this.scene.outline.columns * across, margin + this.scene.outline.rows * down];
  }

  // Keeps the point (x, y) of the window where it is.
  scale(zoom, x = 0, y = 0) {
    const ratio = Math.min(Math.max(zoom, 0.1), 2) / this.zoom;
    const [left, top] = [(this.frame.scrollLeft + x) * ratio - x, (this.frame.scrollTop + y) * ratio - y];
    this.zoom *= ratio;
    this.moveTo(left, top);
  }

  // As much of the outline as shows at no less than the zoom `least`.
  fit(least) {
    const [width, height] = this.size();
    const whole = Math.min(this.frame.clientWidth / width, this.frame.clientHeight / height, 1);
    this.zoom = Math.max(whole, least);
    this.moveTo(0, 0);
  }

  moveTo(left, top) {
    const [width, height] = this.size().map((length) => `${Math.floor(length * this.zoom)}px`);
    Object.assign(byId("paper").style, { width, height });
    this.frame.scrollTo(left, top);
    this.draw();
  }

  // Makes a change to the outline, and keeps an item where it is in the window.
  holding(item, change) {
    const before = this.corner(item)[1];
    change();
    this.moveTo(this.frame.scrollLeft, this.frame.scrollTop + (this.corner(item)[1] - before) * this.zoom);
  }

  // Pans as little as brings the item, and some room around it, into sight.
  bring(item) {
    const { across, down } = View.BOX;
    const [x, y] = this.corner(item).map((each) => each * this.zoom);
    const within = (now, at, length, window) => {
      const room = Math.min(length, Math.max((window - length) / 2, 0));
      return Math.min(Math.max(now, at + length + room - window), at - Math.min(room, length / 2));
    };
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.frame;
    const left = within(scrollLeft, x, across * this.zoom, clientWidth);
    this.moveTo(left, within(scrollTop, y, down * this.zoom, clientHeight));
  }

  draw() {
    if (!this.scene.outline) return;
    const { across, down } = View.BOX;
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.frame;
    const [left, top] = [scrollLeft / this.zoom, scrollTop / this.zoom];
    const [right, bottom] = [left + clientWidth / this.zoom, top + clientHeight / this.zoom];
    const paths = ["", ""];
    const kept = new Map();
    // Places are counted from the window's corner, as far ones would lose their precision.
    byId("layer").style.cssText = `left: ${scrollLeft}px; top: ${scrollTop}px; scale: ${this.zoom}`;
    for (const item of this.scene.outline.items) {
      const [x, y] = this.corner(item);
      if (item.parent && x >= left - across && x <= right + across && y >= top - down) {
        const from = this.corner(item.parent)[1];
        const isLit = this.scene.lit.has(item.node) && this.scene.lit.has(item.parent.node);
        const isLast = item.parent.below.at(-1) === item;
        if (from <= bottom && (y <= bottom + down || isLit || isLast)) {
          paths[+isLit] += this.link(x - left, Math.max(from - top, -down), Math.min(y, bottom + down) - top);
        }
      }
      const isInSight = x >= left - across && x <= right && y >= top - down && y <= bottom;
      if (isInSight || item === this.scene.chosen) kept.set(item, this.box(item, x - left, y - top));
    }
    for (const [item, box] of this.boxes) if (!kept.has(item)) box.remove();
    this.boxes = kept;
    this.links.forEach((link, i) => link.setAttribute("d", paths[i]));
  }

  link(x, from, to) {
    const { width, height, across } = View.BOX;
    const gap = across - width;
    return `M${x - gap} ${from + height / 2}h${gap * 0.65}V${to + height / 2}H${x}`;
  }

  box(item, x, y) {
    const box = this.boxes.get(item) ?? byId("layer").appendChild(this.newBox(item));
    const { lit, matches, chosen, stop } = this.scene;
    Object.assign(box.style, { left: `${x}px`, top: `${y}px` });
    box.id = item === chosen ? "chosen-node" : "";
    box.setAttribute("aria-selected", item === chosen);
    if (item.node === null) {
      box.textContent = `${counted(item.parent.left, "more input")}…`;
      return box;
    }
    box.classList.toggle("lit", lit.has(item.node));
    box.classList.toggle("match", matches.has(item.node));
    const figure = this.forest.figure(item.node, stop);
    // A long one runs on under the symbol, and shrinks: a label such as (bounds) is never cut off.
    const style = `font-size: ${Math.min(12.5, 350 / figure.length)}px`;
    Object.assign(box.querySelector(".figure"), { textContent: figure, style });
    if (this.forest.inputs[item.node].length) {
      box.setAttribute("aria-expanded", Boolean(item.shown));
      box.querySelector(".count").hidden = Boolean(item.shown);
    }
    return box;
  }

  newBox(item) {
    const { forest } = this;
    const { node } = item;
    const box = Object.assign(element("div", "node"), { item });
    box.setAttribute("role", "treeitem");
    box.setAttribute("aria-level", item.depth + 1);
    if (node === null) return Object.assign(box, { className: "node more" });
    const [name, label, { words }] = [forest.names[node], forest.labels[node], forest.sortOf(node)];
    const text = box.appendChild(element("div"));
    text.append(name ? element("span", "name", name) : element("span", "kind", words));
    const inputs = forest.inputs[node].slice(0, 8).map((each) => forest.names[each] || "…");
    if (label) text.append(element("span", "label", label));
    else if (name && words) text.append(element("span", "kind", words));
    else if (inputs.some((each) => each !== "…")) text.append(element("span", "", inputs.join(", ")));
    text.append(element("span", "figure"));
    box.append(this.symbols[forest.sort[node]].cloneNode(true));
    box.title = [name, label, words].filter(Boolean).join("\n");
    box.style.setProperty("--fill", forest.fills[forest.fill[node]]);
    const count = forest.inputs[node].length;
    if (count) box.append(element("span", "count", `+${count}`));
    else box.classList.add("leaf");
    return box;
  }
}
