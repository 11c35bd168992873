// Flat gears, drawn as SVG. Drag to pan, scroll to zoom, double-click to see it whole.
"use strict";

function svgElement(parent, tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

const degreesOf = (radians) => (radians * 180) / Math.PI;

const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

// Where a mesh's flanks touch now, in its own frame: [[x, y, z], ...] on the coasting flanks, and
// on the driving ones. Each path of contact has its points evenly spaced in the length rolled.
function contactPoints(contacts, sample) {
  const { arc, period, paths } = contacts, rolled = sample(arc), found = [[], []];
  const points = (contacts.decoded ??= new Float32Array(decoded(contacts.points).buffer));
  const count = points.length / (3 * paths.length);
  paths.forEach(([isLoaded, start, end], path) => {
    const first = period ? rolled - period * Math.floor((rolled - start) / period) : rolled;
    for (let s = first; s >= start && s < end; s += period || Infinity) {
      const place = ((s - start) / (end - start)) * (count - 1), at = 3 * (path * count + Math.floor(place));
      found[isLoaded].push([at, at + 1, at + 2].map((each) => points[each] + (place % 1) * (points[each + 3] - points[each])));
    }
  });
  return found;
}

class PlaneView {
  // In modules: what a close look at a mesh takes in.
  static MESH_WIDTH = 23;

  constructor(holder) {
    this.svg = svgElement(holder, "svg");
    // In millimetres, with y up. Anything added to `world` pans and zooms with the gears.
    this.world = svgElement(this.svg, "g", { transform: "scale(1 -1)" });
    this.layer = svgElement(this.world, "g");
    this.moved = false;
    this.svg.addEventListener("pointerdown", (event) => this.svg.setPointerCapture(event.pointerId));
    this.svg.addEventListener("dblclick", () => this.fit());
    this.svg.addEventListener("pointermove", (event) => {
      if (!event.buttons || !this.svg.hasPointerCapture(event.pointerId)) return;
      const scale = this.svg.getScreenCTM().a;
      this.look(this.x - event.movementX / scale, this.y + event.movementY / scale, this.size);
    });
    this.svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * 0.0015), this.pointAt(event));
    }, { passive: false });
  }

  get element() {
    return this.svg;
  }

  zoom(factor, at = this) {
    const whole = this.scene.box[2] - this.scene.box[0];
    const size = Math.min(Math.max(this.size / factor, whole / 1e4), whole * 10), share = size / this.size;
    this.look(at.x + (this.x - at.x) * share, at.y + (this.y - at.y) * share, size);
  }

  pointAt(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.world.getScreenCTM().inverse());
  }

  show(scene) {
    this.scene = scene;
    this.layer.replaceChildren();
    // The frame holds the shafts. It swings round the driver if that is held.
    this.frame = svgElement(this.layer, "g");
    const height = (part) => part.placement[2][3], lowest = Math.min(...scene.parts.map(height));
    this.groups = scene.parts.map((part) => {
      const classes = part.name + (part.metal ? "" : " bare") + (height(part) > lowest ? " raised" : "");
      const group = svgElement(this.frame, "g", { class: classes });
      group.style.setProperty("--shade", `var(--shade${part.shade})`);
      for (const kind of ["metal", "pitch", "marks", "given"]) svgElement(group, "path", { class: kind, d: part[kind] });
      if (part.rows) svgElement(group, "path", { class: "given rows", d: part.rows });
      return group;
    });
    const upward = [...scene.parts.keys()].sort((a, b) => height(scene.parts[a]) - height(scene.parts[b]));
    this.frame.append(...upward.map((index) => this.groups[index]));
    if (scene.cutter) {
      this.cutter = svgElement(this.groups[scene.cutter.part], "path", { class: "cutter", d: scene.cutter.path });
      this.groups.forEach((group, index) => group.classList.toggle("aside", index !== scene.cutter.part));
    }
    this.contacts = scene.meshes.map(() => {
      const group = svgElement(this.frame, "g");
      for (const kind of ["action", "coast", "drive"]) svgElement(group, "path", { class: `contact ${kind}` });
      return group;
    });
    if (scene.trace) {
      const { x, y } = scene.trace;
      svgElement(this.layer, "path", { class: "trace", d: `M${x.map((each, at) => `${each} ${y[at]}`).join(" ")}` });
      [this.arm, this.point] = ["arm", "point"].map((kind) => svgElement(this.layer, "path", { class: `trace ${kind}` }));
    }
    if (!this.moved && !this.held) this.fit();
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

  // `sample` gives the present value from a list over the travel, of which `share` is done.
  place(positions, sample, share) {
    const { meshes, parts, cutter, trace } = this.scene;
    this.swing = trace?.swings ? -positions[0] : 0;
    this.frame.setAttribute("transform", `rotate(${degreesOf(this.swing)})`);
    meshes.forEach((mesh, index) => mesh.contacts && this.placeContacts(mesh, this.contacts[index], sample));
    if (cutter) this.placeCutter(share);
    const origin = ({ placement, orbit }) => (orbit ? [sample(orbit.x), sample(orbit.y)] : [placement[0][3], placement[1][3]]);
    parts.forEach((part, index) => {
      const { placement: [[a, c], [b, d]], slides } = part, [x, y] = origin(part);
      const at = positions[index], motion = slides ? `translate(0 ${at})` : `rotate(${degreesOf(at)})`;
      this.groups[index].setAttribute("transform", `matrix(${a} ${b} ${c} ${d} ${x} ${y}) ${motion}`);
    });
    if (!trace) return;
    const [x, y] = origin(parts[trace.part]), point = `M${sample(trace.x)} ${sample(trace.y)}`;
    this.point.setAttribute("d", `${point}h0`);
    this.arm.setAttribute("d", parts[trace.part].slides ? "" : `${point}L${this.swung(x, y).join(" ")}`);
  }

  // Where a point of the frame is now.
  swung(x, y) {
    const [cos, sin] = [Math.cos(this.swing), Math.sin(this.swing)];
    return [x * cos - y * sin, x * sin + y * cos];
  }

  // Zoom in on the teeth at a mesh's pitch point.
  lookAt({ x, y, direction, pitchRadius, module }, sample) {
    const radius = sample(pitchRadius), angle = sample(direction), whole = this.scene.box[2] - this.scene.box[0];
    const centre = this.swung(sample(x) + radius * Math.cos(angle), sample(y) + radius * Math.sin(angle));
    this.look(...centre, PlaneView.MESH_WIDTH * module || whole / 4);
  }

  // Draws a ring round a place on a part, in place of any earlier one.
  ring(spot) {
    this.spot?.remove();
    if (!spot) return;
    const { centre: [x, y], radius, part } = spot, group = this.groups[this.scene.parts.findIndex(({ name }) => name === part)];
    const d = `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
    this.spot = svgElement(group, "path", { class: "spot", d });
    // Zoom in on it, unless that has been done.
    const centre = new DOMPoint(x, y).matrixTransform(this.world.getCTM().inverse().multiply(group.getCTM()));
    const size = Math.max(this.size, (2.4 * radius) / Math.min(this.aspect, 1));
    if (Math.hypot(centre.x - this.x, centre.y - this.y) + radius > (this.size * Math.min(this.aspect, 1)) / 2) this.look(centre.x, centre.y, size);
  }

  placeContacts({ contacts, pitchRadius, x, y, direction }, group, sample) {
    group.setAttribute("transform", `translate(${sample(x)} ${sample(y)}) rotate(${degreesOf(sample(direction))})`);
    const [coast, drive] = contactPoints(contacts, sample), radius = sample(pitchRadius);
    const drawn = (points, ending) => points.map(([across, up]) => `M${across} ${up}${ending}`).join("");
    const paths = [drawn(drive, `L${radius} 0`), drawn(coast, "h0"), drawn(drive, "h0")];
    paths.forEach((path, index) => group.children[index].setAttribute("d", path));
  }

  placeCutter(share) {
    const { poses, pitch } = this.scene.cutter;
    const place = share * (poses.length - 1);
    let index = Math.min(Math.floor(place), poses.length - 2);
    // A hob's few teeth jump back by a pitch, and no pose lies between those two.
    const [from, to] = [poses[index], poses[index + 1]];
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) > pitch / 2) index += index ? -1 : 1;
    const [x, y, angle] = poses[index].map((value, axis) => value + (place - index) * (poses[index + 1][axis] - value));
    this.cutter.setAttribute("transform", `translate(${x} ${y}) rotate(${degreesOf(angle)})`);
  }
}
