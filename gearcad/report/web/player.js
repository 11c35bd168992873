// Turns a mechanism: owns the view, the play button and the slider. Fires "turn" on `holder` as it goes.
"use strict";

class Player {
  static DEGREES_A_SECOND = 24;

  constructor(holder, controls) {
    this.holder = holder;
    [this.button, this.slider, this.readout] = ["button", "input", "output"].map((tag) => controls.querySelector(tag));
    this.views = {};
    this.angle = 0;
    this.direction = 1;
    this.button.addEventListener("click", () => this.play(!this.playing));
    this.slider.addEventListener("input", () => this.jump(Number(this.slider.value)));
    this.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    let before = performance.now();
    const tick = (now) => {
      if (this.playing && this.scene) this.advance(Math.min(Math.max(now - before, 0), 100) / 1000);
      before = now;
      requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
  }

  show(scene) {
    if (scene.plane !== this.scene?.plane) {
      // Each kind of view is kept, so that coming back to it finds it as it was left.
      this.view = this.views[scene.plane] ??= scene.plane ? new PlaneView(this.holder) : new SpaceView(this.holder);
      this.holder.replaceChildren(this.view.element);
    }
    this.scene = scene;
    this.slider.max = scene.travel;
    this.view.show(scene);
    this.turn(Math.min(this.angle, scene.travel));
  }

  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
  }

  // Stop at an angle.
  jump(angle) {
    if (!this.scene) return;
    const travel = this.scene.travel;
    this.play(false);
    this.turn(angle >= 0 && angle <= travel ? angle : ((angle % travel) + travel) % travel);
  }

  // Stop at a finding's angle, and zoom in on the mesh that it names.
  showPlace(angle, message) {
    this.jump(angle);
    const mesh = this.scene.meshes.find(({ label }) => !label || message.includes(`${label}:`));
    // A finding that names none of several meshes, such as a collision, is not at a pitch point.
    if (mesh) this.lookAt(mesh);
    else this.view.fit();
  }

  lookAt(mesh) {
    this.view.lookAt(mesh, (values) => this.sample(values));
  }

  advance(seconds) {
    const travel = this.scene.travel;
    const angle = this.angle + this.direction * seconds * Math.min(Player.DEGREES_A_SECOND, travel / 4);
    if (!this.scene.loops && (angle < 0 || angle > travel)) this.direction *= -1;
    else this.turn((angle + travel) % travel);
  }

  // A value at the present angle, from a list that is evenly spaced over the travel.
  sample(values) {
    const place = (this.angle / this.scene.travel) * (values.length - 1);
    const index = Math.min(Math.floor(place), values.length - 2);
    return values[index] + (place - index) * (values[index + 1] - values[index]);
  }

  turn(angle) {
    this.angle = this.slider.value = angle;
    this.readout.textContent = `${angle.toFixed(1)}°`;
    const sample = (values) => this.sample(values);
    this.view.place(this.scene.positions.map(sample), sample, angle / this.scene.travel);
    this.holder.dispatchEvent(new Event("turn"));
  }
}
