// Gears in three dimensions, drawn with WebGL. Drag to orbit, with Shift to pan; scroll to zoom.
"use strict";

const matrixOf = (rows) => new DOMMatrix([0, 1, 2, 3].flatMap((column) => rows.map((row) => row[column])));

class SpaceView {
  static VERTEX = `#version 300 es
    in vec3 point; uniform mat4 seen; uniform vec3 scale; uniform float size; out vec3 eye;
    void main() { eye = (seen * vec4(point, 1)).xyz; gl_Position = vec4(eye * scale, 1); gl_PointSize = size; }`;
  static FRAGMENT = `#version 300 es
    precision highp float; in vec3 eye; uniform vec3 colour; uniform bool line; uniform float size; out vec4 pixel;
    void main() {
      vec3 normal = normalize(cross(dFdx(eye), dFdy(eye)));
      if (size > 0.0 && length(gl_PointCoord - 0.5) > 0.5) discard;
      pixel = vec4(colour * (line ? 1.0 : 0.42 + 0.62 * max(dot(normal, vec3(-0.35, 0.55, 0.76)), 0.0)), 1);
    }`;
  static CONTACT_COLOUR = [0, 0.6, 0.25];
  static RING_COLOUR = [0.85, 0.15, 0.1];
  static COLOURS = [[0.91, 0.71, 0.38], [0.56, 0.69, 0.81], [0.58, 0.77, 0.62], [0.8, 0.63, 0.75]];
  static TRACE_COLOUR = [0.2, 0.41, 0.61];

