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

// Enter elsewhere only saves a draft. Beside the code, signing is plainly what is meant.
voucher.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.name !== "code") return;
  event.preventDefault();
  voucher.requestSubmit(voucher.elements.sign);
});

showParticulars();

// A copy or a template has all but the amount, so that is where typing starts.
if (!voucher.querySelector("[aria-invalid]") && voucher.elements.payee_account.value) {
  voucher.elements.amount.select();
}
