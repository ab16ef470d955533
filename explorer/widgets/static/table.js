// A file's card, with a role for each column. Its first rows are a click away, and there a click on a row's number
// makes that row the header.
/* global element, setAria */

const SAMPLES = 3; // cells of each column, which are shown while there is no result

function showRoles(parent, { names, rows, roles, asked, header, choices, extent }, send) {
  names.forEach((name, j) => {
    const label = element("label", "", parent);
    element("span", "", label, name).title = name;
    const select = element("select", asked.includes(name) ? "aba-asked" : "", label);
    setAria(select, { label: `Role of ${name}` });
    select.dataset.role = roles[j];
    for (const choice of choices) select.add(new Option(choice, choice, false, choice === roles[j]));
    select.onchange = () => send({ column: j, role: select.value });
    const cells = rows.slice(header ?? 0).map((row) => row[j]).filter(Boolean);
    if (!extent) element("span", "aba-sample", label, `${cells.slice(0, SAMPLES).join(" · ")} …`);
  });
}

function showRows(table, { names, rows, roles, header, choices }, send) {
  const top = element("tr", "", element("thead", "", table));
  for (const title of ["row", ...roles]) element("th", "", top, title);
  const body = element("tbody", "", table);
  rows.forEach((cells, i) => {
    const row = element("tr", i + 1 === header ? "aba-marked" : i + 1 < header ? "aba-preamble" : "", body);
    const button = element("button", "", element("th", "", row), i + 1 === header ? `${i + 1} header` : i + 1);
    button.title = `Row ${i + 1} is the header`;
    setAria(button, { label: button.title, pressed: i + 1 === header });
    button.onclick = () => send({ header: i + 1 === header ? 0 : i + 1 });
    if (i + 1 < header) element("td", "", row, cells.filter(Boolean).join(" · ")).colSpan = names.length;
    else names.forEach((_, j) => element("td", roles[j] === choices[0] ? "aba-unused" : "", row, cells[j] ?? ""));
  });
}

function render({ model, el }) {
  el.classList.add("aba-file", "aba-card");
  const send = (message) => model.send(message);
  function show() {
    const content = model.get("content");
    const focused = el.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    const [wasOpen, scrolled] = [el.querySelector("dialog")?.open, el.querySelector(".aba-roles")?.scrollTop];
    el.replaceChildren();
    if (!content.names) return;
    element("b", "", el, content.title);
    element("small", "", el, content.extent);
    const roles = element("div", "aba-roles", el);
    showRoles(roles, content, send);
    roles.scrollTop = scrolled;

    const opener = element("button", "", element("div", "aba-fold", el), "Show the rows");
    const dialog = setAria(element("dialog", "aba-card aba-table", el), { label: "The file's first rows" });
    const bar = Object.assign(element("form", "", dialog, "Click a row's number to make it the header."), { method: "dialog" });
    element("button", "aba-button", bar, "Close");
    showRows(element("table", "", dialog), content, send);
    opener.onclick = () => dialog.showModal();
    dialog.onclose = () => opener.focus({ preventScroll: true });
    if (wasOpen) dialog.showModal();
    [...el.querySelectorAll("select, button")].find((control) => control.getAttribute("aria-label") === focused)?.focus({ preventScroll: true });
  }
  model.on("change:content", show);
  show();
}

export default { render };
