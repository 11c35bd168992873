// Sweeping and optimising the present design. What is typed here stays until another is loaded.
"use strict";

const POLL = 250;
const MOST_VARIED = 4;

class Explorer {
  constructor(session, form, dialogs) {
    Object.assign(this, { session, form, dialogs });
    session.on("load", () => { this.parts = null; });
    session.on("built", ({ figures }) => { this.figures = figures; });
  }

  // The numbers that apply to the design, and the entries of its short lists; the main keys first.
  get choices() {
    const used = (field) => !field.idle && field.element.closest("details")?.querySelector(":scope > summary > input")?.checked !== false;
    const fields = this.form.fields.filter(used).sort((a, b) => Boolean(b.isMain) - Boolean(a.isMain) || b.given - a.given);
    return fields.flatMap(({ path, key, value, slider }) => {
      if (slider) return [{ path, key, value: Number(slider.input.value) }];
      const isListed = NUMERIC.includes(key.item?.kind) && Array.isArray(value) && value.length <= MOST_ITEM_SLIDERS;
      return isListed ? value.map((each, index) => ({ path: `${path}.${index}`, key: key.item, value: each })).filter((each) => Number.isFinite(each.value)) : [];
    });
  }

  open(mode = this.mode ?? "sweep") {
    this.mode = mode;
    if (this.parts && this.keys !== this.choices.map(({ path }) => path).sort().join()) this.parts = null;
    this.parts ??= this.make();
    const tab = (name, words) => element("button", { "aria-pressed": name === mode, onclick: () => this.open(name) }, words);
    const { form, outcome } = this.parts;
    form.className = `explorer ${mode}`;
    outcome.replaceChildren();
    this.signal = this.dialogs.show("Explore", element("div", { className: "row" }, tab("sweep", "Sweep"), tab("optimise", "Optimise")), form, outcome);
    this.dialogs.dialog.className = "broad";
  }

  make() {
    const { choices, figures } = this, text = (name, value, more) => element("input", { type: "text", name, value, autocomplete: "off", ...more });
    this.keys = choices.map(({ path }) => path).sort().join();
    const rows = element("div"), add = element("button", { type: "button", className: "more", onclick: () => addRow() }, "Vary another key");
    const addRow = (path = choices.find((each) => !this.rows.some(({ key }) => key === each.path))?.path) => {
      const [first, last, count] = [text("first", ""), text("last", ""), text("count", 5)];
      const key = element("select", { name: "key", "aria-label": "Key", onchange: () => suggest() }, ...choices.map((each) => new Option(each.path, each.path, false, each.path === path)));
      const suggest = () => { [first.value, last.value] = this.range(this.choices.find((each) => each.path === key.value)); };
      const remove = element("button", { type: "button", className: "more", "aria-label": "Remove this key", onclick: () => { row.remove(); add.hidden = false; } }, "×");
      const row = element("div", { className: "row vary" }, "Vary", key, element("label", {}, "from", first), element("label", {}, "to", last),
        element("label", { className: "for-sweep" }, "in", count, "values"), rows.children.length > 0 && remove);
      rows.append(row);
      add.hidden = rows.children.length >= MOST_VARIED;
      suggest();
    };
    const group = (label, names) => element("optgroup", { label }, ...names.map((name) => new Option(name, name, false, name === "mesh.contact_ratio")));
    const form = element("form", { onsubmit: (event) => { event.preventDefault(); this.run(); } },
      element("p", { className: "about for-sweep" }, "Every combination is built and verified."),
      element("p", { className: "about for-optimise" }, "A seeded search looks for the best design that runs."), rows, add,
      element("div", { className: "row for-optimise" }, "Make",
        element("select", { name: "figure", "aria-label": "Figure" }, group("Usual", figures.usual), group("Others", figures.others)),
        element("select", { name: "aim", "aria-label": "Aim" }, new Option("greatest", "most"), new Option("least", "least")),
        element("label", {}, "within", text("evaluations", 60), "designs")),
      element("label", { className: "row for-optimise" }, "Limits", text("limits", "", { className: "long", placeholder: "such as: ratio.max >= 1.5; convex" })),
      element("div", { className: "row" }, element("button", { className: "primary", name: "go" }, "Run")));
    this.parts = { form, rows, outcome: element("div", { id: "outcome" }) };
    const likeliest = ["curve.eccentricity", "curve.b", "curve.offset", "teeth.count"].find((each) => choices.some(({ path }) => path === each));
    addRow(likeliest ?? choices[0].path);
    return this.parts;
  }

