// The "Copy link" button, and a box that takes a pasted link. A link opens the dashboard beside the current notebook.
/* global element, notebookFolder, pageConfig, setAria, withinServer */

function dashboardUrl() {
  if (document.body.dataset.voila) return new URL("dashboard.ipynb", location.href);
  return new URL(`${pageConfig().baseUrl ?? "/"}voila/render/${notebookFolder()}dashboard.ipynb`, location.href);
}

// On a JupyterHub this page's address is closed to other users. The hub has one that takes each to their own server.
function sharedUrl() {
  const { hubHost, hubPrefix } = pageConfig();
  const own = dashboardUrl();
  if (!hubPrefix) return own;
  return new URL(`${hubHost ?? ""}${hubPrefix}user-redirect/${withinServer(own.pathname)}`, location.href);
}

// In a frame, as in VS Code, the page's address leads nowhere. The settings alone can be pasted into any view's box.
const isFramed = window.self !== window.top;

function render({ model, el }) {
  el.classList.add("aba-share");
  const button = Object.assign(document.createElement("button"), { className: "jupyter-button" });
  const field = setAria(document.createElement("input"), { label: "Link to these settings" });
  field.title = isFramed ? "Add this to a dashboard's address, or paste it into this box there" : "Paste another link here to open its settings";
  el.append(button, field);
  setAria(element("span", "", el, "or paste one"), { hidden: true });

  let typing;
  function update() {
    field.value = `${isFramed ? "" : sharedUrl()}?${model.get("query")}`;
    if (button.textContent !== "Copy link") button.textContent = "Copy link"; // a new text node would cost a layout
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
      const theme = location.search.match(/[?&](theme=[^&]*)/)?.[1];
      const query = [model.get("query"), theme].filter(Boolean).join("&");
      typing = setTimeout(() => history.replaceState(null, "", `?${query}`), 300);
    }
  });
  update();
}

export default { render };
