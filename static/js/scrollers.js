// A box that scrolls must take the focus, or the keyboard cannot reach what it hides.
// One that shows everything is left out of the tab order.
const observer = new ResizeObserver((entries) => {
  for (const { target: box } of entries) {
    const hides = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
    if (!box.isConnected) observer.unobserve(box);
    else if (hides) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }
});

function watch() {
  document.querySelectorAll(".scrolls").forEach((box) => observer.observe(box));
}

function showCurrentTabs() {
  for (const current of document.querySelectorAll(":is(.masthead nav, .tabs) > [aria-current]")) {
    const [item, bar] = [current, current.parentElement].map((each) => each.getBoundingClientRect());
    if (item.right > bar.right) current.parentElement.scrollLeft += item.left - bar.left - (bar.width - item.width) / 2;
  }
}

watch();
showCurrentTabs();
addEventListener("resize", showCurrentTabs);
// A live region announces its new content with this event.
document.addEventListener("change", watch);
