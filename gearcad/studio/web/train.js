// The form's part for a train: a section for each [[stage]], and a button that adds one.
"use strict";

class StageSection extends Section {
  constructor(index, description, families, session) {
    const name = `stage.${index}`;
    super({ ...description, name }, session);
    Object.assign(this, { description, families });
    this.typeKey = {
      name: "type", kind: "choice", default: null, options: families.map((family) => family.name), none: "none: an idler or a branch",
      help: "With a curve, a new gear is keyed to the shaft. Without one, the gear itself drives the new one.",
      action: (family) => ({ family: family ?? "", of: `${name}.curve` }),
    };
    this.inner = description.tables.map((table) => new Section({ ...table, title: table.name, name: `${name}.${table.name}` }, session));
    this.curve = this.inner.find((section) => section.isCurve);
    this.curve.use([this.typeKey]);
    this.shaping = this.curve.element.appendChild(shapingRow(`${name}.curve`, ["radius"], session));
    this.element.append(...this.inner.map((section) => section.element));
    const remove = element("button", {
      className: "remove", "aria-label": `Remove ${name}`, onclick: () => session.edit({ changes: { [name]: null } }),
    }, "Remove");
    this.element.firstChild.append(remove);
  }

  // `number` counts the train's meshes, of which the first pair is 1.
  showStage(values, number, inches, words) {
    const family = familyOf(values.curve, this.families);
    const isIdle = (path) => !values.curve && this.description.keyedOnly.some((each) => `${path}.`.startsWith(`${this.table.name}.${each}.`));
    this.element.firstChild.firstChild.textContent = `Stage ${number}`;
    this.curve.use([this.typeKey, ...(family?.keys ?? []).filter(({ name }) => name !== "stages")]);
    this.curve.about.textContent = family?.help ?? "";
    this.shaping.hidden = !family;
    for (const section of [this, ...this.inner]) {
      for (const field of section.fields) field.barred = isIdle(field.path) ? "The stage has no curve of its own." : null;
      section.show(section === this ? values : values[section.table.title], inches);
      section.filter(words);
    }
    this.note.textContent = `makes ${values.curve ? `driver${number} and ` : ""}driven${number}`;
    this.element.hidden &&= this.inner.every((section) => section.element.hidden);
  }
}

class TrainForm {
  constructor(description, families, session) {
    Object.assign(this, { description, families, session, stages: [] });
    this.add = element("button", {
      id: "add-stage", title: "One more gear, driven by the last", onclick: () => session.edit({ table: "stage" }),
    }, "Add a stage");
    this.element = element("div", { className: "train" }, this.add);
  }

  get sections() {
    return this.stages.flatMap((stage) => [stage, ...stage.inner]);
  }

  show(values, inches, words, isFresh) {
    const tables = Array.isArray(values.stage) ? values.stage : [];
    for (const stage of this.stages.splice(isFresh ? 0 : tables.length)) stage.element.remove();
    while (this.stages.length < tables.length) {
      const stage = new StageSection(this.stages.length, this.description, this.families, this.session);
      stage.element.open = stage.curve.element.open = this.stages.length === tables.length - 1;
      this.add.before(stage.element);
      this.stages.push(stage);
    }
    const shared = Number(values.curve?.stages) || 1;
    this.stages.forEach((stage, index) => stage.showStage(tables[index], shared + index + 1, inches, words));
    this.add.hidden = "planetary" in values || !"add a stage train idler".includes(words);
  }
}