  get rows() {
    const values = (row) => [...row.querySelectorAll("[name]")].map(({ name, value }) => [name, value]);
    return [...this.parts.rows.children].map((row) => Object.fromEntries(values(row)));
  }

  // A third to each side of the present value.
  range({ key, value }) {
    const reach = Math.abs(value) / 3 || Math.abs(key.example) || Math.min((key.high - key.low) / 4, 10);
    const ends = [Math.max(value - reach, key.kind === "length" ? Math.min(key.low, value) : key.low), Math.min(value + reach, key.high)];
    return ends.map((end, isLast) => (key.kind === "count" ? (isLast ? Math.ceil : Math.floor)(end) : Number(end.toPrecision(3))));
  }

  async run() {
    const { form, outcome } = this.parts, { figure, aim, evaluations, limits, go } = form.elements, running = new AbortController();
    const signal = AbortSignal.any([running.signal, this.signal]), isSweep = this.mode === "sweep";
    const bar = element("progress"), words = element("span", { role: "status" }, "Starting…");
    const cancel = element("button", { id: "cancel", onclick: () => { running.abort(); outcome.replaceChildren(element("p", { className: "about" }, "Cancelled.")); } }, "Cancel");
    outcome.replaceChildren(element("div", { className: "row" }, bar, words, cancel));
    go.disabled = true;
    const timer = setInterval(async () => {
      const { done, total } = await ask("progress");
      if (total) Object.assign(bar, { value: done / total }).nextSibling.textContent = `Built ${done} of ${isSweep ? "" : "at most "}${total}`;
    }, POLL);
    const search = isSweep ? {} : { figure: figure.value, aim: aim.value, evaluations: evaluations.value, limits: limits.value.split(";") };
    const answer = await ask("explore", { ...this.session.request, vary: this.rows, ...search }, signal);
    clearInterval(timer);
    go.disabled = false;
    if (answer) outcome.replaceChildren(...(answer.error ? [problemNote(answer.error)] : isSweep ? this.sweep(answer) : this.optimum(answer)));
  }

  useButton(changes, words, className = "") {
    return element("button", { className, onclick: () => { this.dialogs.dialog.close(); this.session.take(changes); } }, words);
  }

  sweep({ tally, names, rows, plots, files }) {
    const line = ({ cells, message, changes }) => element("tr", { title: message },
      element("td", {}, this.useButton(changes, "Use")), ...cells.map((cell, at) => element("td", { className: at === cells.length - 1 ? cell : "" }, cell)), element("td", { className: "about" }, message));
    const table = element("table", {}, element("tr", {}, element("th"), ...names.map((name) => element("th", {}, name)), element("th")), ...rows.map(line));
    // A plot is the library's own markup, in which any user's text is escaped.
    const figures = plots.map(([title, svg]) => element("figure", {}, element("figcaption", {}, title), element("div", { innerHTML: svg })));
    return [
      element("div", { className: "choices tally" }, element("b", {}, tally), ...files.map(([name, content]) => fileLink(name, content, this.signal))),
      element("div", { className: "sheet" }, table), element("div", { className: "charts" }, ...figures),
    ];
  }

  optimum({ evaluations, rows, unmet, changes }) {
    const table = element("table", { className: "best" }, ...rows.map(([name, value]) => element("tr", {}, element("th", {}, name), element("td", {}, value))));
    const missed = unmet.map((limit) => element("div", { className: "problem" }, `Not met: ${limit}`));
    const advice = unmet.length ? [element("p", { className: "about" }, "Widen a range, ease a limit, or allow more designs.")] : [];
    return [
      element("p", {}, element("b", {}, `The ${unmet.length ? "nearest" : "best"} of ${evaluations} designs`)), table, ...missed, ...advice,
      element("div", { className: "row" }, this.useButton(changes, "Use these values", unmet.length ? "" : "primary")),
    ];
  }
}
