// The form's part for [constants], whose keys are the user's own names.
"use strict";

class ConstantsSection extends Section {
  constructor({ help, key }, session) {
    super({ name: "constants", help, keys: [] }, session);
    Object.assign(this, { key, named: new Map() });
    const input = element("input", {
      type: "text", id: "new-constant", className: "wide", placeholder: "a name, such as k", spellcheck: false,
      onchange: () => {
        const name = input.value.trim();
        input.value = "";
        if (name && !(name in (session.values.constants ?? {}))) session.edit({ changes: { [`constants.${name}`]: 1 } });
      },
    });
    const label = element("label", { htmlFor: input.id }, "Add");
    this.element.append(element("div", { className: "field" }, element("div", { className: "line" }, label, input)));
  }

  // Makes a control for each constant.
  useNames(values) {
    const names = Object.keys(values ?? {});
    for (const name of names) if (!this.named.has(name)) this.named.set(name, { ...this.key, name, default: null });
    this.use(names.map((name) => this.named.get(name)));
  }

  // Only a formula has a use for them.
  showFor(values, hasFormula, words) {
    this.show(values, false);
    this.filter(words);
    this.element.hidden &&= !(hasFormula && "constants".includes(words));
  }
}
