// A file's first rows. A column's role is chosen above it, and a click on a row's number makes that row the header.
/* global element */

function render({ model, el }) {
  el.classList.add("aba-file");
  function show() {
    const { names = [], rows, roles, asked, header, choices } = model.get("content");
    const focused = el.contains(document.activeElement) && document.activeElement.ariaLabel;
    const scrolled = el.scrollLeft;
    el.replaceChildren();
    if (!names.length) return;
    const table = element("table", "", el);
    const top = element("tr", "", element("thead", "", table));
    element("th", "", top, "row");
    names.forEach((name, j) => {
      const select = element("select", asked.includes(name) ? "aba-asked" : "", element("th", "", top));
      select.ariaLabel = `Role of ${name}`;
      select.dataset.role = roles[j];
      for (const choice of choices) select.add(new Option(choice, choice, false, choice === roles[j]));
      select.onchange = () => model.send({ column: j, role: select.value });
    });
    const body = element("tbody", "", table);
    rows.forEach((cells, i) => {
      const row = element("tr", i + 1 === header ? "aba-header" : i + 1 < header ? "aba-preamble" : "", body);
      const button = element("button", "", element("th", "", row), i + 1 === header ? `${i + 1} header` : i + 1);
      button.title = button.ariaLabel = `Row ${i + 1} is the header`;
      button.ariaPressed = i + 1 === header;
      button.onclick = () => model.send({ header: i + 1 === header ? 0 : i + 1 });
      if (i + 1 < header) element("td", "", row, cells.filter(Boolean).join(" · ")).colSpan = names.length;
      else names.forEach((_, j) => element("td", roles[j] === choices[0] ? "aba-unused" : "", row, cells[j] ?? ""));
    });
    el.scrollTo(scrolled, Math.max(0, (body.rows[header - 1]?.offsetTop ?? 0) - top.offsetHeight - 22));
    [...el.querySelectorAll("select, button")].find((control) => control.ariaLabel === focused)?.focus({ preventScroll: true });
  }
  model.on("change:content", show);
  show();
}

export default { render };
