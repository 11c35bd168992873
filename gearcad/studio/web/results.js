// The right side: the verdict, the findings and the figures.
"use strict";

class Results {
  constructor(session, stage) {
    Object.assign(this, { session, stage, rows: [] });
    session.on("load", () => {
      this.rows = [];
      this.isGood = false;
      for (const id of ["findings", "notes", "figures", "pictures"]) byId(id).replaceChildren();
    });
    session.on("busy", () => this.announce("busy", "busy", "Cutting and verifying…"));
    session.on("sketch", ({ rows }) => {
      this.announce("busy", "busy", "Cutting and verifying…");
      const fresh = new Map(rows);
      this.showRows((this.rows.length ? this.rows : rows).map(([label, value]) => [label, fresh.get(label) ?? value, !fresh.has(label)]));
    });
    session.on("notice", (words) => { byId("notice").textContent = words; });
    session.on("built", (built) => this.show(built));
    session.on("problem", () => {
      this.announce("problem", "fail", "This design cannot be built.", this.isGood && "The last good gears are shown.");
      if (this.isGood) this.showRows(this.rows.map(([label, value]) => [label, value, true]));
    });
  }

  announce(state, className, words, aside) {
    document.body.dataset.state = state;
    byId("verdict").className = className;
    byId("verdict").replaceChildren(words, aside ? element("small", {}, aside) : "");
    for (const id of ["findings", "notes", "pictures"]) {
      byId(id).inert = byId(id).classList.toggle("stale", state !== "built");
    }
    byId("download").disabled = state === "problem";
    byId("explore").disabled = state !== "built";
  }

  show({ verdict, headline, rows, findings, pictures }) {
    Object.assign(this, { rows, isGood: true });
    this.announce("built", verdict, headline);
    this.showRows(rows);
    const item = (finding) => element("li", { className: finding.severity },
      finding.angle === null
        ? element("span", {}, finding.message)
        : element("button", { className: "goto", title: "Show this place", onclick: () => this.stage.goTo(finding) }, finding.message),
      ...remedyButtons(finding, this.session.take));
    byId("findings").replaceChildren(...findings.filter(({ severity }) => severity !== "info").map(item));
    byId("notes").replaceChildren(...findings.filter(({ severity }) => severity === "info").map(item));
    // A picture is the library's own markup, in which any user's text is escaped.
    byId("pictures").replaceChildren(...pictures.flatMap(({ title, svg }) => [
      element("h2", {}, title), element("figure", { innerHTML: svg }),
    ]));
  }

  showRows(rows) {
    byId("figures").replaceChildren(...rows.map(([label, value, isStale]) => {
      const [, figure, place] = value.match(/^(.*?)(?: \((.* tooth .*)\))?$/s);
      const cell = element("td", {}, figure, place && element("small", {}, place));
      return element("tr", { className: isStale ? "stale" : "" }, element("th", {}, label), cell);
    }));
  }
}
