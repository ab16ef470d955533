// What a widget must do to live in a notebook: stand in for its still copy, hold back text, and keep its keys to itself.
/* global element */
/* exported holdText, takeOverFromStill */

const OUR_WIDGETS = ".aba-view, .aba-dashboard, .aba-optional, .aba-prediction";

const isExport = () => Boolean(document.querySelector('script[type="application/vnd.jupyter.widget-state+json"]'));

// Hides the widget's still copy, and returns true. An exported page has the widgets but no kernel, so there the
// widgets are hidden instead.
function takeOverFromStill(model, el) {
  const hidden = isExport() ? OUR_WIDGETS : `.aba-still-${model.get("identity")}`;
  element("style", "", el, `${hidden} { display: none !important; }`);
  return !isExport();
}

// Of the passages that wait for an answer, only the first in sight says so.
function markFirstHeld() {
  const passages = [...document.querySelectorAll('div[class^="aba-after-"]')];
  const isHeld = (passage) => getComputedStyle(passage).getPropertyValue("--aba-is-held");
  const first = passages.find((passage) => isHeld(passage) && passage.parentNode.getClientRects().length);
  for (const passage of passages) passage.toggleAttribute("data-goes-on", passage === first);
}

// Takes charge of the notebook's own text that has this class. Only a live widget does this, so a notebook that has
// not been run, or an export, shows all of its text.
function holdText(className) {
  const style = element("style", "", document.head);
  const text = `.${CSS.escape(className)}`;
  const held = `${text} { --aba-is-held: 1; } ${text}:not([data-goes-on]), ${text} > * { display: none !important; }
    ${text}::before { content: "The text goes on once you have the answer."; display: block; margin: 0.5em 0; opacity: 0.65; font-style: italic; }`;
  function hold(isHeld) {
    style.textContent = `${text} { --aba-held-text: block; } ${isHeld && !isExport() ? held : ""}`;
    markFirstHeld();
  }
  return { hold, release: () => style.remove() };
}

// JupyterLab and Notebook take single keys, such as b and the arrows, as commands unless the focused element itself
// is marked. A listener on the window runs before theirs. Saving the notebook is left to them.
function keepKeyFromNotebook({ target, key, ctrlKey, metaKey }) {
  if (!target.closest?.(OUR_WIDGETS)) return;
  const isSaving = key === "s" && (ctrlKey || metaKey);
  target.toggleAttribute("data-lm-suppress-shortcuts", !isSaving);
}

// An Escape that the widget has no use for goes back to the cell, where the notebook's keys work again.
function returnToCell({ target, key, defaultPrevented }) {
  if (key !== "Escape" || defaultPrevented || document.body.dataset.voila) return;
  target.closest?.(OUR_WIDGETS)?.closest(".jp-Cell")?.focus({ preventScroll: true });
}

if (!window.abaKeepsKeys) {
  window.abaKeepsKeys = true; // each widget brings its own copy of this file
  addEventListener("keydown", keepKeyFromNotebook, { capture: true });
  addEventListener("keydown", returnToCell);
}
