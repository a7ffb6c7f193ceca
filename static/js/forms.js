const DOUBLE_CLICK = 1500;
let submittedAt = 0;

// The server answers a repeat safely; this spares the person the "already done" message.
document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  if (Date.now() - submittedAt < DOUBLE_CLICK) event.preventDefault();
  else submittedAt = Date.now();
});

// Refused here, a file that is too large is never uploaded at all.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.largest) return;
  const tooLarge = [...target.files].some((file) => file.size > Number(target.dataset.largest));
  target.setCustomValidity(tooLarge ? document.body.dataset.wordsTooLarge : "");
  target.reportValidity();
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-back]")) history.back();
  if (target.matches("[data-fill-code]")) {
    const field = target.form.querySelector("input.code");
    field.value = target.dataset.fillCode;
    field.focus();
  }
});

// A form that comes already open must not pull the page down past what it answers.
const cameOpen = new Set(document.querySelectorAll(".step[open]:not(:has([role=alert]))"));

document.addEventListener(
  "toggle",
  ({ target }) => {
    if (!target.open) cameOpen.delete(target);
    if (!target.matches(".step[open]") || cameOpen.has(target)) return;
    const invalid = target.querySelector("[aria-invalid]");
    (invalid ?? target.querySelector("input:not([type=hidden]), select, textarea, button"))?.focus();
  },
  true,
);

document.querySelector("[aria-invalid]")?.focus();
