// Warns before a login ends, and keeps the page, with all that was typed, until the next one.
const WARNING = 120_000;
const REPORT_EVERY = 30_000;
const ASK_EVERY = 5000;

const dialog = document.getElementById("timeout");
const csrfFields = () => document.querySelectorAll("[name=csrfmiddlewaretoken]");

let endsAt = Date.now() + dialog.dataset.left * 1000;
let reportedAt = Date.now();
let askedAt = 0;
let acknowledged = false;

function show(state) {
  dialog.dataset.state = state;
  for (const part of dialog.querySelectorAll("[data-when]")) part.hidden = !part.dataset.when.includes(state);
  if (!dialog.open) dialog.showModal();
}

// Only the server knows: the person may be at work in another tab. A POST counts as activity.
async function ask(method = "GET") {
  askedAt = Date.now();
  const headers = { "HX-Request": "true", "X-CSRFToken": csrfFields()[0].value };
  const response = await fetch(dialog.dataset.address, { method, headers }).catch(() => null);
  if (response?.status === 403) return ask(); // a newer login has another token
  if (!response?.ok) return Date.now() >= endsAt && show("ended");
  const login = response.headers.has("HX-Redirect") ? {} : await response.json();
  if (String(login.user) !== dialog.dataset.user) {
    endsAt = 0;
    return show("ended");
  }
  endsAt = Date.now() + login.seconds_left * 1000;
  for (const field of csrfFields()) field.value = login.csrf_token;
  if (login.seconds_left * 1000 > WARNING) acknowledged = false;
  if (login.seconds_left * 1000 > WARNING || acknowledged) return dialog.close();
  show(login.can_extend ? "idle" : "longest");
}

function tick() {
  const left = Math.max(0, endsAt - Date.now());
  dialog.querySelector("time").textContent = new Date(left).toISOString().slice(14, 19);
  if (left <= WARNING && !document.hidden && Date.now() - askedAt >= ASK_EVERY) ask();
}

function report() {
  if (dialog.open || Date.now() - reportedAt < REPORT_EVERY) return;
  reportedAt = Date.now();
  ask("POST");
}

dialog.addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  acknowledged = dialog.dataset.state === "longest";
  ask("POST");
});
dialog.addEventListener("cancel", (event) => event.preventDefault());

// htmx would follow the redirect to the login page, and lose what was typed.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (!event.detail.xhr.getResponseHeader("HX-Redirect")?.startsWith(dialog.dataset.login)) return;
  event.preventDefault();
  ask();
});

for (const activity of ["keydown", "pointerdown", "wheel"]) {
  document.addEventListener(activity, report, { passive: true });
}
document.addEventListener("visibilitychange", () => document.hidden || ask());
setInterval(tick, 1000);
