// One key's control, made from the key's description.
"use strict";

const SHORT_UNITS = { modules: "mod", pitches: "pitch" };
const NUMERIC = ["number", "length", "count"];
const MOST_ITEM_SLIDERS = 12;

// A value as it is typed in a field.
function spelled(value) {
  if (!Array.isArray(value)) return typeof value === "object" && value ? JSON.stringify(value) : String(value ?? "");
  return value.map((each) => JSON.stringify(each).replaceAll(",", ", ")).join(Array.isArray(value[0]) ? ",\n" : ", ");
}

// In small letters and American spelling, with a space for each run of other signs.
function plainWords(text) {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim().replace(/tre(s?)\b/g, "ter$1").replaceAll("favour", "favor");
}

// A slider over the key's whole range if that is narrow, or else over the values near the present one.
class Slider {
  constructor(key, label, slide) {
    this.key = key;
    this.input = element("input", { type: "range", tabIndex: -1, "aria-label": `${label} slider` });
    this.input.oninput = () => slide(Number(this.input.value), (this.gesture ??= Symbol(label)));
    // Let go at an end, it makes room for going further.
    this.input.onchange = this.input.onpointerup = () => {
      const wasMoved = this.gesture;
      this.gesture = null;
      if (wasMoved) this.show(Number(this.input.value), this.scale);
    };
  }

  // `scale` is the number of the key's own units in one of the design's.
  show(value, scale) {
    if (this.gesture) return;
    const { kind, unit, example } = this.key;
    let low = this.key.low / scale, high = this.key.high / scale;
    const isWide = kind === "length" || high - low > (unit === "°" ? 720 : 10);
    const fits = this.scale === scale && value >= this.low && value < this.high && Math.abs(value) >= this.high / 20;
    if (isWide && fits) [low, high] = [this.low, this.high];
    else if (isWide) {
      const size = Math.abs(value) || Math.abs(example ?? 1) / scale || 1;
      const reach = roundStep(Math.max(2 * size, kind === "count" ? 10 : 0));
      [low, high] = [Math.max(low, -reach), Math.min(high, reach)];
    }
    const step = kind === "count" ? 1 : Number((10 ** Math.floor(Math.log10((high - low) / 90))).toPrecision(1));
    const snapped = (end, round) => Number((round(Number((end / step).toFixed(6))) * step).toPrecision(10));
    Object.assign(this, { low, high, scale });
    Object.assign(this.input, { min: snapped(low, Math.ceil), max: snapped(high, Math.floor), step });
    this.input.value = value;
  }
}

class Field {
  constructor(path, key, session) {
    Object.assign(this, { path, key, session });
    this.unit = element("span", { className: "unit" });
    this.name = key.name.length > 1 ? capital(key.name.replaceAll("_", " ").replace("center", "centre")) : key.name;
    this.label = element("label", { htmlFor: path }, this.name);
    const controls = this.controls();
    this.input.id = path;
    const reset = element("button", {
      className: "reset", title: "Remove this key", "aria-label": `Remove ${path}`, onclick: () => this.set(null),
    }, "×");
    this.items = element("div");
    this.element = element("div", { className: "field", "data-key": path },
      element("div", { className: "line" }, this.label, ...controls, !key.required && reset), this.items);
    this.input.setAttribute("aria-description", key.help);
  }

  // Why the key does not apply to this design, unless it does. A stage may have `barred` it itself.
  get idle() {
    return this.barred ?? this.session.idle[this.path];
  }

  // Whether each of the words begins one in the key's name, its help or its synonyms.
  matches(words) {
    const own = ` ${plainWords(`${this.path} ${this.key.help} ${this.key.words ?? ""}`)}`;
    return plainWords(words).split(" ").every((word) => own.includes(` ${word.replace(/(?<=...)s$/, "")}`));
  }

  // Among the main keys it has a label of its own, and a diagram. With no label, it is not one of them.
  promote(label) {
    this.isMain = label !== undefined;
    this.label.replaceChildren((this.isMain && diagramOf(this.path)) || "", label || this.name);
  }

  // Whether the field holds text that has not been sent, which no answer may overwrite.
  get typing() {
    return this.input.dataset.typing === "true";
  }

  set typing(typing) {
    this.input.dataset.typing = typing;
  }

  set(value, gesture) {
    const changes = { [this.path]: value };
    const mate = /\bmate\.type$/.test(this.path) && value && { mate: { of: this.path.slice(0, -".type".length), kind: value } };
    this.session.edit(mate || (this.key.action?.(value) ?? { changes }), { gesture });
  }

