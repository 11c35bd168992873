// Puts the page together, and gives it its menu and its keyboard.
"use strict";

const DRAFT = "gearcad-draft";

function showFile(session) {
  const { name, template, title } = session.file;
  byId("file").textContent = name || (title === template ? `From the ${template} template` : title);
  byId("file").classList.toggle("changed", session.changed || !name);
  document.title = `${session.changed ? "• " : ""}${name || title} · gearcad studio`;
  byId("undo").disabled = !session.past.length;
  byId("redo").disabled = !session.future.length;
}

function bindKeyboard(session, dialogs, player) {
  addEventListener("keydown", (event) => {
    if (byId("dialog").open) return;
    const { target } = event, key = event.key.toLowerCase();
    const isText = target.matches("textarea, [type=text], [type=search]");
    // Half-typed text has the browser's own undo.
    const hasOwnUndo = isText && (target.id === "find" || target.dataset.typing === "true");
    const commands = {
      s: () => {
        target.dispatchEvent(new Event("change"));
        return event.shiftKey ? dialogs.saveAs() : dialogs.save();
      },
      o: () => dialogs.open(),
      z: !hasOwnUndo && (() => (event.shiftKey ? session.redo() : session.undo())),
      y: !hasOwnUndo && (() => session.redo()),
    };
    const plain = { " ": !isText && !target.matches("button, summary, select, [type=checkbox]") && (() => player.play(!player.playing)) };
    const command = (event.ctrlKey || event.metaKey ? commands : plain)[key];
    if (typeof command !== "function") return;
    event.preventDefault();
    command();
  });
}

// A reload keeps the work in this tab.
function keepDraft(session, setup) {
  const place = `${DRAFT} ${setup.folder} ${setup.first}`;
  addEventListener("beforeunload", (event) => session.changed && event.preventDefault());
  addEventListener("pagehide", () => sessionStorage.setItem(place, JSON.stringify({ text: session.text, file: session.file })));
  return JSON.parse(sessionStorage.getItem(place));
}

async function listDataFiles() {
  const { data = [] } = await ask("files");
  byId("data-files").replaceChildren(...data.map((name) => new Option(name)));
}

async function start() {
  const setup = await ask("setup");
  if (setup.error) return byId("verdict").replaceChildren(setup.error.cause);
  const session = new Session(), stage = new Stage(session), dialogs = new Dialogs(setup, session);
  const starter = new Start(setup, session, dialogs), explorer = new Explorer(session, new Form(setup.form, session), dialogs);
  new Results(session, stage);
  session.on("text", () => showFile(session));
  session.on("preparing", () => { byId("undo").disabled = false; });
  const menu = {
    new: () => dialogs.leave(() => starter.goals()), open: () => dialogs.open(), save: () => dialogs.save(), "save-as": () => dialogs.saveAs(),
    pick: () => starter.pick(), explore: () => explorer.open(),
    undo: () => session.undo(), redo: () => session.redo(), download: () => dialogs.download(),
  };
  for (const [id, onclick] of Object.entries(menu)) byId(id).onclick = onclick;
  bindKeyboard(session, dialogs, stage.player);
  addEventListener("focus", () => Promise.all([session.refresh(), listDataFiles()]));
  listDataFiles();

  const draft = keepDraft(session, setup);
  if (draft?.text) {
    await session.load(draft.text, draft.file);
    await session.settled();
    await session.refresh();
  } else if (setup.first) await session.open(setup.first);
  else {
    await starter.fromTemplate(setup.templates.find(({ name }) => name === "ellipse"));
    starter.goals();
  }
}

start();
