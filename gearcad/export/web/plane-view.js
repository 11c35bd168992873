// A flat pair, drawn as SVG. Drag to pan, scroll to zoom, double-click to see it whole.
"use strict";

function svgElement(parent, tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

class PlaneView {
  constructor(holder) {
    this.svg = svgElement(holder, "svg");
    // In millimetres, with y up. Anything added to `world` pans and zooms with the pair.
    this.world = svgElement(this.svg, "g", { transform: "scale(1 -1)" });
    this.layer = svgElement(this.world, "g");
    this.moved = false;
    this.svg.addEventListener("dblclick", () => this.fit());
    this.svg.addEventListener("pointermove", (event) => {
      if (!event.buttons || event.defaultPrevented) return;
      const scale = this.svg.getScreenCTM().a;
      this.look(this.x - event.movementX / scale, this.y + event.movementY / scale, this.size);
    });
    this.svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      const at = this.pointAt(event), factor = Math.exp(event.deltaY * 0.0015);
      this.look(at.x + (this.x - at.x) * factor, at.y + (this.y - at.y) * factor, this.size * factor);
    }, { passive: false });
  }

  pointAt(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.world.getScreenCTM().inverse());
  }

  show(scene) {
    this.scene = scene;
    this.layer.replaceChildren();
    this.groups = scene.parts.map((part) => {
      const group = svgElement(this.layer, "g", { class: part.name + (part.metal ? "" : " bare") });
      for (const kind of ["metal", "pitch", "marks"]) svgElement(group, "path", { class: kind, d: part[kind] });
      return group;
    });
    if (!this.moved) this.fit();
  }

  fit() {
    const [left, bottom, right, top] = this.scene.box;
    this.aspect = (top - bottom) / (right - left);
    this.look((left + right) / 2, (bottom + top) / 2, 1.05 * (right - left));
    this.moved = false;
  }

  look(x, y, size) {
    Object.assign(this, { x, y, size, moved: true });
    const height = size * this.aspect;
    this.svg.setAttribute("viewBox", `${x - size / 2} ${-y - height / 2} ${size} ${height}`);
  }

  place(positions) {
    this.scene.parts.forEach((part, index) => {
      const at = positions[index];
      const motion = part.slides ? `translate(0 ${at})` : `rotate(${(at * 180) / Math.PI})`;
      this.groups[index].setAttribute("transform", `translate(${part.placement[0][3]} 0) ${motion}`);
    });
  }
}
