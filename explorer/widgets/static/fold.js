// A button that shows or hides the controls after it, by way of look.css, and any text of the notebook that belongs to it.
/* global holdText, setAria */

function render({ model, el }) {
  el.classList.add("aba-fold");
  const button = Object.assign(document.createElement("button"), { textContent: model.get("description") });
  el.append(button);
  const text = model.get("text") ? holdText(`aba-inside-${model.get("text")}`) : null;
  function show() {
    // When the kernel closes a fold, the focus would be lost with the control that had it.
    const hasFocus = el.parentElement?.contains(document.activeElement);
    if (hasFocus && !model.get("expanded")) requestAnimationFrame(() => button.focus({ preventScroll: true }));
    setAria(button, { expanded: model.get("expanded") });
    el.classList.toggle("aba-closed", !model.get("expanded"));
    text?.hold(!model.get("expanded"));
  }
  button.onclick = () => {
    model.set("expanded", !model.get("expanded"));
    model.save_changes();
  };
  model.on("change:expanded", show);
  show();
  return () => text?.release();
}

export default { render };
