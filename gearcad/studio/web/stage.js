// The middle: the turning gears, what is drawn over them, and their plots.
"use strict";

const SLOW_BUILD = 350;

// The handles that lie on a gear, and not on a plot.
const onGears = (handles) => handles.filter(({ points }) => points);

// A sketch's lists over the travel come packed, since the server writes that form far sooner.
function unpackMotion(scene) {
  scene.positions = scene.positions.map(floats);
  for (const moving of [...scene.meshes, ...scene.parts.map(({ orbit }) => orbit ?? {})]) {
    for (const name of ["x", "y", "direction", "pitchRadius"]) moving[name] &&= floats(moving[name]);
  }
}

class Stage {
  constructor(session) {
    this.session = session;
    this.player = new Player(byId("view"), byId("controls"));
    this.plots = new Plots(this.player, (...drag) => this.scale(...drag));
    for (const name of ["contacts", "pitch", "input"]) byId(name).onchange = () => this.showMarks();
    byId("space").onchange = () => this.turnTo(byId("space").checked);
    byId("cutter").onchange = () => {
      session.view.cutter = byId("cutter").value;
      if (session.view.cutter) this.inSpace = session.view.space = false;
      session.edit({});
    };
    byId("form").addEventListener("click", ({ target }) => {
      if (target.dataset.shape === "radius") this.inSpace = session.view.space = false;
    });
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
      // Until the user says otherwise, gears are shown in space only if a plane view cannot show them.
      this.built = this.curves = this.inSpace = null;
      session.view = { cutter: "", space: false };
      this.player.angle = 0;
      for (const view of Object.values(this.player.views)) if (view.scene) view.fit();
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

  turnTo(inSpace) {
    this.inSpace = this.session.view.space = inSpace;
    if (this.built && (this.built.space || !inSpace)) this.showBuilt();
    else this.session.edit({});
  }

  // The teeth stay for as long as the curves do, and through a typed change that builds quickly.
  sketch(sketch) {
    clearTimeout(this.timer);
    unpackMotion(sketch.scene);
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

  // Gears that have no plane section are seen flat as the sketch of their pitch curves.
  get builtScene() {
    const { plane, space, isPlane } = this.built;
    const inSpace = this.inSpace === false && !plane && !onGears(this.built.handles).length ? true : this.inSpace ?? !isPlane;
    return (inSpace && space) || plane || this.builtSketch.scene;
  }

  showBuilt() {
    clearTimeout(this.timer);
    const { built, builtScene } = this, isSketch = builtScene === this.builtSketch.scene;
    byId("space-tool").hidden = !built.hasSolids || !(built.plane || onGears(built.handles).length);
    byId("space").checked = !builtScene.plane;
    byId("contacts-tool").hidden = !builtScene.meshes.some((mesh) => mesh.contacts);
    byId("pitch-tool").hidden = !builtScene.plane || !built.module || isSketch;
    byId("input-tool").hidden = !built.givenRows && !(builtScene.plane && builtScene.parts.some((part) => part.given || part.rows));
    byId("cutter").hidden = !built.tools.length;
    const tools = built.tools.map((name) => new Option(`${capital(name)}'s cutter`, name, false, name === this.session.view.cutter));
    byId("cutter").replaceChildren(byId("cutter").options[0], ...tools);
    this.show(builtScene, (isSketch ? this.builtSketch : built).handles, false);
    this.plots.show(built, true);
  }

  show(scene, handles, isSketched) {
    this.isSketched = isSketched;
    this.player.show(scene);
    byId("caption").hidden = !scene.plane;
    this.showMarks();
    this.drawScale();
    if (!scene.plane) return;
    const { view } = this.player;
    for (const own of onGears(handles)) {
      // The handles turn with their gear, but must lie above its mate.
      const gear = view.frame.appendChild(view.groups[scene.parts.findIndex(({ name }) => name === own.part)]);
      own.points.forEach(([x, y], row) => {
        const handle = svgElement(gear, "path", { class: `handle ${own.quantity}`, d: `M${x} ${y}h0.001` });
        handle.onpointerdown = (event) => this.drag(event, handle, own, row);
      });
    }
    view.frame.append(...view.contacts);
  }

  showMarks() {
    for (const name of ["contacts", "pitch", "input"]) byId("middle").classList.toggle(`no-${name}`, !byId(name).checked);
    const space = this.player.views[false];
    if (!space) return;
    space.showsContacts = byId("contacts").checked;
    space.redraw();
  }

  // A radius moves along its ray, and the curves follow. The corner of a fitted shape moves freely,
  // and since a fit takes seconds, the gears follow when it is let go.
  drag(event, handle, { of, points, back }, row) {
    const { view } = this.player, [x, y] = points[row], toGear = handle.getScreenCTM().inverse();
    const placeOf = (at) => new DOMPoint(at.clientX, at.clientY).matrixTransform(toGear);
    if (!back) {
      view.held = true;
      const factorAt = (at) => (placeOf(at).x * x + placeOf(at).y * y) / (x * x + y * y);
      return this.scale(event, { of, row }, factorAt, () => { view.held = false; });
    }
    let shift;
    this.player.play(false);
    followDrag(event, (at) => {
      const to = placeOf(at);
      handle.setAttribute("d", `M${to.x} ${to.y}h0.001`);
      shift = [0, 1].map((axis) => (to.x - x) * back[0][axis] + (to.y - y) * back[1][axis]);
    }, () => shift && this.session.edit({ of, row, shift }));
  }

  // Every step of a drag starts from the text at its beginning, so that no rounding adds up.
  scale(event, point, factorAt, end) {
    const { text } = this.session, gesture = Symbol("drag");
    this.player.play(false);
    this.dragging = true;
    followDrag(event, (at) => this.session.edit({ text, ...point, factor: factorAt(at) }, { gesture }), () => {
      this.dragging = false;
      end();
    });
  }

  goTo({ angle, spot, message }) {
    // A plane section shows a tooth best. Gears that have none are shown in space.
    if (spot && this.builtScene !== (this.built.plane ?? this.built.space)) this.turnTo(!this.built.plane);
    this.player.showPlace(angle, message);
    this.player.view.ring(spot);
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
