// Shows the server's business time and counts down to deadlines, whatever the browser's clock says.
const BEIJING_OFFSET = 8 * 3600 * 1000;
const SOON_SECONDS = 30 * 60;
const words = document.body.dataset;

let skew = 0;

export function setServerTime(iso) {
  if (iso) skew = Date.parse(iso) - Date.now();
  tick();
}

function duration(seconds) {
  const parts = [
    [words.wordsDays, Math.floor(seconds / 86400)],
    [words.wordsHours, Math.floor(seconds / 3600) % 24],
    [words.wordsMinutes, Math.floor(seconds / 60) % 60],
    [words.wordsSeconds, seconds % 60],
  ];
  const first = parts.findIndex(([, n]) => n > 0);
  const shown = first < 0 ? parts.slice(3) : parts.slice(first, first + 2).filter(([, n]) => n > 0);
  return shown.map(([unit, n]) => unit.replace("{n}", n)).join(" ");
}

function tick() {
  const now = Date.now() + skew;
  for (const clock of document.querySelectorAll("[data-clock]")) {
    clock.textContent = new Date(now + BEIJING_OFFSET).toISOString().slice(0, 19).replace("T", " ");
  }
  for (const countdown of document.querySelectorAll("[data-until]")) {
    const left = Math.ceil((Date.parse(countdown.dataset.until) - now) / 1000);
    const phrase = left < 0 ? words.wordsOver : words.wordsLeft;
    countdown.textContent = phrase.replace("{time}", duration(Math.abs(left)));
    countdown.classList.toggle("over", left < 0);
    countdown.classList.toggle("soon", left >= 0 && left <= SOON_SECONDS);
  }
}

setServerTime(document.documentElement.dataset.now);
setInterval(tick, 1000);
document.addEventListener("htmx:afterSwap", tick);
