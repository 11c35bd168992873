// The middle: the turning gears, what is drawn over it, and its plots.
"use strict";

const SLOW_BUILD = 350;

class Stage {
  constructor(session) {
    this.session = session;
    this.player = new Player(byId("view"), byId("controls"));
    this.plots = new Plots(this.player, (...drag) => this.shape(...drag));
    for (const name of ["contacts", "pitch"]) {
      byId(name).onchange = () => byId("stage").classList.toggle(`no-${name}`, !byId(name).checked);
    }
    byId("section").onchange = byId("points").onchange = () => this.built && this.showBuilt();
    byId("cutter").onchange = () => {
      session.cutter = byId("cutter").value;
      byId("section").checked ||= Boolean(session.cutter);
      session.edit({});
    };
    byId("form").addEventListener("click", ({ target }) => { byId("points").checked ||= target.id === "shape-radius"; });
    byId("zoom-in").onclick = () => this.player.view?.zoom(1.5);
    byId("zoom-out").onclick = () => this.player.view?.zoom(1 / 1.5);
    byId("zoom-fit").onclick = () => this.player.view?.fit();
    // In a train, each click goes on to the next mesh.
    let clicks = 0;
    byId("zoom-mesh").onclick = () => this.player.lookAt(this.player.scene.meshes[clicks++ % this.player.scene.meshes.length]);
    const rescale = () => this.drawScale();
    new MutationObserver(rescale).observe(byId("view"), { subtree: true, attributeFilter: ["viewBox"] });
    new ResizeObserver(rescale).observe(byId("view"));

    session.on("load", () => {
      this.built = this.curves = null;
      this.player.angle = 0;
      byId("section").checked = byId("points").checked = false;
      for (const view of Object.values(this.player.views)) if (view.scene || view.parts) view.fit();
    });
    session.on("sketch", (sketch) => this.sketch(sketch));
    session.on("built", (built) => {
      Object.assign(this, { built, builtCurves: this.curves, builtSketch: this.sketched });
      this.showBuilt();
    });
    session.on("problem", () => {
      // While a slider moves, the last good sketch stays. Otherwise the last good pair comes back.
      if (this.built && !byId("form").matches(":active") && !this.dragging) this.showBuilt();
    });
  }

  // The teeth stay for as long as the curves do, and through a typed change that builds quickly.
  sketch(sketch) {
    clearTimeout(this.timer);
    this.sketched = sketch;
    byId("caption").textContent = sketch.caption;
    this.curves = sketch.scene.parts.map((part) => [part.pitch, part.placement]).join() + JSON.stringify(sketch.scene.trace);
    const isSame = this.built && this.curves === this.builtCurves;
    this.plots.show(sketch, false);
    if (isSame && this.isSketched) this.show(this.builtScene, sketch.handles, false);
    else if (isSame) return;
    else if (sketch.live || !this.built) this.show(sketch.scene, sketch.handles, true);
    else this.timer = setTimeout(() => this.show(sketch.scene, sketch.handles, true), SLOW_BUILD);
  }

  // Gears with no plane section have their radii dragged on the sketch of their pitch curves.
  get hasPoints() {
    const { scene, section, handles } = this.built;
    return !scene.plane && !section && handles?.quantity === "radius";
  }

  get builtScene() {
    const { scene, section, handles } = this.built;
    if (this.hasPoints && byId("points").checked) return this.builtSketch.scene;
    return section && (byId("section").checked || handles?.quantity === "radius") ? section : scene;
  }

  showBuilt() {
    clearTimeout(this.timer);
    const { built, builtScene } = this;
    byId("section-tool").hidden = !built.section;
    byId("points-tool").hidden = !this.hasPoints;
    byId("points").checked &&= this.hasPoints;
    byId("contacts-tool").hidden = !builtScene.meshes.some((mesh) => mesh.contacts);
    byId("pitch").parentElement.hidden = !builtScene.plane || !built.module || this.hasPoints;
    byId("cutter").hidden = !built.tools.length;
    const tools = built.tools.map((name) => new Option(`${capital(name)}'s cutter`, name, false, name === this.session.cutter));
    byId("cutter").replaceChildren(byId("cutter").options[0], ...tools);
    this.show(builtScene, built.handles, false);
    this.plots.show(built, true);
  }

  show(scene, handles, isSketched) {
    this.isSketched = isSketched;
    this.player.show(scene);
    byId("zoom-mesh").hidden = byId("caption").hidden = !scene.plane;
    this.drawScale();
    if (!scene.plane || handles?.quantity !== "radius") return;
    const view = this.player.view, driver = view.groups[0];
    // The handles turn with the driver, but must lie above its mate.
    view.frame.append(driver);
    handles.angles.forEach((degrees, row) => {
      const radius = handles.values[row], [x, y] = [Math.cos, Math.sin].map((wave) => wave((degrees * Math.PI) / 180));
      const handle = svgElement(driver, "path", { class: "handle", d: `M${radius * x} ${radius * y}h${radius * 1e-4}` });
      handle.onpointerdown = (event) => {
        const toDriver = driver.getScreenCTM().inverse();
        view.held = true;
        this.shape(event, row, (at) => {
          const point = new DOMPoint(at.clientX, at.clientY).matrixTransform(toDriver);
          return (point.x * x + point.y * y) / radius;
        }, () => { view.held = false; });
      };
    });
    view.frame.append(...view.contacts);
  }

  // Every step of a drag starts from the text at its beginning, so that no rounding adds up.
  shape(event, row, factorAt, end) {
    const { text } = this.session, gesture = Symbol("drag");
    this.player.play(false);
    this.dragging = true;
    followDrag(event, (at) => this.session.edit({ text, row, factor: factorAt(at) }, { gesture }), () => {
      this.dragging = false;
      end();
    });
  }

  goTo({ angle, spot, message }) {
    if (this.built.section && spot) {
      byId("section").checked = true;
      this.showBuilt();
    }
    this.player.showPlace(angle, message);
    this.ring?.remove();
    if (!spot || !this.player.scene.plane) return;
    const { x, y, part, module } = spot, radius = 1.7 * module;
    const d = `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
    this.ring = svgElement(this.player.view.groups[part], "path", { class: "spot", d });
  }

  drawScale() {
    const pixels = this.player.scene?.plane && this.player.view.svg.getScreenCTM()?.a;
    byId("scale").hidden = !pixels;
    if (!pixels) return;
    const length = roundStep(50 / pixels);
    byId("scale").style.width = `${length * pixels}px`;
    byId("scale").dataset.length = `${Number(length.toPrecision(1))} mm`;
  }
}
