
// The fault trees as data: what each node is, and which nodes a search or a cut set picks out.
// Nodes are numbers, and a gate's is higher than its inputs'. No function here recurses.
class Forest {
  constructor(model) {
    Object.assign(this, model);
    this.parents = this.names.map(() => []);
    this.inputs.forEach((inputs, gate) => inputs.forEach((node) => this.parents[node].push(gate)));
    this.named = new Map();
    this.names.forEach((name, node) => {
      if (!this.named.has(name)) this.named.set(name, []);
      this.named.get(name).push(node);
    });
    this.standIns = new Map(this.standIns);
    this.sorts = this.sorts.map(([rule, low, high, words, symbol]) => ({ rule, low, high, words, symbol }));
  }

  sortOf(node) {
    return this.sorts[this.sort[node]];
  }

  figure(node, stop) {
    const [form, row] = this.rows[this.row[node]];
    const texts = row.split("|");
    return row && form.replace("#", texts[Math.min(stop, texts.length - 1)]);
  }

  // The nodes that have these names. A stand-in for a dynamic module gives its events.
  nodesNamed(names) {
    const plain = names.flatMap((name) => this.standIns.get(name) ?? [name]);
    return plain.flatMap((name) => this.named.get(name) ?? []);
  }

  // Those whose name is the text come first.
  search(text) {
    const wanted = text.trim().toLowerCase();
    if (!wanted) return [];
    this.folded ??= this.names.map((name, node) => `${name}\n${this.labels[node]}`.toLowerCase());
    const found = [...this.folded.keys()].filter((node) => this.folded[node].includes(wanted));
    const rank = (node) => (this.folded[node].startsWith(`${wanted}\n`) ? 0 : 1);
    return found.sort((a, b) => rank(a) - rank(b) || a - b);
  }

  // The nodes, and all gates that they lie under.
  above(nodes) {
    const found = new Set(nodes);
    for (const node of found) this.parents[node].forEach((gate) => found.add(gate));
    return found;
  }

  below(nodes) {
    const found = new Set(nodes);
    for (const node of found) this.inputs[node].forEach((each) => found.add(each));
    return found;
  }

  // The nodes from one of `roots` down to `node`, by a shortest way.
  way(roots, node) {
    const next = new Map([[node, null]]);
    for (const each of next.keys()) {
      if (roots.includes(each)) {
        const way = [];
        for (let step = each; step !== null; step = next.get(step)) way.push(step);
        return way;
      }
      for (const gate of this.parents[each]) if (!next.has(gate)) next.set(gate, each);
    }
    return null;
  }

  // The nodes through which the failure of just these events reaches `top`. Where the logic
  // does not tell, as under dynamic gates, it is all that they lie under.
  failing(events, top) {
    const above = this.above(events);
    const [resting, failed] = [this.states(new Set()), this.states(new Set(events))];
    if (!failed || !failed[top]) return above;
    const lit = new Set(events);
    for (const node of [...above].sort((a, b) => a - b)) {
      const matters = failed[node] || failed[node] !== resting[node];
      if (matters && this.inputs[node].some((each) => lit.has(each))) lit.add(node);
    }
    return lit.has(top) ? lit : above;
  }

  // Whether each node is true when just these events are, or null for a dynamic tree.
  states(events) {
    const states = [];
    for (const [node, inputs] of this.inputs.entries()) {
      const { rule, low, high } = this.sortOf(node);
      const count = inputs.reduce((sum, each) => sum + states[each], 0);
      const test = Forest.RULES[rule];
      if (!test && rule !== "EVENT") return null;
      const first = states[inputs[0]];
      states.push(test ? test({ count, all: inputs.length, low, high, first }) : events.has(node));
    }
    return states;
  }

  static RULES = {
    AND: ({ count, all }) => count === all,
    OR: ({ count }) => count > 0,
    ATLEAST: ({ count, low }) => count >= low,
    NOT: ({ count }) => count === 0,
    XOR: ({ count }) => count % 2 === 1,
    NAND: ({ count, all }) => count < all,
    NOR: ({ count }) => count === 0,
    IFF: ({ count, all }) => (all - count) % 2 === 0,
    IMPLY: ({ count, first }) => !first || count === 2,
    CARDINALITY: ({ count, low, high }) => low <= count && count <= high,
    PASS: ({ count }) => count > 0,
    TRUE: () => true,
    FALSE: () => false,
  };
}
