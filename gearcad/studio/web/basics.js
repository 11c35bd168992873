// What every part of the page uses: making elements, and asking the server.
"use strict";

const byId = (id) => document.getElementById(id);

// Children that are strings become text, never markup.
function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children.filter(Boolean));
  return made;
}

// The server's answer. A failure comes back as { error }, and an abandoned request as null.
async function ask(name, body = {}, signal = undefined) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`/api/${name}`, { method: "POST", headers, body: JSON.stringify(body), signal });
    const answer = response.ok ? await response.json() : { error: { key: "", cause: await response.text() } };
    return signal?.aborted ? null : answer;
  } catch {
    if (signal?.aborted) return null;
    const cause = "The studio's server does not answer. Run gearcad studio again: this page keeps your design.";
    return { error: { key: "", cause } };
  }
}

// Numbers that the server sent as the bytes of a typed array.
const floats = (text) => new Float32Array(decoded(text).buffer);

const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((each) => each * power >= rough * (1 - 1e-9));
}

// `take` is given the keys of the remedy that is chosen.
function remedyButtons({ options = [] }, take) {
  return options.map(({ remedy, advice }) => element("button", { type: "button", className: "remedy", onclick: () => take(remedy) }, advice));
}

function problemNote(error, take, words = error.key ? `${error.key}: ${error.cause}` : capital(error.cause)) {
  return element("div", { className: "problem", role: "alert" }, words, ...(take ? remedyButtons(error, take) : []));
}

// A link that saves a file, until `signal` says that it is no longer shown.
function fileLink(name, content, signal, words = name) {
  const bytes = decoded(content), href = URL.createObjectURL(new Blob([bytes]));
  signal.addEventListener("abort", () => setTimeout(() => URL.revokeObjectURL(href), 60000));
  return element("a", { href, download: name }, words, element("small", {}, `${Math.ceil(bytes.length / 1000).toLocaleString("en")} kB`));
}

// Follows a drag that began with `event`, even if the element under it is redrawn meanwhile.
function followDrag(event, move, end = () => {}) {
  event.stopPropagation();
  event.preventDefault();
  const over = new AbortController(), { signal } = over;
  addEventListener("pointermove", move, { signal });
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => { over.abort(); end(); }, { signal });
  }
}
