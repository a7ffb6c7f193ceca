// A letter only moves the focus or opens a form. It always takes Enter as well to act.
function moveAmongRows(step) {
  const links = [...document.querySelectorAll("[data-row-link]")];
  const row = document.activeElement.closest("tr");
  const at = links.findIndex((link) => row?.contains(link));
  links[Math.min(Math.max(at + step, 0), links.length - 1)]?.focus();
}

document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input:not([type=checkbox]), textarea, select");
  if (typing || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const shortcut = document.querySelector(`[data-key="${CSS.escape(event.key)}"]`);
  if (event.key === "j" || event.key === "k") moveAmongRows(event.key === "j" ? 1 : -1);
  else if (event.key === "x") document.activeElement.closest("tr")?.querySelector("[data-pick]")?.click();
  else if (shortcut?.matches("summary")) shortcut.click();
  else if (shortcut) shortcut.focus();
  else return;
  event.preventDefault();
});
