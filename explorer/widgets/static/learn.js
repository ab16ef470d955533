// The list of lessons. Under Voilà each replaces this page, and so its kernel; JupyterLab opens them as notebooks.
/* global notebookFolder, withinServer */

function render({ model, el }) {
  el.classList.add("aba-learn", "aba-prose");
  const isLab = /^(lab|doc)\b/.test(withinServer(location.pathname));
  const folder = decodeURIComponent(notebookFolder());
  const introduction = el.appendChild(document.createElement("p"));
  introduction.append(model.get("introduction"), " ", Object.assign(document.createElement("b"), { textContent: model.get("task") }));
  for (const [file, title, summary] of model.get("lessons")) {
    const link = Object.assign(document.createElement("a"), { href: file, className: "aba-card" });
    link.append(Object.assign(document.createElement("b"), { textContent: title }), summary);
    if (isLab) {
      link.dataset.commandlinkerCommand = "docmanager:open";
      link.dataset.commandlinkerArgs = JSON.stringify({ path: folder + file });
    }
    el.append(link);
  }
}

export default { render };
