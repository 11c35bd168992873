// A drawing or a table of points, on which the outline and the axis are picked by clicking.
"use strict";

const SNAP = 14;
const inMillimetres = (length) => `${Number(length.toFixed(3))} mm`;

class Picker {
  // `source` names the file in a request, and `given` holds the keys that its design has already.
  // `finish` is handed the keys that were picked, and returns an error or nothing.
  constructor(source, given, verb, finish) {
    Object.assign(this, { source, given, verb, finish, picks: {}, mode: "outline" });
    this.paper = element("div", { className: "paper" });
    this.side = element("div", { className: "steps" }, element("p", { className: "about" }, "Reading it…"));
    this.trouble = element("div");
    this.element = element("div", { className: "picker" }, this.paper, element("div", {}, this.side, this.trouble));
  }

  value(key) {
    return key in this.picks ? this.picks[key] : this.given[key];
  }

  // In millimetres; null if gearcad is to choose it.
  get axis() {
    const centre = this.value("curve.center");
    const length = (each) => Number.parseFloat(each) * (/in$/.test(each) || (this.inches && !/mm$/.test(each)) ? 25.4 : 1);
    return Array.isArray(centre) ? centre.map(length) : null;
  }

  start(signal) {
    this.signal = signal;
    this.read();
  }

  async read(changes = {}) {
    Object.assign(this.picks, changes);
    const answer = await ask("pickable", { ...this.source, picks: this.picks }, this.signal);
    if (!answer) return;
    if (answer.error) {
      if (!this.drawing) this.side.replaceChildren();
      return this.showProblem(answer.error, (remedy) => this.read(remedy));
    }
    this.trouble.replaceChildren();
    if (!answer.outlines.length) return this.nothingToPick();
    if (!this.drawing && answer.choice) this.mode = "axis";
    this.drawing = answer;
    this.draw();
  }

  nothingToPick() {
    const words = this.source.ticket ? "Making the gears…" : "This table is given by angles about its axis, so there is nothing to pick.";
    this.paper.hidden = true;
    this.side.replaceChildren(element("p", { className: "about" }, words));
    if (this.source.ticket) this.go();
  }

  showProblem(error, take) {
    this.trouble.replaceChildren(problemNote(error, take));
  }

  async go(changes = {}) {
    Object.assign(this.picks, changes);
    this.trouble.replaceChildren(element("p", { className: "about" }, "Cutting and verifying. A shape that must be fitted takes some seconds…"));
    this.side.inert = this.paper.inert = true;
    const error = await this.finish(this.picks);
    this.side.inert = this.paper.inert = false;
    if (!error) return;
    if (!this.drawing) this.side.replaceChildren();
    this.showProblem(error, (remedy) => this.go(remedy));
  }

  draw() {
    const { outlines, choice, lines = "", box: [left, bottom, right, top], yDown } = this.drawing;
    const margin = 0.06 * Math.max(right - left, top - bottom), arm = 0.6 * margin;
    this.paper.replaceChildren();
    const svg = svgElement(this.paper, "svg", {
      class: this.mode, viewBox: [left - margin, (yDown ? bottom : -top) - margin, right - left + 2 * margin, top - bottom + 2 * margin].join(" "),
    });
    const sheet = svgElement(svg, "g", { transform: `scale(1 ${yDown ? 1 : -1})` });
    svgElement(sheet, "path", { class: "lines", d: lines });
    // The largest come first, so a smaller one inside is the one that is clicked.
    outlines.forEach(({ path }, index) => {
      const outline = svgElement(sheet, "path", { class: `outline${index + 1 === choice ? " chosen" : ""}`, d: path });
      outline.onclick = (event) => {
        if (this.mode !== "outline") return;
        event.stopPropagation();
        this.mode = "axis";
        this.read(outlines.length > 1 ? { "curve.choice": index + 1, "curve.center": null } : {});
      };
    });
    if (this.axis) svgElement(sheet, "path", { class: "axis", d: `M${this.axis[0] - arm} ${this.axis[1]}h${2 * arm}m${-arm} ${-arm}v${2 * arm}` });
    svg.onclick = ({ clientX, clientY }) => {
      if (this.mode !== "axis") return;
      const toSheet = sheet.getScreenCTM().inverse(), at = new DOMPoint(clientX, clientY).matrixTransform(toSheet);
      const holes = outlines.filter(({ hole }, index) => hole && index + 1 !== choice).map(({ hole }) => hole);
      const size = Math.max(...outlines[choice - 1].size);
      const isIn = (hole) => hole.size < 0.6 * size && Math.hypot(hole.x - at.x, hole.y - at.y) < Math.max(hole.size / 2, SNAP * Math.abs(toSheet.a));
      const { x, y } = holes.findLast(isIn) ?? at;
      this.picks["curve.center"] = [x, y].map(inMillimetres);
      this.draw();
    };
    this.drawSteps();
  }

  drawSteps() {
    const { outlines, choice, notes, lines } = this.drawing, size = choice && outlines[choice - 1].size;
    const step = (mode, title, ...content) => element("div", { className: "step", "aria-current": this.mode === mode },
      element("button", { id: `pick-${mode}`, disabled: !choice, onclick: () => { this.mode = mode; this.draw(); } }, title), ...content.filter(Boolean));
    const about = (words) => element("p", { className: "about" }, words);
    const free = element("button", { className: "more", onclick: () => { this.picks["curve.center"] = null; this.draw(); } }, "Let gearcad choose");
    const width = size && element("input", { type: "text", id: "pick-width", value: Number(size[0].toPrecision(5)), onchange: () => this.resize(width, size[0]) });
    this.side.replaceChildren(...[
      outlines.length > 1 && step("outline", "The outline", about(
        this.mode === "outline" ? "Click the curve that is to be the gear." : `It is the blue one of ${outlines.length} curves. To take another, click this heading.`)),
      step("axis", "The axis", about(this.axis
        ? `It is at ${this.axis.map((each) => Number(each.toFixed(2))).join(", ")} mm. Click to move it.`
        : "Click where the shaft goes; a hole gives its centre. Otherwise gearcad chooses."), this.axis && free),
      size && lines && element("label", { className: "step" }, element("b", {}, "Width "), width, ` mm, by ${Number(size[1].toPrecision(4))} mm high`),
      ...notes.map((note) => element("div", { className: "about" }, note.message, ...remedyButtons(note, (remedy) => this.read({ ...remedy, "curve.center": null })))),
      element("button", { className: "primary", id: "pick-done", disabled: !choice, onclick: () => this.resizing?.then(() => this.go()) ?? this.go() }, this.verb),
    ].filter(Boolean));
  }

  resize(input, present) {
    const factor = Number(input.value.replace(",", ".").replace(/\s*mm$/, "")) / present;
    if (!(factor > 0 && Number.isFinite(factor))) return this.showProblem({ cause: "the width must be a number of millimetres, such as 80." });
    const centre = this.axis && { "curve.center": this.axis.map((each) => inMillimetres(each * factor)) };
    this.resizing = this.read({ "curve.scale": Number(((this.value("curve.scale") ?? 1) * factor).toPrecision(6)), ...centre });
  }
}
