// The count and total of the ticked rows. Amounts are whole fen in BigInt, never floats.
function yuan(fen) {
  return `${(fen / 100n).toLocaleString("en-US")}.${String(fen % 100n).padStart(2, "0")}`;
}

function summarise(form) {
  const boxes = [...form.querySelectorAll("[data-pick]")];
  const picked = boxes.filter((box) => box.checked);
  const total = picked.reduce((sum, box) => sum + BigInt(box.dataset.pick.replace(/\D/g, "")), 0n);
  for (const each of form.querySelectorAll("[data-picked-count]")) each.textContent = picked.length;
  for (const each of form.querySelectorAll("[data-picked-total]")) each.textContent = yuan(total);
  for (const each of form.querySelectorAll("[data-needs-picks]")) each.disabled = !picked.length;
  for (const all of form.querySelectorAll("[data-pick-all]")) {
    all.checked = picked.length > 0 && picked.length === boxes.length;
  }
}

function summariseAll() {
  document.querySelectorAll("form[data-selection]").forEach(summarise);
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-pick-all]")) {
    for (const box of target.form.querySelectorAll("[data-pick]")) box.checked = target.checked;
  }
  summariseAll();
});

// The whole cell ticks its box: a finger is not precise.
document.addEventListener("click", ({ target }) => {
  if (target.matches(".pick")) target.querySelector("input")?.click();
});

summariseAll();
