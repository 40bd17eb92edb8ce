// The queue's shortcuts and its "select all". The page works without them.
"use strict";

const entries = [...document.querySelectorAll(".entry")];
const shortcuts = document.getElementById("shortcuts");

for (const part of document.querySelectorAll(".needs-script")) part.hidden = false;
for (const all of document.querySelectorAll(".all")) {
  const boxes = all.closest("section").querySelectorAll(".entry [type=checkbox]");
  all.addEventListener("change", () => boxes.forEach((box) => (box.checked = all.checked)));
}

// Single keys get in the way of speech input, so they can be turned off.
shortcuts.checked = localStorage.getItem("shortcuts") !== "off";
shortcuts.addEventListener("change", () => {
  localStorage.setItem("shortcuts", shortcuts.checked ? "on" : "off");
});

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("textarea, select, input:not([type=checkbox])");
  if (!shortcuts.checked || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  // On a Russian layout, go by where the key is.
  const key = /^[a-z]$/i.test(event.key) ? event.key : event.code.replace(/^Key/, "").toLowerCase();
  if (!/^[a-z]$/.test(key)) return;
  const entry = event.target.closest(".entry");
  if (key === "j" || key === "k") {
    const next = entries[entry ? entries.indexOf(entry) + (key === "j" ? 1 : -1) : 0];
    next?.focus({ preventScroll: true });
    next?.scrollIntoView({ block: "nearest" });
  } else if (!event.repeat) {
    const button = entry?.querySelector(`[data-key="${key}"]`);
    // On a selected entry, a decision is for all that are selected.
    const isForSeveral = button?.name === "ruling" && entry.querySelector(":checked");
    (isForSeveral ? document.querySelector(`#several [value="${button.value}"]`) : button)?.click();
  }
});
