// What a widget must do to live in a notebook: stand in for its still copy, and keep its keys to itself.
/* global element */
/* exported takeOverFromStill */

const OUR_WIDGETS = ".aba-view, .aba-dashboard, .aba-optional, .aba-prediction";

// Hides the widget's still copy, and returns true. An exported page has the widgets but no kernel, so there the
// widgets are hidden instead.
function takeOverFromStill(model, el) {
  const isExport = Boolean(document.querySelector('script[type="application/vnd.jupyter.widget-state+json"]'));
  const hidden = isExport ? OUR_WIDGETS : `.aba-still-${model.get("identity")}`;
  element("style", "", el, `${hidden} { display: none !important; }`);
  return !isExport;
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
