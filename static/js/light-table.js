// Lets an operator zoom and turn a scan, and lay a specimen over it. It judges nothing.
const [paper, scan, overlay] = ["paper", "scan", "overlay"].map((id) => document.getElementById(id));
const setting = (id) => Number(document.getElementById(id).value);
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// As shares of the paper, so that the specimen keeps its place at any zoom.
const centre = { x: 0.5, y: 0.5 };
let quarterTurns = 0;

function draw() {
  const [width, height] = [scan.naturalWidth || 1, scan.naturalHeight || 1];
  const sideways = quarterTurns % 2 === 1;
  paper.style.width = `${setting("zoom")}%`;
  paper.style.aspectRatio = sideways ? `${height} / ${width}` : `${width} / ${height}`;
  scan.style.width = sideways ? `${(100 * width) / height}%` : "100%";
  scan.style.rotate = `${quarterTurns * 90}deg`;
  Object.assign(overlay.style, {
    left: `${100 * centre.x}%`,
    top: `${100 * centre.y}%`,
    width: `${setting("size")}%`,
    opacity: setting("opacity") / 100,
    rotate: `${setting("angle")}deg`,
  });
}

function move(right, down) {
  const within = (share) => Math.min(Math.max(share, 0), 1);
  centre.x = within(centre.x + right / paper.offsetWidth);
  centre.y = within(centre.y + down / paper.offsetHeight);
  draw();
}

function layOver(specimen) {
  overlay.hidden = document.getElementById("overlay-tools").hidden = !specimen;
  if (!specimen) return;
  // Drawn from the picture already here: fetching it again would log another viewing.
  [overlay.width, overlay.height] = [specimen.naturalWidth, specimen.naturalHeight];
  overlay.getContext("2d").drawImage(specimen, 0, 0);
  overlay.focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.id === "turn") quarterTurns = (quarterTurns + 1) % 4;
  if (target.id === "lift") layOver(null);
  if (target.matches("[data-lay-over]")) layOver(target.parentElement.querySelector("img"));
  draw();
});

document.getElementById("light-table").addEventListener("input", ({ target }) => {
  if (target.id === "scan-page") scan.src = target.value;
  draw();
});

overlay.addEventListener("pointerdown", (event) => overlay.setPointerCapture(event.pointerId));
overlay.addEventListener("pointermove", (event) => {
  if (overlay.hasPointerCapture(event.pointerId)) move(event.movementX, event.movementY);
});
overlay.addEventListener("keydown", (event) => {
  if (!ARROWS[event.key]) return;
  event.preventDefault();
  move(...ARROWS[event.key].map((step) => step * (event.shiftKey ? 20 : 2)));
});

scan.addEventListener("load", draw);
draw();
