// The left side: the main keys, a control for every other, the design's text, and what is wrong.
"use strict";

const UNITS_KEY = {
  name: "units", kind: "choice", options: ["mm", "in"], default: "mm",
  help: "The unit of the design's plain lengths. Changing it does not convert them.",
};

class Form {
  constructor({ tables, families, stage, constants }, session) {
    Object.assign(this, { families, session });
    this.typeKey = {
      name: "type", kind: "choice", required: true, options: families.map(({ name }) => name),
      help: "The family of the driver's pitch curve.", action: (family) => ({ family }),
    };
    this.sections = tables.map((table) => new Section(table, session));
    this.curve = this.sections.find(({ table }) => table.name === "curve");
    this.curve.use([this.typeKey]);
    byId("curve-tools").append(shapingRow("curve", ["radius", "ratio"], session));
    this.train = new TrainForm(stage, families, session);
    this.constants = new ConstantsSection(constants, session);
    this.units = new Field("units", UNITS_KEY, session);
    this.sections.at(-1).fields.push(this.units);
    this.sections.at(-1).list.append(this.units.element);
    byId("form").append(...this.sections.map((section) => section.element));
    this.sections.find(({ table }) => table.name === "driven").element.after(this.train.element);
    this.curve.element.after(this.constants.element);

    byId("find").oninput = () => { this.show(); this.showSource(false); };
    byId("show-form").onclick = () => this.showSource(false);
    byId("show-source").onclick = () => this.showSource(true);
    const source = byId("source");
    source.oninput = () => session.edit({ text: source.value }, { gesture: "source" });
    for (const name of ["pointerover", "focusin"]) byId("form").addEventListener(name, ({ target }) => this.explain(target));
    session.on("load", () => {
      this.fresh = true;
      byId("help").textContent = "Point at a key to see what it means.";
    });
    session.on("text", () => this.show());
    session.on("sketch", () => this.showProblem(null));
    session.on("built", () => this.showProblem(null));
    session.on("problem", (error) => this.showProblem(error));
  }

  get fields() {
    return [...this.sections, this.constants, ...this.train.sections].flatMap((section) => section.fields);
  }

  show() {
    const { values, text, queue } = this.session, source = byId("source");
    if (queue.length && !queue.at(-1).gesture) return;
    // What is being typed is newer than any answer.
    if (source.value !== text && !queue.length) source.value = text;
    const family = familyOf(values.curve, this.families);
    this.curve.use([this.typeKey, ...(family?.keys ?? [])]);
    this.curve.about.textContent = family?.help ?? "";
    this.constants.useNames(values.constants);
    this.gatherMain();
    const inches = this.session.inInches, words = byId("find").value.trim().toLowerCase();
    for (const section of this.sections) {
      const { name } = section.table;
      if (this.fresh) {
        section.before = section.all = section.wasOpen = undefined;
        for (const field of section.fields) field.seen = field.typing = false;
        // A design that cannot be read has no main keys.
        section.element.open = !this.session.main.length && name in values;
      }
      section.show(values[name], inches);
      this.units.show(values.units, false);
      section.filter(words);
    }
    this.constants.showFor(values.constants, family?.keys.some(({ kind }) => kind === "formula"), words);
    this.train.show(values, inches, words, this.fresh);
    byId("curve-tools").hidden = byId("others").hidden = Boolean(words);
    byId("pick").hidden = !["outline", "table"].includes(family?.name) || Boolean(this.session.idle["curve.center"]);
    // No gear has a law that stages share, and a sun has no law of its own.
    const [radius, ratio] = byId("curve-tools").querySelectorAll("[data-shape]");
    [radius.hidden, ratio.hidden] = [values.curve?.stages > 1, "planetary" in values];
    byId("nothing").hidden = !words || this.fields.some((field) => !field.element.hidden);
    this.fresh = false;
  }

  // Moves the main keys' controls to the top, and any that no longer are back to their tables.
  gatherMain() {
    const { main: keys, idle } = this.session, labels = new Map(keys.filter(([path]) => !(path in idle)));
    const sections = [...this.sections, this.constants];
    const fields = sections.flatMap((section) => section.fields);
    const main = [...labels.keys()].map((path) => fields.find((field) => field.path === path)).filter(Boolean);
    const shown = [...byId("main-keys").children];
    if (main.length === shown.length && main.every((field, index) => field.element === shown[index])) return;
    const focused = document.activeElement;
    for (const field of fields) field.promote(labels.get(field.path));
    for (const { list, fields: own } of sections) list.append(...own.map((field) => field.element));
    byId("main-keys").append(...main.map((field) => field.element));
    focused.focus({ preventScroll: true });
  }

  showSource(shown) {
    byId("source").hidden = !shown;
    byId("form").hidden = byId("help").hidden = shown;
    byId("show-source").setAttribute("aria-pressed", shown);
    byId("show-form").setAttribute("aria-pressed", !shown);
    this.showProblem(this.error);
  }

  explain(target) {
    const field = this.fields.find((each) => each.element.contains(target));
    if (!field) return;
    const unit = field.unitName ? ` (${field.unitName})` : "";
    const idle = field.idle ? element("i", {}, ` This design has no use for it. ${field.idle}`) : "";
    byId("help").replaceChildren(diagramOf(field.path) ?? "", element("b", {}, field.path), unit, element("br"), field.key.help, idle);
  }

  // Puts the problem beside its field; or above them all, if it has none in view.
  showProblem(error) {
    const isNew = error?.key !== this.error?.key;
    this.error = error;
    this.problem?.remove();
    for (const { input } of this.fields) input.removeAttribute("aria-invalid");
    if (!error) return;
    const field = byId("form").hidden ? null : this.fields.find(({ path }) => path === error.key);
    this.problem = problemNote(error, this.session.take, field ? capital(error.cause) : undefined);
    if (!field) return byId("general").append(this.problem);
    field.input.setAttribute("aria-invalid", true);
    field.seen = true;
    field.element.hidden = field.element.parentElement.hidden = false;
    for (let section = field.element; (section = section.parentElement.closest("details")); ) {
      Object.assign(section, { hidden: false, open: true });
    }
    field.element.append(this.problem);
    // Scrolling would pull a slider from under the pointer.
    if (isNew && !byId("form").matches(":active")) this.problem.scrollIntoView({ block: "nearest" });
  }
}
