// Small helpers that the widgets share.
/* exported element, download, fill, setAria, setText */

function element(tag, className, parent, text = "") {
  const node = Object.assign(document.createElement(tag), { className, textContent: text });
  parent.append(node);
  return node;
}

// Sets a node's role and its aria- attributes, and returns it. Firefox has properties for them only since 119.
function setAria(node, values) {
  for (const [name, value] of Object.entries(values)) node.setAttribute(name === "role" ? name : `aria-${name}`, value);
  return node;
}

function download(name, base64) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// Rebuilds a node's children only when what they show has changed.
function fill(node, value, build) {
  const key = JSON.stringify(value);
  if (node.shown === key) return;
  node.shown = key;
  node.replaceChildren();
  build(value);
}

// Keeps the text node. Replacing it would have the browser lay the whole page out again, at ten times the cost.
function setText(node, text) {
  if (!text) node.firstChild?.remove();
  else if (!node.firstChild) node.textContent = text;
  else if (node.firstChild.data !== text) node.firstChild.data = text;
}
