// One table's keys in the form. Those of a long table that are not in use wait behind a button.
"use strict";

const ALWAYS_SHOWN = 6;

// A table's `name` is its dotted name in the design, and any `title` is what it is called instead.
class Section {
  constructor(table, session) {
    Object.assign(this, { table, session, fields: [] });
    this.toggle = table.optional && element("input", {
      type: "checkbox", id: `use-${table.name}`, "aria-label": `Use ${table.name}`, onchange: () => this.switch(),
    });
    this.note = element("small");
    this.about = element("p", { className: "about" }, this.isCurve ? "" : table.help);
    this.list = element("div");
    this.more = element("button", { className: "more", onclick: () => { this.all = !this.all; this.filter(""); } });
    this.element = element("details", { "data-key": table.name },
      element("summary", {}, capital(table.title ?? table.name).replaceAll("_", " "), this.note, this.toggle), this.about, this.list, this.more);
    this.use(table.keys);
  }

  get isCurve() {
    return this.table.name.endsWith("curve");
  }

  use(keys) {
    const kept = new Map(this.fields.map((field) => [field.key, field]));
    this.fields = keys.map((key) => kept.get(key) ?? new Field(`${this.table.name}.${key.name}`, key, this.session));
    for (const [key, field] of kept) if (!keys.includes(key)) field.element.remove();
    this.list.append(...this.fields.filter(({ key }) => !kept.has(key)).map((field) => field.element));
  }

  switch() {
    const { name } = this.table;
    this.element.open = this.toggle.checked;
    if (!this.toggle.checked) this.before = this.session.values[name];
    const back = this.before ? { changes: { [name]: this.before } } : { table: name };
    this.session.edit(this.toggle.checked ? back : { changes: { [name]: null } });
  }

  show(values, inches) {
    this.used = !this.toggle || values !== undefined;
    if (this.toggle) this.toggle.checked = this.used;
    for (const field of this.fields) field.show(values?.[field.key.name], inches);
    const count = this.fields.filter((field) => field.given && !field.isMain).length;
    this.note.textContent = !this.used ? "off" : count ? `${count} set` : "";
  }

  // A search also finds the keys that do not apply, and shows them faintly.
  filter(words) {
    const applying = this.fields.filter((field) => !field.isMain && (!field.idle || field.given));
    // A key that was just cleared stays where it is, under the user's hand.
    for (const field of this.fields) field.seen ||= field.given;
    const isLong = applying.length > ALWAYS_SHOWN + 1 && !this.isCurve;
    const spare = isLong ? applying.slice(ALWAYS_SHOWN - 2).filter((field) => !field.seen) : [];
    for (const field of this.fields) {
      const isWanted = field.isMain || (applying.includes(field) && (this.all || !spare.includes(field)));
      field.element.hidden = words ? !field.matches(words) || Boolean(field.barred) : !isWanted;
      field.element.classList.toggle("idle", Boolean(field.idle));
    }
    this.list.hidden = !this.used && !words;
    this.more.hidden = !spare.length || Boolean(words) || !this.used;
    this.more.textContent = this.all ? "Fewer keys" : `${spare.length} more keys`;
    const isOn = this.toggle?.checked && !words;
    this.element.hidden = !isOn && this.fields.every((field) => field.isMain || field.element.hidden);
    // A search opens the table, and afterwards leaves it as it was.
    if (words) this.wasOpen ??= this.element.open;
    this.element.open = Boolean(words) || (this.wasOpen ?? this.element.open);
    if (!words) this.wasOpen = null;
  }
}

const familyOf = (curve, families) => families.find(({ name }) => name === String(curve?.type).toLowerCase());

// Buttons that turn the curve of that dotted name into a table of points.
function shapingRow(of, quantities, session) {
  const button = (shape) => element("button", { "data-shape": shape, "data-of": of, onclick: () => session.edit({ shape, of }) }, capital(shape));
  return element("div", { className: "shaping", title: "Turns the curve into a table of points" },
    element("span", {}, "Shape by dragging"), ...quantities.map(button));
}