  constructor(holder) {
    this.canvas = this.element = holder.appendChild(document.createElement("canvas"));
    const gl = (this.gl = this.canvas.getContext("webgl2", { preserveDrawingBuffer: true }));
    if (!gl) {
      this.element = document.createElement("p");
      this.element.textContent = "This browser has no WebGL 2, so it cannot show the gears in three dimensions.";
      return;
    }
    this.program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, SpaceView.VERTEX], [gl.FRAGMENT_SHADER, SpaceView.FRAGMENT]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    this.buffers = [];
    this.dots = { array: gl.createVertexArray(), buffer: gl.createBuffer() };
    gl.bindVertexArray(this.dots.array);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.dots.buffer);
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    this.showsContacts = true;
    this.fit();
    new ResizeObserver(() => this.redraw()).observe(this.canvas);
    this.canvas.addEventListener("pointerdown", (event) => this.canvas.setPointerCapture(event.pointerId));
    this.canvas.addEventListener("dblclick", () => this.fit());
    this.canvas.addEventListener("pointermove", (event) => {
      if (!event.buttons) return;
      if (event.shiftKey) {
        this.pan = [this.pan[0] + event.movementX, this.pan[1] - event.movementY];
      } else {
        this.yaw += event.movementX * 0.4;
        this.tilt += event.movementY * 0.4;
      }
      this.redraw();
    });
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const box = this.canvas.getBoundingClientRect();
      const at = [event.clientX - box.left - box.width / 2, box.top + box.height / 2 - event.clientY];
      this.zoom(Math.exp(-event.deltaY * 0.0015), at);
    }, { passive: false });
  }

  fit() {
    Object.assign(this, { yaw: 0, tilt: -55, scale: 1, pan: [0, 0], target: null });
    this.redraw();
  }

  // Zoom in on the teeth at a mesh's pitch point.
  lookAt(mesh, sample) {
    if (!this.gl) return;
    const point = new DOMPoint(sample(mesh.pitchRadius), 0, sample(mesh.pitchHeight));
    this.look(this.swing().multiply(this.meshFrame(mesh)).transformPoint(point), (PlaneView.MESH_WIDTH * mesh.module) / 2);
  }

  look({ x, y, z }, radius) {
    Object.assign(this, { target: [x, y, z], pan: [0, 0], scale: Math.max(this.radius / radius / this.flatness, 1) });
    this.redraw();
  }

  // Draws a ring round a place on a part, in place of any earlier one, and goes there.
  ring(spot) {
    if (!this.gl) return;
    this.spot = spot && { ...spot, index: this.scene.parts.findIndex(({ name }) => name === spot.part) };
    if (!spot) return this.redraw();
    const centre = this.swing().multiply(this.pose(this.spot.index)).transformPoint(new DOMPoint(...spot.centre));
    this.look(centre, Math.max(this.radius / this.scale / this.flatness, 1.2 * spot.radius));
  }

  // About a point given in pixels from the middle.
  zoom(factor, at = [0, 0]) {
    const scale = Math.min(Math.max(this.scale * factor, 0.1), 200);
    this.pan = this.pan.map((value, axis) => at[axis] + ((value - at[axis]) * scale) / this.scale);
    this.scale = scale;
    this.redraw();
  }

  redraw() {
    if (this.positions) this.place(this.positions, this.sample);
  }

  show(scene) {
    const gl = this.gl;
    if (!gl) return;
    Object.assign(this, { scene, spot: null, positions: null });
    const low = [Infinity, Infinity, Infinity], high = low.map((value) => -value);
    for (const { array } of this.drawn ?? []) gl.deleteVertexArray(array);
    for (const buffer of this.buffers.splice(0)) gl.deleteBuffer(buffer);
    this.drawn = [];
    // Sends points, and any triangles between them, to the graphics card, and widens the view to them.
    const upload = (values, faces, placement) => {
      const array = gl.createVertexArray();
      gl.bindVertexArray(array);
      for (const [target, data] of [[gl.ARRAY_BUFFER, values], [gl.ELEMENT_ARRAY_BUFFER, faces]]) {
        this.buffers.push(gl.createBuffer());
        gl.bindBuffer(target, this.buffers.at(-1));
        gl.bufferData(target, data, gl.STATIC_DRAW);
      }
      gl.enableVertexAttribArray(0);
      gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
      for (let at = 0; at < values.length; at += 3) {
        const { x, y, z } = placement.transformPoint(new DOMPoint(values[at], values[at + 1], values[at + 2]));
        [x, y, z].forEach((value, axis) => {
          low[axis] = Math.min(low[axis], value);
          high[axis] = Math.max(high[axis], value);
        });
      }
      this.drawn.push({ array, placement, count: faces.length ? faces.length / 4 : values.length / 3 });
      return this.drawn.at(-1);
    };
    this.parts = scene.parts.map(({ placement, vertices, faces, slides, shade, orbit }) => {
      return { ...upload(new Float32Array(decoded(vertices).buffer), decoded(faces), matrixOf(placement)), slides, shade, orbit };
    });
    // A mate on an inclined axis has its teeth at its front, so the view starts from that side.
    const front = this.parts.slice(1).map((part) => part.placement).findLast(({ m31, m32 }) => Math.hypot(m31, m32) > 1e-6);
    this.startYaw = front ? -135 - degreesOf(Math.atan2(front.m32, front.m31)) : -30;
    // Gears that lie flat are foreshortened, and may be shown larger.
    this.flatness = front ? 1 : 1.3;
    const { trace } = scene, path = trace?.x.flatMap((x, at) => [x, trace.y[at], trace.z[at]]);
    this.trace = trace && { ...upload(new Float32Array(path), new Uint8Array(), new DOMMatrix()), swings: trace.swings };
    this.centre = low.map((value, axis) => (value + high[axis]) / 2);
    this.radius = Math.hypot(...low.map((value, axis) => high[axis] - value)) / 2;
  }

  // If the driver is held, whatever turns it back to its start is done to every part.
  swing() {
    const driver = this.parts[0].placement;
    return this.trace?.swings ? driver.rotate(-degreesOf(this.positions[0])).multiply(driver.inverse()) : new DOMMatrix();
  }

  pose(index) {
    const { placement, orbit, slides } = this.parts[index], at = this.positions[index];
    const shift = orbit ? [this.sample(orbit.x) - placement.m41, this.sample(orbit.y) - placement.m42] : [0, 0];
    const placed = new DOMMatrix().translate(...shift).multiply(placement);
    return slides ? placed.translate(0, at) : placed.rotate(degreesOf(at));
  }

  meshFrame({ frame, carried, x, y, direction }) {
    const { sample } = this;
    return carried ? new DOMMatrix().translate(sample(x), sample(y), frame[2][3]).rotate(degreesOf(sample(direction))) : matrixOf(frame);
  }

  place(positions, sample) {
    const { gl, canvas } = this;
    if (!gl) return;
    Object.assign(this, { positions, sample });
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    if (!width || !height) return;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    const pixels = (this.scale * Math.min(width, this.flatness * height)) / this.radius;
    gl.uniform3f(uniform("scale"), pixels / width, pixels / height, -0.3 / this.radius);
    const camera = new DOMMatrix().translate(...this.pan.map((value) => (2 * value * devicePixelRatio) / pixels))
      .rotate(this.tilt, 0, 0).rotate(this.startYaw + this.yaw).translate(...(this.target ?? this.centre).map((value) => -value));
    const use = ({ array }, seen, colour, isLine, size = 0) => {
      gl.uniform1f(uniform("size"), size * devicePixelRatio);
      gl.uniformMatrix4fv(uniform("seen"), false, seen.toFloat32Array());
      gl.uniform3fv(uniform("colour"), colour);
      gl.uniform1i(uniform("line"), isLine);
      gl.bindVertexArray(array);
    };
    const frame = camera.multiply(this.swing());
    gl.enable(gl.DEPTH_TEST);
    this.parts.forEach((part, index) => {
      use(part, frame.multiply(this.pose(index)), SpaceView.COLOURS[part.shade], false);
      gl.drawElements(gl.TRIANGLES, part.count, gl.UNSIGNED_INT, 0);
    });
    if (this.trace) {
      use(this.trace, camera, SpaceView.TRACE_COLOUR, true);
      gl.drawArrays(gl.LINE_STRIP, 0, this.trace.count);
    }
    // Contacts lie hidden between the teeth, so marks are drawn over everything.
    gl.disable(gl.DEPTH_TEST);
    const mark = (points, seen, colour, size) => {
      use(this.dots, seen, colour, true, size);
      gl.bindBuffer(gl.ARRAY_BUFFER, this.dots.buffer);
      gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(points.flat()), gl.DYNAMIC_DRAW);
      gl.drawArrays(gl.POINTS, 0, points.length);
    };
    for (const mesh of this.showsContacts ? this.scene.meshes.filter(({ contacts }) => contacts) : []) {
      const points = contactPoints(mesh.contacts, sample)[1], seen = frame.multiply(this.meshFrame(mesh));
      mark(points, seen, [1, 1, 1], 9);
      mark(points, seen, SpaceView.CONTACT_COLOUR, 7);
    }
    if (!this.spot) return;
    const { index, centre, radius } = this.spot, { x, y } = frame.multiply(this.pose(index)).transformPoint(new DOMPoint(...centre));
    const circle = Array.from({ length: 720 }, (_, at) => [Math.cos, Math.sin].map((wave) => radius * wave((at * Math.PI) / 360)));
    mark(circle.map(([across, up]) => [x + across, y + up, 0]), new DOMMatrix(), SpaceView.RING_COLOUR, 3);
  }
}
