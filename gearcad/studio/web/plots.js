// The plots. Those over the driver's angle carry a cursor, and dragging on one turns the pair.
"use strict";

const MARGIN = { left: 40, right: 14, top: 8, bottom: 17 };
const RATIO_PLOT = "Speed ratio";
// Those that tell a designer most come first, and the rest follow in the report's order.
const LEADING = [RATIO_PLOT, "Pump flow", "Traced point's speed", "Pressure angle", "Curvature of the pitch curves", "Driven acceleration", "Contact ratio"];
const brief = (value, digits) => String(Number(value.toPrecision(digits))).replace("-", "−");

function ticks(low, high, count, inDegrees) {
  const rough = (high - low) / Math.max(count, 2);
  const step = (inDegrees && rough > 10 && [15, 30, 45, 90, 180, 360, 720].find((each) => each >= rough)) || roundStep(rough);
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, index) => (first + index) * step);
}

class PlotView {
  constructor(player, shaper) {
    Object.assign(this, { player, shaper });
    this.caption = element("figcaption", { title: "Click to enlarge", onclick: () => this.enlarge(!this.large) });
    this.legend = element("div", { className: "legend" });
    this.element = element("figure", { className: "plot" }, this.caption, this.legend);
    this.svg = svgElement(this.element, "svg", { role: "img" });
    this.svg.onpointerdown = (event) => {
      if (!this.followsDriver) return;
      const turn = (at) => player.jump(Math.min(Math.max(this.valueAt(at)[0], this.x[0]), this.x.at(-1)));
      followDrag(event, turn);
      turn(event);
    };
    this.sizes = new ResizeObserver(([{ contentRect }]) => {
      this.size = contentRect;
      this.draw();
    });
    this.sizes.observe(this.svg);
  }

  enlarge(large) {
    this.large = large;
    this.element.classList.toggle("large", large);
    if (large) this.element.parentElement.scrollTop = 0;
  }

  // `rows` are the user's own, to lay over the curve.
  show(plot, handles, rows) {
    if (Boolean(handles) !== Boolean(this.handles)) this.enlarge(Boolean(handles));
    Object.assign(this, { plot, handles, rows, x: floats(plot.x) });
    this.series = plot.series.map(([name, values]) => ({ name, values: floats(values), readout: element("b") }));
    this.followsDriver = plot.xLabel.startsWith("Driver angle");
    const unit = plot.yLabel.match(/\((.*)\)/)?.[1] ?? "";
    const note = handles ? "Drag the points." : this.followsDriver ? "" : `by ${plot.xLabel.toLowerCase()}`;
    this.caption.replaceChildren(plot.title, element("small", {}, ` ${note}`));
    this.svg.setAttribute("aria-label", plot.title);
    this.legend.replaceChildren(...this.series.map(({ name, readout }, index) => {
      const words = this.series.length > 1 ? `${name.replace(/ (flank|pump)$/, "")} ` : "";
      return element("span", { style: `color: var(--series-${index % 4})`, title: name }, words, readout);
    }), element("small", {}, unit));
    this.draw();
  }

