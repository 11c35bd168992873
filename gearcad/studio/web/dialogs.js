// The page's one dialog; and in it opening, saving and downloading.
"use strict";

const FORMAT_NAMES = { gcode: "G-code", pins: "Pins", machine: "Machine tables" };

class Dialogs {
  constructor(setup, session) {
    Object.assign(this, { setup, session, dialog: byId("dialog"), format: "dxf" });
    this.dialog.onclose = () => { if (!this.dialog.open) this.wanted.abort(); };
    this.dialog.onpointerdown = ({ clientX: x, clientY: y }) => {
      const { left, right, top, bottom } = this.dialog.getBoundingClientRect();
      if (x < left || x > right || y < top || y > bottom) this.dialog.close();
    };
  }

  // Returns a signal that fires when this content is no longer shown.
  show(title, ...content) {
    this.wanted?.abort();
    this.wanted = new AbortController();
    const close = element("button", { onclick: () => this.dialog.close() }, "Close");
    this.dialog.className = "";
    this.dialog.replaceChildren(element("h1", {}, element("span", {}, title), close), ...content.filter(Boolean));
    this.dialog.scrollTop = 0;
    if (!this.dialog.open) this.dialog.showModal();
    return this.wanted.signal;
  }

  confirm(title, question, verb, action) {
    const go = element("button", { className: "primary", onclick: () => { this.dialog.close(); action(); } }, verb);
    this.show(title, element("p", {}, question), element("div", { className: "row" }, go));
  }

  // Does what replaces the design, once no unsaved work is at stake.
  leave(action) {
    if (this.session.changed) return this.confirm("Unsaved changes", "This design has changes that are not saved.", "Discard them", action);
    this.dialog.close();
    action();
  }

  async open() {
    const { designs = [], error } = await ask("files");
    const choices = designs.map((name) => element("button", { onclick: () => this.leave(() => this.session.open(name)) }, name));
    const about = error?.cause ?? `${designs.length ? "The designs" : "There are no designs"} in ${this.setup.folder}`;
    this.show("Open", element("p", { className: "about" }, about), element("div", { className: "choices" }, ...choices));
  }

  async save(name = this.session.file.name, replace = false) {
    if (!name) return this.saveAs();
    const { conflict, error } = await this.session.save(name, replace);
    if (conflict) this.confirm("Replace the file?", conflict, "Replace it", () => this.save(name, true));
    else if (error) this.saveAs(name, capital(error.cause));
    else this.dialog.close();
  }

  saveAs(suggested = this.session.file.name || `${this.session.file.title}.toml`, problem = "") {
    const name = element("input", { type: "text", id: "save-name", value: suggested, required: true, "aria-label": "File name" });
    const submit = (event) => {
      event.preventDefault();
      this.save(`${name.value.trim().replace(/\.toml$/i, "")}.toml`);
    };
    this.show("Save as", element("p", { className: "about" }, `In ${this.setup.folder}`),
      element("form", { className: "row", onsubmit: submit }, name, element("button", { className: "primary" }, "Save")),
      problem && element("p", { className: "problem" }, problem));
    name.focus();
    name.setSelectionRange(0, suggested.replace(/\.toml$/, "").length);
  }

  async download(chosen = this.format, force = false) {
    await this.session.settled();
    this.format = chosen;
    const { unsuited } = this.session, format = chosen in unsuited ? "stl" : chosen;
    const formats = this.setup.formats.map((name) => element("button", {
      "aria-pressed": name === format, "data-format": name, onclick: () => this.download(name, force),
      disabled: name in unsuited, title: capital(unsuited[name] ?? ""),
    },
      FORMAT_NAMES[name] ?? (name.length > 4 ? capital(name) : name.toUpperCase())));
    const list = element("div", { className: "choices" }, element("p", { className: "about" }, "Making the files…"));
    const note = Object.keys(unsuited).length > 0 && element("p", { className: "about" }, "The greyed formats need a plane outline, which these gears do not have.");
    const signal = this.show("Download", element("div", { className: "row" }, ...formats), note, list);
    const answer = await ask("download", { ...this.session.request, format, force }, signal);
    if (!answer) return;
    if (answer.error || answer.withheld) {
      const anyway = element("button", { className: "remedy", onclick: () => this.download(format, true) }, "Make them anyway");
      return list.replaceChildren(element("div", { className: "problem" }, answer.withheld ?? capital(answer.error.cause), answer.withheld && anyway));
    }
    const { name, title } = this.session.file, stem = name.replace(/\.toml$/i, "") || title;
    list.replaceChildren(...answer.files.map(([file, content]) => fileLink(file, content, signal)));
    if (answer.files.length > 1) list.append(fileLink(`${stem}-${format}.zip`, answer.archive, signal, "All of these, as a zip file"));
  }
}
