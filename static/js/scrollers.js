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

watch();
// A live region announces its new content with this event.
document.addEventListener("change", watch);
