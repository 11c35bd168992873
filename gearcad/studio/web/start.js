// Starting a design: from a goal, a wish, a template or a file of one's own.
"use strict";

class Start {
  constructor(setup, session, dialogs) {
    Object.assign(this, { setup, session, dialogs });
    addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
    addEventListener("drop", (event) => {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      const [file] = event.dataTransfer.files;
      if (this.isShown) this.upload(file);
      else dialogs.leave(() => this.upload(file));
    });
  }

  // Whether one of these screens is open, so that any unsaved work has been asked about.
  get isShown() {
    return this.dialogs.dialog.open && !this.signal?.aborted && Boolean(this.signal);
  }

  show(title, back, ...content) {
    this.signal = this.dialogs.show(title, ...content);
    this.dialogs.dialog.className = "broad";
    if (back) this.dialogs.dialog.firstChild.prepend(element("button", { onclick: back }, "Back"));
    return this.signal;
  }

  begin(text, template, title, notice) {
    this.dialogs.dialog.close();
    return this.session.load(text, { name: "", template, title, stamp: "", saved: text }, notice);
  }

  fromTemplate({ name, text }) {
    return this.begin(text, name, name);
  }

  card(properties, picture, title, about) {
    return element("button", properties, element("img", { alt: "", src: `/web/${picture}.png` }), element("b", {}, title), element("small", {}, about));
  }

  gallery(names) {
    const templates = names.map((name) => this.setup.templates.find((each) => each.name === name));
    return element("div", { className: "gallery" }, ...templates.map((template) => this.card({
      "data-template": template.name,
      onclick: () => this.fromTemplate(template),
    }, template.name, template.name, template.purpose)));
  }

  goals() {
    const cards = this.setup.goals.map((goal) =>
      this.card({ "data-goal": goal.name, onclick: () => this.goal(goal) }, goal.templates[0], goal.title, goal.about));
    const all = element("button", { id: "all-templates", onclick: () => this.templates() }, `All ${this.setup.templates.length} templates`);
    this.show("What do you want to make?", null, element("div", { className: "gallery goals" }, ...cards),
      element("div", { className: "row" }, all, element("p", { className: "about" }, "Or drop a drawing or a table anywhere on this page.")));
  }

  templates() {
    this.show("All templates", () => this.goals(), this.gallery(this.setup.templates.map(({ name }) => name)));
  }

  goal({ title, wishes, upload, templates }) {
    this.show(title, () => this.goals(),
      wishes.length > 0 && element("div", { className: "wishes" }, ...wishes.map((wish) => this.wish(wish))),
      upload && this.dropZone(upload), element("h2", {}, "Or start from a template"), this.gallery(templates));
  }

  wish({ name, title, fields }) {
    const inputs = fields.map((field) => element("input", {
      type: "text", name: field.name, value: field.example, className: field.unit === null ? "formula" : "", spellcheck: false, autocomplete: "off",
    }));
    const rows = fields.map(({ label, unit }, index) => element("label", {}, element("span", {}, label), inputs[index], unit !== null && element("small", {}, unit)));
    const go = element("button", { className: "primary" }, "Make the gears"), trouble = element("div");
    const onsubmit = async (event) => {
      event.preventDefault();
      Object.assign(go, { disabled: true, textContent: "Making them…" });
      const answer = await ask("wish", { name, typed: Object.fromEntries(inputs.map((input) => [input.name, input.value])) }, this.signal);
      Object.assign(go, { disabled: false, textContent: "Make the gears" });
      if (!answer?.error) return answer && this.begin(answer.text, "", name, answer.notice);
      const at = fields.findIndex((field) => `wish.${field.name}` === answer.error.key);
      inputs.forEach((input, index) => input.setAttribute("aria-invalid", index === at));
      trouble.replaceChildren(problemNote(answer.error, null, at < 0 ? undefined : `${fields[at].label}: ${answer.error.cause}`));
    };
    return element("form", { className: "wish", "data-wish": name, onsubmit }, element("b", {}, title), ...rows, trouble, go);
  }

  dropZone(words) {
    const input = element("input", { type: "file", id: "upload", accept: Object.keys(this.setup.uploads).join(), onchange: () => this.upload(input.files[0]) });
    return element("label", { className: "drop" }, words, input);
  }

  async upload(file) {
    if (!file) return;
    const back = () => this.goals(), signal = this.show(file.name, back, element("p", { className: "about" }, "Reading it…"));
    const { ticket, name, error } = (await this.sent(file, signal)) ?? {};
    if (error) this.show(file.name, back, problemNote(error, null, capital(error.cause)), this.dropZone("Drop another file here."));
    if (!ticket) return;
    const picker = new Picker({ ticket }, {}, "Make the gears", async (picks) => {
      const answer = await ask("first", { ticket, picks }, picker.signal);
      if (answer && !answer.error) this.begin(answer.text, ticket, name.replace(/\.[^.]*$/, ""), answer.notice);
      return answer?.error;
    });
    picker.start(this.show(name, back, picker.element));
  }

  async sent(file, signal) {
    const refusal = (cause) => ({ error: { key: "", cause } }), limits = this.setup.uploads;
    // The server checks this too, but a file that is far too large should not be read at all.
    const most = limits[file.name.match(/\.[^.]*$/)?.[0].toLowerCase()] ?? Math.max(...Object.values(limits));
    if (file.size > most) return refusal(`${file.name} is larger than ${most / 1e6} MB. Save only the curve.`);
    const reader = new FileReader();
    await new Promise((onloadend) => Object.assign(reader, { onloadend }).readAsDataURL(file));
    if (reader.error) return refusal(`${file.name} cannot be read. If it is a folder, drop a file from it.`);
    return ask("upload", { name: file.name, content: reader.result.split(",")[1] ?? "" }, signal);
  }

  // Picks again on the drawing of the present design.
  pick() {
    const curve = this.session.values.curve, given = { "curve.scale": curve.scale, "curve.choice": curve.choice, "curve.center": curve.center };
    const picker = new Picker(this.session.request, given, "Use these", (picks) => {
      this.dialogs.dialog.close();
      this.session.take(picks);
    });
    picker.inches = this.session.inInches;
    picker.start(this.dialogs.show("Pick the outline and the axis", picker.element));
    this.dialogs.dialog.className = "broad";
  }
}