  controls() {
    const { key } = this;
    if (key.kind === "flag") {
      this.input = element("input", { type: "checkbox", onchange: () => this.set(this.input.checked) });
      return [this.input];
    }
    if (key.kind === "choice") {
      const options = key.options.map((name) => new Option(name));
      if (key.default === null && !key.required) options.unshift(new Option(key.none ?? "not given", ""));
      this.input = element("select", { className: "wide", onchange: () => this.set(this.input.value || null) }, ...options);
      return [this.input];
    }
    const isLong = key.kind === "formula" || key.item?.item || key.name === "path";
    this.input = isLong ? element("textarea", { className: "whole", rows: 2 }) : element("input", { type: "text", className: "wide" });
    Object.assign(this.input, {
      spellcheck: false, autocomplete: "off",
      oninput: () => { this.typing = true; },
      onchange: () => this.commit(),
      onblur: () => { this.typing = false; },
      onkeydown: (event) => this.press(event),
    });
    if (key.kind === "file") this.input.setAttribute("list", "data-files");
    if (!NUMERIC.includes(key.kind)) return [this.input];
    this.input.className = "entry";
    this.slider = new Slider(key, this.path, (value, gesture) => {
      this.input.value = value;
      this.set(value, gesture);
    });
    return [this.slider.input, this.input, this.unit];
  }

  press(event) {
    if (event.key === "Enter" && !event.shiftKey) {
      event.preventDefault();
      this.commit();
    } else if (this.slider && (event.key === "ArrowUp" || event.key === "ArrowDown")) {
      event.preventDefault();
      const from = Number(this.input.value || this.slider.input.value);
      const step = this.slider.input.step * (event.key === "ArrowUp" ? 1 : -1) * (event.shiftKey ? 10 : 1);
      if (!Number.isFinite(from)) return;
      this.typing = false;
      this.input.value = Number((from + step).toFixed(9));
      this.set(Number(this.input.value), this.path);
    }
  }

  commit() {
    if (!this.typing) return;
    this.typing = false;
    const text = this.input.value.trim(), { kind, item } = this.key;
    if (!text || ["text", "file", "formula"].includes(kind)) return this.set(text || null);
    // A list is typed without its outer brackets, and its wildcard without quotes, or with them.
    const hasBrackets = (item?.item ? /^\[\s*\[/ : /^\[/).test(text);
    const listed = text.replace(/((?:^|[,[])\s*)([a-z]+)(?=\s*(?:[,\]]|$))/gi, '$1"$2"');
    const typed = kind !== "list" ? text : hasBrackets ? listed : `[${listed}]`;
    this.session.edit({ key: this.path, typed });
  }

  show(value, inches) {
    const { key, input } = this;
    const scale = (each) => (inches && each.kind === "length" ? 25.4 : 1);
    const unit = (each) => (scale(each) > 1 ? "in" : each.unit ?? "");
    const unset = this.session.inherited[this.path] ?? key.default;
    const usual = typeof unset === "number" ? Number((unset / scale(key)).toPrecision(4)) : unset;
    this.value = value;
    this.given = value !== undefined;
    this.unitName = unit(key.item ?? key);
    this.element.classList.toggle("given", this.given);
    this.unit.textContent = SHORT_UNITS[unit(key)] ?? unit(key);
    if (key.kind === "flag") input.checked = /^(true|yes)$/i.test(value ?? usual);
    else if (key.kind === "choice") input.value = String(value ?? usual ?? "").toLowerCase();
    else {
      input.placeholder = spelled(usual) || (key.kind === "list" && key.example ? `e.g. ${spelled(key.example)}` : "–");
      if (!this.typing && !this.slider?.gesture) input.value = spelled(value);
    }
    const number = typeof value === "string" ? Number.parseFloat(value) / (/mm$/.test(value) ? scale(key) : 1) : value;
    this.slider?.show([number, usual, key.example / scale(key), 0].find(Number.isFinite), scale(key));
    if (NUMERIC.includes(key.item?.kind)) this.showItems(Array.isArray(value) ? value : [], scale(key.item), unit(key.item));
  }

  // A slider for each number of a short list.
  showItems(values, scale, unit) {
    const shown = values.length <= MOST_ITEM_SLIDERS ? values : [];
    if (shown.length !== this.rows?.length) {
      this.rows = shown.map((_, index) => {
        const slider = new Slider(this.key.item, `${this.path}.${index}`, (value, gesture) => {
          this.set(this.value.map((each, place) => (place === index ? value : each)), gesture);
        });
        const [readout, units] = ["entry", "unit"].map((className) => element("span", { className }));
        const row = element("div", { className: "line item" }, element("label", {}, `${index + 1}`), slider.input, readout, units);
        return { slider, readout, units, row };
      });
      this.items.replaceChildren(...this.rows.map(({ row }) => row));
    }
    this.rows.forEach(({ slider, readout, units, row }, index) => {
      row.hidden = typeof shown[index] !== "number";
      if (!row.hidden) slider.show(shown[index], scale);
      readout.textContent = shown[index];
      units.textContent = unit;
    });
  }
}
