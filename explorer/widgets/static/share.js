// The "Copy link" button, and a box that takes a pasted link. A link opens the dashboard beside the current notebook.

function dashboardUrl() {
  if (document.body.dataset.voila) return new URL("dashboard.ipynb", location.href);
  const { baseUrl } = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  const folder = location.pathname.match(/\/(?:tree|notebooks)\/(.*\/)?[^/]*$/)?.[1] ?? "";
  return new URL(`${baseUrl ?? "/"}voila/render/${folder}dashboard.ipynb`, location.href);
}

function render({ model, el }) {
  el.classList.add("aba-share");
  const button = Object.assign(document.createElement("button"), { className: "jupyter-button" });
  const field = Object.assign(document.createElement("input"), { ariaLabel: "Link to these settings" });
  field.title = "Paste another link here to open its settings";
  el.append(button, field);

  let typing;
  function update() {
    field.value = `${dashboardUrl()}?${model.get("query")}`;
    button.textContent = "Copy link";
  }
  function open(link) {
    model.send({ query: link.trim().replace(/^[^?]*\?|#.*/g, "") });
    update();
  }
  field.onfocus = () => field.select();
  field.onchange = () => open(field.value);
  field.onpaste = (event) => {
    event.preventDefault();
    open(event.clipboardData.getData("text"));
  };
  button.onclick = async () => {
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Press Ctrl+C";
    }
  };
  model.on("change:query", () => {
    update();
    // With the settings in the address bar, reloading loses nothing. Browsers limit how often it may change.
    clearTimeout(typing);
    if (document.body.dataset.voila && location.pathname === dashboardUrl().pathname) {
      typing = setTimeout(() => history.replaceState(null, "", field.value), 300);
    }
  });
  update();
}

export default { render };
