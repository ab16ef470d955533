// A button that shows or hides the controls after it, by way of controls.css.

function render({ model, el }) {
  el.classList.add("aba-fold");
  const button = Object.assign(document.createElement("button"), { textContent: model.get("description") });
  el.append(button);
  const show = () => (button.ariaExpanded = model.get("expanded"));
  button.onclick = () => {
    model.set("expanded", !model.get("expanded"));
    model.save_changes();
  };
  model.on("change:expanded", show);
  show();
}

export default { render };
