// Keeps what is typed into a form[data-draft] on this device until the server confirms the save,
// and sends the form without leaving the page, so that a lost connection loses nothing.

const AS_SCRIPT = { "X-Requested-With": "fetch" };
const USUAL_SAVE_MS = 4_000;
const PATIENCE_MS = 20_000;
const LONGEST_WAIT_MS = 660_000; // the server gives up on the write lock before this
const SLOWEST_BYTES_PER_MS = 20;

const { user, root } = document.body.dataset;
const currentForm = () => document.querySelector("form[data-draft]");
// Two installations under one host share its storage, and may number their users and items alike.
const key = `rexdb-draft${root}:${JSON.stringify([user, currentForm()?.dataset.draft])}`;
let saved = false;
// The names of the photos of a sending that got no answer, or null if there was no such sending.
let unconfirmed = null;

// Storage may be full or forbidden. The form then works as it would without drafts.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

// The hidden nonce is kept too: it is how the server knows a retry. So is the proposed date.
function keptControls(form) {
  const skipped = ["password", "file", "submit", "button", "fieldset"];
  return [...form.elements].filter(
    (control) => control.name && control.name !== "csrf_token" && !skipped.includes(control.type),
  );
}

const isChoice = (control) => control.type === "radio" || control.type === "checkbox";
const chosenFiles = (form) => [...(form.querySelector("[type=file]")?.files ?? [])];

function keep(form) {
  const values = {};
  for (const control of keptControls(form)) {
    values[control.name] ??= [];
    if (!isChoice(control) || control.checked) values[control.name].push(control.value);
  }
  const draft = { values, photos: chosenFiles(form).length > 0, unconfirmed, at: Date.now() };
  withStorage((storage) => storage.setItem(key, JSON.stringify(draft)));
}

function forget() {
  withStorage((storage) => storage.removeItem(key));
}

function restore(form) {
  const draft = withStorage((storage) => JSON.parse(storage.getItem(key)));
  if (!draft?.values) return;
  for (const control of keptControls(form)) {
    const values = draft.values[control.name];
    if (!values) continue;
    const [property, wanted] = isChoice(control)
      ? ["checked", values.includes(control.value)]
      : ["value", values[0]];
    // Nothing that is restored may stay out of sight.
    if (wanted && control[property] !== wanted) control.closest("details")?.setAttribute("open", "");
    control[property] = wanted;
  }
  unconfirmed = draft.unconfirmed ?? null;
  const notice = tell("restored");
  notice.querySelector(unconfirmed ? "[data-if-unsent]" : "[data-if-sent]").remove();
  const style = { dateStyle: "medium", timeStyle: "short" };
  const time = new Date(draft.at).toLocaleString(document.documentElement.lang, style);
  notice.querySelector("time").textContent = time;
  notice.querySelector("[data-if-photos]").hidden = !draft.photos && !unconfirmed?.length;
  announceChange();
}

// For other scripts. It comes from the document, so it does not count as typing.
function announceChange() {
  document.dispatchEvent(new Event("change"));
}

function tell(state) {
  const place = document.getElementById("draft-notice");
  place.replaceChildren(document.getElementById(`draft-${state}`).content.cloneNode(true));
  place.firstElementChild.focus();
  return place;
}

const parse = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

async function post(form, button) {
  const data = new FormData(form);
  if (button?.name) data.append(button.name, button.value);
  for (const name of unconfirmed) data.append("files-sent", name);
  const bytes = chosenFiles(form).reduce((sum, file) => sum + file.size, 0);
  const sending = new AbortController();
  const patience = PATIENCE_MS + bytes / SLOWEST_BYTES_PER_MS;
  const deadline = Date.now() + patience + LONGEST_WAIT_MS;
  let answered = false;

  // Silence is a lost connection, unless the server answers a reader: then an import is ahead.
  async function checkOnServer() {
    if (answered) return;
    const isThere = await serverAnswers();
    if (answered) return;
    if (!isThere || Date.now() > deadline) return sending.abort();
    setTimeout(checkOnServer, PATIENCE_MS);
  }

  setTimeout(checkOnServer, patience);
  try {
    return await fetch(form.action, {
      method: "POST",
      headers: AS_SCRIPT,
      body: form.enctype === "multipart/form-data" ? data : new URLSearchParams(data),
      signal: sending.signal,
    });
  } finally {
    answered = true;
  }
}