  limits() {
    let low = Infinity, high = -Infinity;
    for (const { values } of this.series) {
      for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    if (low > high) return [0, 1];
    const room = this.handles ? 0.9 : 0.55, least = this.handles ? high / 3 : Math.max(1e-4 * Math.abs(high), 1e-9);
    const half = room * Math.max(high - low, this.plot.leastSpan, least);
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  }

  across(x) {
    const { first, last, size } = this;
    return MARGIN.left + ((x - first) / (last - first || 1)) * (size.width - MARGIN.left - MARGIN.right);
  }

  up(y) {
    return MARGIN.top + ((this.high - y) / (this.high - this.low)) * (this.size.height - MARGIN.top - MARGIN.bottom);
  }

  valueAt(event) {
    const box = this.svg.getBoundingClientRect();
    const from = (pixel, place, low, high) => low + ((pixel - place(low)) / (place(high) - place(low))) * (high - low);
    return [
      from(event.clientX - box.left, (x) => this.across(x), this.first, this.last),
      from(event.clientY - box.top, (y) => this.up(y), this.low, this.high),
    ];
  }

  draw() {
    if (!this.plot || !this.size?.width) return;
    const { svg, x, size } = this;
    this.first = x.reduce((a, b) => Math.min(a, b));
    this.last = x.reduce((a, b) => Math.max(a, b));
    // The axis stands still under a dragged point.
    if (!this.dragging) [this.low, this.high] = this.limits();
    const bottom = size.height - MARGIN.bottom;
    svg.replaceChildren();
    const rules = svgElement(svg, "path", { class: "rules" });
    const label = (text, at) => { svgElement(svg, "text", at).textContent = text; };
    const inDegrees = this.plot.xLabel.includes("°");
    let lines = "";
    for (const value of this.last > this.first ? ticks(this.first, this.last, size.width / 50, inDegrees) : []) {
      lines += `M${this.across(value)} ${MARGIN.top}V${bottom}`;
      label(brief(value, 6) + (inDegrees ? "°" : ""), { x: this.across(value), y: bottom + 12, "text-anchor": "middle" });
    }
    for (const value of ticks(this.low, this.high, size.height / 22)) {
      lines += `M${MARGIN.left} ${this.up(value)}H${size.width - MARGIN.right}`;
      label(brief(value, 6), { x: MARGIN.left - 4, y: this.up(value) + 3, "text-anchor": "end" });
    }
    rules.setAttribute("d", lines);
    this.series.forEach(({ values }, index) => {
      let path = "";
      values.forEach((value, at) => {
        if (!Number.isFinite(value)) return;
        path += `${Number.isFinite(values[at - 1]) ? "L" : "M"}${this.across(x[at]).toFixed(1)} ${this.up(value).toFixed(1)}`;
      });
      svgElement(svg, "path", { class: "curve", d: path, style: `color: var(--series-${index % 4})` });
    });
    const dots = this.rows?.angles.map((angle, row) => `M${this.across(angle)} ${this.up(this.rows.values[row])}h0`);
    if (dots && !this.handles) svgElement(svg, "path", { class: "given", d: dots.join("") });
    this.cursor = svgElement(svg, "path", { class: "cursor" });
    this.handles?.angles.forEach((angle, row) => {
      const value = this.handles.values[row];
      const handle = svgElement(svg, "path", { class: "handle", d: `M${this.across(angle)} ${this.up(value)}h0.01` });
      handle.onpointerdown = (event) => {
        this.dragging = true;
        this.shaper(event, { row }, (at) => this.valueAt(at)[1] / value, () => { this.dragging = false; });
      };
    });
    this.turn();
  }

  turn() {
    if (!this.followsDriver || !this.cursor) return;
    const { x } = this, span = this.last - this.first;
    // A plot may cover only the part of the travel after which it repeats.
    const angle = this.player.angle <= this.last + 1e-3 ? this.player.angle : this.first + ((this.player.angle - this.first) % span);
    const after = Math.max(x.findIndex((each) => each >= Math.min(angle, this.last)), 1);
    const share = Math.min(Math.max((angle - x[after - 1]) / (x[after] - x[after - 1]) || 0, 0), 1);
    this.cursor.setAttribute("d", `M${this.across(angle) || 0} ${MARGIN.top}V${this.size.height - MARGIN.bottom}`);
    const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(this.high - this.low)), 0), 6);
    for (const { values, readout } of this.series) {
      const value = values[after - 1] + share * (values[after] - values[after - 1]);
      readout.textContent = Number.isFinite(value) ? (Number(value.toFixed(decimals)) + 0).toFixed(decimals).replace("-", "−") : "";
    }
  }
}

class Plots {
  constructor(player, shaper) {
    Object.assign(this, { player, shaper, views: new Map() });
    player.holder.addEventListener("turn", () => this.views.forEach((view) => view.turn()));
  }

  // A sketch has only some of the plots. The others stay, dimmed, until the whole pair is built.
  show({ plots, handles, givenRows }, isWhole) {
    plots.forEach((plot, index) => { plot.x ??= plots[index - 1].x; });
    const named = new Map(plots.map((plot) => [plot.title.replace(/ at \S+ rpm$/, ""), plot]));
    for (const [name, view] of this.views) {
      view.element.classList.toggle("stale", !named.has(name));
      if (!isWhole || named.has(name)) continue;
      view.sizes.disconnect();
      view.element.remove();
      this.views.delete(name);
    }
    const leading = [givenRows?.plot, ...LEADING], rank = ([name]) => (leading.includes(name) ? leading.indexOf(name) : leading.length);
    [...named].sort((a, b) => rank(a) - rank(b)).forEach(([name, plot], index) => {
      if (!this.views.has(name)) this.views.set(name, new PlotView(this.player, this.shaper));
      const view = this.views.get(name), holder = byId("plots");
      if (isWhole ? holder.children[index] !== view.element : !view.element.isConnected) {
        holder.insertBefore(view.element, isWhole ? holder.children[index] ?? null : null);
      }
      const own = name === RATIO_PLOT ? handles.find(({ quantity }) => quantity === "ratio") : null;
      view.show(plot, own, name === givenRows?.plot ? givenRows : null);
    });
  }
}
