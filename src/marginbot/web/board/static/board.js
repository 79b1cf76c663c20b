// The board works without this script. It adds refreshing, the countdown, selection and keys.
"use strict";

const REFRESH_MS = 10_000;
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const one = (selector, root = document) => root.querySelector(selector);
const digits = new Intl.NumberFormat(document.documentElement.lang, {
  minimumIntegerDigits: 2,
  useGrouping: false,
});

// Refreshing

function isEdited(field) {
  if (field.type === "checkbox" || field.type === "radio") {
    return field.checked !== field.defaultChecked;
  }
  if (field.options) {
    return field.selectedIndex !== Math.max(0, [...field.options].findIndex((o) => o.defaultSelected));
  }
  return field.value !== field.defaultValue;
}

// Rows must not move under somebody who is choosing, typing or copying among them.
function isInUse(region) {
  const focused = document.activeElement;
  const marked = getSelection();
  return (
    all("input, textarea, select", region).some(isEdited) ||
    (region.contains(focused) && focused.matches("input:not([type=checkbox]), textarea, select")) ||
    (!marked.isCollapsed && region.contains(marked.anchorNode))
  );
}

// The focus goes back to the same control of the same row, or to nothing if that has gone.
function replace(region, fresh) {
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  const row = focused?.closest("[data-row]")?.dataset.row;
  region.replaceWith(fresh);
  if (!focused) return;
  const scope = row === undefined ? fresh : all("[data-row]", fresh).find((r) => r.dataset.row === row);
  const twin = focused.matches("[data-row]")
    ? scope
    : scope && all(focused.tagName, scope).find((each) => each.isEqualNode(focused));
  twin?.focus({ preventScroll: true });
}

function showFault(id) {
  for (const banner of all("#offline, #signed-out")) banner.hidden = banner.id !== id;
  document.body.classList.toggle("is-stale", Boolean(id));
}

async function refresh() {
  try {
    const answer = await fetch(location.href, {
      headers: { "X-Refresh": "1" },
      redirect: "manual",
      signal: AbortSignal.timeout(REFRESH_MS),
    });
    if (answer.type === "opaqueredirect" || answer.status === 401) return showFault("signed-out");
    if (!answer.ok) return showFault("offline");
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const isHeld = all("[data-live]").some(isInUse);
    one("#held").hidden = !isHeld;
    for (const region of isHeld ? [] : all("[data-live], #as-of")) {
      const fresh = page.getElementById(region.id);
      if (fresh && !fresh.isEqualNode(region)) replace(region, fresh);
    }
    showFault(null);
    countDown();
  } catch {
    showFault("offline");
  }
}

async function keepFresh() {
  if (!document.hidden) await refresh();
  setTimeout(keepFresh, REFRESH_MS);
}

// The countdown runs from the server's figure, so the computer's own clock does not matter.
function countDown() {
  for (const clock of all("[data-seconds-left]")) {
    clock.endsAt ??= performance.now() + 1000 * clock.dataset.secondsLeft;
    const left = Math.max(0, Math.round((clock.endsAt - performance.now()) / 1000));
    const parts = [left / 3600, (left / 60) % 60, left % 60];
    clock.textContent = parts.map((part) => digits.format(Math.floor(part))).join(":");
  }
}

// Selection

function showSelection() {
  const boxes = all("tbody [name=pick]");
  const count = boxes.filter((box) => box.checked).length;
  for (const box of all("[data-picks-page]")) {
    box.checked = count > 0 && count === boxes.length;
    box.indeterminate = count > 0 && count < boxes.length;
  }
  for (const label of all("[data-ticked]")) {
    const ticked = all(`[name=${label.dataset.ticked}]:checked`).length;
    label.textContent = ticked.toLocaleString(document.documentElement.lang);
  }
  for (const each of all("[data-with-picks]")) each.hidden = !count;
  for (const each of all("[data-without-picks]")) each.hidden = Boolean(count);
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-picks-page]")) {
    for (const box of all("tbody [name=pick]")) box.checked = target.checked;
  }
  if (target.matches("[data-submits] select")) target.form.requestSubmit();
  showSelection();
});

// It only hides rows from view. A confirmation still covers them.
document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-narrows]")) return;
  const bare = (text) => text.toLowerCase().replace(/[\s\u200c]/g, "").replace(/ي/g, "ی").replace(/ك/g, "ک");
  for (const group of all(".list tbody")) group.hidden = !bare(group.textContent).includes(bare(target.value));
});

// A second click while the first is on its way would only bring a refusal.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.ariaBusy === "true") event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = null), 3000);
});

// Keys are read by their place, so that they work on a Persian layout too.

function keyOf({ code }) {
  return code === "Slash" ? "/" : code.replace(/^(?:Key|Digit)(.)$/, (_, key) => key.toLowerCase());
}

function moveRow(step) {
  const rows = all("[data-row]").filter((row) => row.offsetParent);
  const place = rows.indexOf(document.activeElement.closest("[data-row]"));
  rows[Math.min(Math.max(place + step, 0), rows.length - 1)]?.focus();
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const key = keyOf(event);
  const { target } = event;
  if (target.matches("input:not([type=checkbox]), textarea, select")) {
    if (key === "Escape") target.blur();
    return;
  }
  const row = target.closest("[data-row]");
  const control = all("[data-key]").find((each) => each.dataset.key === key);
  if (key === "j" || (row && key === "ArrowDown")) moveRow(1);
  else if (key === "k" || (row && key === "ArrowUp")) moveRow(-1);
  else if (row && (key === "x" || (key === "Space" && target === row))) one("[type=checkbox]", row)?.click();
  else if (key === "Enter" && target === row) one("a", row)?.click();
  else if (control?.matches("input")) control.focus();
  else if (control) control.click();
  else return;
  event.preventDefault();
});

// Back or Reload would post a form again, so its answer takes the address of the form's own page.
if (one("main[data-came-from]")) history.replaceState(null, "", one("main").dataset.cameFrom);
addEventListener("pageshow", showSelection);
countDown();
setInterval(countDown, 1000);
if (one("[data-live]") && one("#as-of[data-refreshes]")) {
  setTimeout(keepFresh, REFRESH_MS);
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
}
