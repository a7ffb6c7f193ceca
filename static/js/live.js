// Keeps each [data-live] region current. One being filled in, or showing a refusal, is left alone.
import { setServerTime } from "./clock.js";

const EVERY = 4000;
const WHILE_A_WORKER_IS_DUE = 700;

const address = document.querySelector("[data-live-from]")?.dataset.liveFrom ?? location.href;
const lastSeen = new Map();

function isInUse(region) {
  const typedIn = [...region.querySelectorAll("input:not([type=checkbox], [type=hidden]), textarea")];
  return (
    region.querySelector("details[open], form [role=alert]") ||
    typedIn.some((field) => field.value !== field.defaultValue || field === document.activeElement) ||
    (!getSelection().isCollapsed && region.contains(getSelection().anchorNode))
  );
}

function fingerprint(region) {
  // These differ in every response without anything having changed.
  return region.innerHTML.replace(/name="(csrfmiddlewaretoken|[\w-]*request_key)" value="\w+"/g, "");
}

function replace(region, fresh) {
  const ticked = new Set([...region.querySelectorAll("[data-pick]:checked")].map((box) => box.value));
  const focused = region.contains(document.activeElement) && document.activeElement.id;
  const scrolled = [...region.querySelectorAll(".scrolls, .tabs")].map((box) => box.scrollLeft);
  region.innerHTML = fresh.innerHTML;
  // A tick names its digest, so it does not carry over to an instruction that has changed.
  for (const box of region.querySelectorAll("[data-pick]")) box.checked = ticked.has(box.value);
  region.querySelectorAll(".scrolls, .tabs").forEach((box, n) => (box.scrollLeft = scrolled[n] ?? 0));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  region.dispatchEvent(new Event("change", { bubbles: true }));
}

async function refresh() {
  const response = await fetch(address, { headers: { "HX-Request": "true" } });
  if (!response.ok || response.headers.has("HX-Redirect")) throw new Error("not refreshed");
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (!fresh || fingerprint(fresh) === lastSeen.get(region.id) || isInUse(region)) continue;
    lastSeen.set(region.id, fingerprint(fresh));
    replace(region, fresh);
  }
  setServerTime(page.documentElement.dataset.now);
}

async function poll() {
  if (!document.hidden) {
    const failed = await refresh().then(() => false, () => true);
    document.getElementById("offline").hidden = !failed;
  }
  schedule();
}

function schedule() {
  setTimeout(poll, document.querySelector("[data-worker-due]") ? WHILE_A_WORKER_IS_DUE : EVERY);
}

if (document.querySelector("main [data-live]")) schedule();