async function serverAnswers() {
  const options = { cache: "no-store", signal: AbortSignal.timeout?.(PATIENCE_MS / 2) };
  return fetch(`${root}/healthz`, options).then((response) => response.ok, () => false);
}

// The server keeps one place for a form, and only so many in all. It turns the rest back at once.
async function postInTurn(form, button) {
  const deadline = Date.now() + LONGEST_WAIT_MS;
  for (;;) {
    const response = await post(form, button);
    if (!response.headers.has("X-Queued") || Date.now() > deadline) return response;
    const pause = new Promise((resume) => setTimeout(resume, PATIENCE_MS));
    sayWaiting();
    await pause;
  }
}

function sayWaiting() {
  if (!saved && !document.querySelector("#draft-notice [data-waiting]")) tell("waiting");
}

async function send(form, button) {
  const earlier = unconfirmed;
  const photos = chosenFiles(form).map((file) => file.name);
  unconfirmed = photos.length ? photos : (earlier ?? []);
  keep(form);
  let response = await postInTurn(form, button);
  if (response.status === 401) {
    // The CSRF token dies with its session. If the same person has signed in since, take theirs.
    const fresh = await fetch(form.action, { headers: AS_SCRIPT });
    if (fresh.status === 401) return tell("signed-out");
    const page = await parse(fresh);
    if (page.body.dataset.user !== user) return tell("signed-out");
    const token = page.querySelector("[name=csrf_token]")?.value;
    if (token) {
      form.elements.csrf_token.value = token;
      response = await postInTurn(form, button);
    }
  }
  if (response.status === 204) {
    saved = true;
    forget();
    return location.assign(response.headers.get("Location"));
  }
  if (response.status < 500) {
    unconfirmed = earlier;
    keep(form);
  }
  if (response.status === 401) return tell("signed-out");
  if (response.status === 413) return tell("too-large");
  const page = await parse(response);
  if (page.querySelector("form[data-draft]")) return showRefusal(form, page);
  const reason = page.querySelector("main p")?.textContent ?? "";
  const notice = tell("failed");
  notice.querySelector("[data-reason]").textContent = reason;
  notice.querySelector("[data-if-passing]").hidden = response.status < 500;
}

// The form as the server sent it back, with the photos that only this page still holds.
function showRefusal(form, page) {
  const files = form.querySelector("[type=file]")?.files;
  page.getElementById("photos-lost")?.remove();
  document.querySelector("main").replaceChildren(...page.querySelector("main").childNodes);
  if (files?.length) currentForm().querySelector("[type=file]").files = files;
  announceChange();
  document.querySelector(".problems")?.focus();
}

for (const type of ["input", "change"]) {
  document.addEventListener(type, ({ target }) => {
    if (!saved && target.form?.matches("[data-draft]")) keep(target.form);
  });
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.matches("[data-draft]")) return;
  event.preventDefault();
  if (saved || form.getAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  form.inert = true; // what was typed from now on would not be saved
  document.getElementById("draft-notice").replaceChildren();
  const slow = setTimeout(sayWaiting, USUAL_SAVE_MS);
  try {
    await send(form, event.submitter);
  } catch {
    tell("offline");
  } finally {
    clearTimeout(slow);
    if (!saved) {
      form.removeAttribute("aria-busy");
      form.inert = false;
    }
  }
});

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-discard]")) return;
  forget();
  // Unlike a reload, this does not let the browser fill the boxes in again.
  location.replace(location.pathname + location.search);
});

// Back from the confirmation, the browser may revive this page as it was when it was sent.
addEventListener("pageshow", () => {
  if (saved) location.replace(location.pathname + location.search);
});

if (currentForm()) restore(currentForm());
