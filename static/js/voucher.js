const voucher = document.getElementById("voucher");

function showParticulars() {
  for (const cell of voucher.querySelectorAll("[data-for-kind]")) {
    cell.hidden = !cell.dataset.forKind.split(" ").includes(voucher.elements.kind.value);
  }
}

voucher.addEventListener("input", ({ target }) => {
  if (target.id === "register") {
    for (const [name, value] of Object.entries(target.selectedOptions[0].dataset)) {
      voucher.elements[name].value = value;
    }
  }
  showParticulars();
});

// Enter goes to what is still missing, and then to the signature. Only beside the code does it sign.
voucher.addEventListener("keydown", (event) => {
  const { target } = event;
  if (event.key !== "Enter" || event.isComposing) return;
  if (event.repeat && !target.matches("textarea")) event.preventDefault();
  if (event.repeat || !target.matches("input:not([type=file])")) return;
  event.preventDefault();
  if (target.name === "code") voucher.requestSubmit(voucher.elements.sign);
  else whatIsMissing().focus();
});

function whatIsMissing() {
  const fields = [...voucher.querySelectorAll(".field:has(> label.required) > [name], input.code")];
  const isEmpty = (field) => !field.value && !field.closest(".field").querySelector(".kept");
  const missing = fields.find((field) => field.offsetParent && isEmpty(field));
  return missing ?? voucher.querySelector(".voucher-foot .primary");
}

showParticulars();

// A copy or a template has all but the amount, so that is where typing starts.
if (!voucher.querySelector("[aria-invalid]") && voucher.elements.payee_account.value) {
  voucher.elements.amount.select();
}
