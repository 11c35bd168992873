// The design being worked on. Its text is the only state; everything shown follows from it.
//
// Edits go to the server one at a time, and each answer holds a quick sketch. When they pause, the
// whole mechanism is built. Events: "load", "preparing", "text", "sketch", "built", "problem",
// "busy", and "notice", which says what an edit changed besides what was asked.
"use strict";

class Session extends EventTarget {
  static PAUSE = 220;
  static HISTORY = 200;

  constructor() {
    super();
    Object.assign(this, { text: "", values: {}, inherited: {}, unsuited: {}, idle: {}, main: [], queue: [], past: [], future: [] });
    this.view = { cutter: "", space: false };
    this.take = (changes) => this.edit({ changes });
    this.file = { name: "", template: "", stamp: "", saved: "" };
  }

  get changed() {
    return this.text !== this.file.saved;
  }

  // Whether the design's plain lengths are.
  get inInches() {
    return /^in/i.test(this.values.units ?? "");
  }

  get request() {
    return { text: this.text, template: this.file.template };
  }

  tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  on(name, listener) {
    this.addEventListener(name, (event) => listener(event.detail));
  }

  // Another design, with a history of its own.
  async load(text, file, notice = "") {
    this.preparing?.abort();
    await this.settled();
    Object.assign(this, { text, file, values: {}, idle: {}, main: [], past: [], future: [], gesture: null });
    this.tell("load");
    this.edit({ text, notice }, { remember: false });
  }

  // Edits of one `gesture`, such as a drag, replace each other in the queue and are undone as one.
  edit(action, { gesture = null, remember = true } = {}) {
    if (gesture && this.queue.at(-1)?.gesture === gesture) this.queue.pop();
    this.queue.push({ action, gesture, remember });
    this.abandonBuild();
    this.working ??= this.work();
  }

  settled() {
    return this.working;
  }

  // One step of undo or redo: from one stack of texts to the other.
  async stepThrough(from, to) {
    if (this.preparing) return this.preparing.abort();
    await this.settled();
    if (!from.length) return;
    to.push(this.text);
    this.edit({ text: from.pop() }, { remember: false });
  }

  undo() {
    this.stepThrough(this.past, this.future);
  }

  redo() {
    this.stepThrough(this.future, this.past);
  }

  async work() {
    let answer, gesture;
    while (this.queue.length) {
      const job = this.queue.shift();
      const prepared = job.action.mate && (await this.withMate(job.action.mate));
      if (prepared) job.action = prepared;
      answer = prepared?.error ? prepared : await ask("edit", { ...this.request, ...job.action });
      gesture = job.gesture;
      const text = answer.text ?? job.action.text ?? this.text;
      if (text !== this.text) {
        if (job.remember && !(gesture && gesture === this.gesture)) {
          this.past = [...this.past.slice(-Session.HISTORY), this.text];
          this.future = [];
        }
        this.gesture = gesture;
      }
      const notice = answer.notice ?? job.action.notice;
      if (notice !== undefined || text !== this.text) this.tell("notice", notice ?? "");
      this.text = text;
      this.main = answer.main ?? this.main;
      this.idle = answer.sketch?.idle ?? this.idle;
      this.values = answer.values ?? this.values;
      this.inherited = answer.sketch?.inherited ?? this.inherited;
      this.unsuited = answer.sketch?.unsuited ?? this.unsuited;
      this.tell("text");
      if (answer.error) this.tell("problem", answer.error);
      else this.tell("sketch", { ...answer.sketch, live: Boolean(gesture) });
    }
    this.working = null;
    if (answer.error && !(answer.builds && answer.error.options?.length)) return;
    this.tell("busy");
    this.timer = setTimeout(() => this.build(), gesture ? Session.PAUSE : 0);
  }

  // The edit that gives a running design with another kind of mate. Finding it may take several
  // builds, so Undo gives it up.
  async withMate(mate) {
    this.preparing = new AbortController();
    this.tell("notice", "Looking for a size at which the new mate runs. Undo stops this.");
    this.tell("preparing");
    const answer = await ask("mate", { ...this.request, ...mate }, this.preparing.signal);
    this.preparing = null;
    return { notice: "", ...answer };
  }

  // Hanging up is how the server learns that a build is stale.
  abandonBuild() {
    clearTimeout(this.timer);
    this.building?.abort();
    this.tell("busy");
  }

  async build() {
    this.abandonBuild();
    this.building = new AbortController();
    const answer = await ask("build", { ...this.request, ...this.view }, this.building.signal);
    if (answer) this.tell(answer.error ? "problem" : "built", answer.error ?? answer);
  }

  // The server's answer: a conflict, an error, or the file's new stamp.
  async save(name, replace = false) {
    await this.settled();
    const request = this.request, stamp = name === this.file.name ? this.file.stamp : "";
    const answer = await ask("save", { ...request, name, stamp, replace });
    if (answer.stamp) {
      Object.assign(this.file, { name, stamp: answer.stamp, saved: request.text });
      this.tell("text");
    }
    return answer;
  }

  async open(name) {
    const { text, stamp, error } = await ask("open", { name });
    if (error) this.tell("problem", { ...error, key: "" });
    else await this.load(text, { name, stamp, template: "", saved: text });
  }

  // Takes up a change that another program made to the file, unless that would lose work here.
  async refresh() {
    const file = this.file;
    if (!file.name || this.changed) return;
    const { text, stamp } = await ask("open", { name: file.name });
    if (!stamp || stamp === file.stamp || file !== this.file || this.changed || this.working) return;
    Object.assign(file, { stamp, saved: text });
    this.edit({ text });
  }
}
