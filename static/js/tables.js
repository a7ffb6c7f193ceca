// On a phone, a table that does not fit becomes a list of labelled records.
// Scrolling sideways would show half an amount, and hide a row's buttons.
const phone = matchMedia("(max-width: 700px)");
const measuredAt = new WeakMap();

function labelCells(table) {
  const headings = [...(table.tHead?.rows[0].cells ?? [])];
  for (const cell of table.querySelectorAll(":scope > :is(tbody, tfoot) > tr > td")) {
    const before = [...cell.parentElement.cells].slice(0, cell.cellIndex);
    const heading = headings[before.reduce((columns, each) => columns + each.colSpan, 0)];
    cell.dataset.label = cell.colSpan === 1 ? (heading?.innerText.trim() ?? "") : "";
    cell.hidden = !cell.textContent.trim() && !cell.querySelector("input, svg");
  }
}

function fit(table) {
  const box = table.parentElement;
  if (measuredAt.get(table) === box.clientWidth) return;
  measuredAt.set(table, box.clientWidth);
  table.classList.remove("records");
  for (const cell of table.querySelectorAll("[data-label]")) cell.hidden = false;
  if (phone.matches && box.scrollWidth > box.clientWidth) {
    labelCells(table);
    table.classList.add("records");
  }
}

function fitAll() {
  // A file's preview keeps its grid, because its notes point at rows and columns.
  document.querySelectorAll(":not(.table-preview) > .scrolls > table").forEach(fit);
}

fitAll();
// A live region announces its new content with "change".
for (const name of ["resize", "change", "toggle"]) addEventListener(name, fitAll, true);
