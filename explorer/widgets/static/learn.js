// The list of lessons, with what is done. Under Voilà each replaces this page, and so its kernel; JupyterLab opens them
// as notebooks.
/* global clearAnswers, drawEmblem, element, keptAnswers, notebookFolder, onAnswers, openHandIn, setAria, withinServer */

function lessonLink(parent, file, title, summary) {
  const link = Object.assign(element("a", "aba-card", parent), { href: file });
  if (summary) drawEmblem(link, file);
  element("b", "", link, title);
  link.append(summary);
  if (/^(lab|doc)\b/.test(withinServer(location.pathname))) {
    link.dataset.commandlinkerCommand = "docmanager:open";
    link.dataset.commandlinkerArgs = JSON.stringify({ path: decodeURIComponent(notebookFolder()) + file });
  }
  return link;
}

function render({ model, el }) {
  el.classList.add("aba-learn", "aba-prose");
  element("b", "", element("p", "", el, `${model.get("introduction")} `), model.get("task"));
  const marks = [];
  for (const [heading, lessons] of model.get("parts")) {
    if (heading) element("h2", "", el, heading);
    for (const [file, title, summary, steps] of lessons) {
      const link = lessonLink(el, file, title, summary);
      const required = Object.keys(steps).filter((name) => !steps[name].is_optional);
      if (required.length) marks.push([element("span", "aba-progress-mark", link), required]);
    }
  }
  if (!marks.length) return;

  const footer = element("p", "aba-keeping", el);
  const handIn = element("button", "aba-button aba-primary", footer, "Your answers, as a page to hand in");
  const note = setAria(element("span", "", footer, "They are kept in this browser only."), { role: "status" });
  handIn.onclick = () => {
    const hasOpened = openHandIn(model.get("parts").flatMap(([, lessons]) => lessons), model.get("hand_in_style"));
    if (!hasOpened) note.textContent = "The browser would not open a new tab. Allow pop-ups for this page, and try again.";
  };
  const clear = element("button", "aba-button", footer, "Clear them for the next student");
  clear.onclick = clearAnswers;
  function show() {
    const answers = keptAnswers();
    for (const [mark, steps] of marks) {
      const done = steps.filter((name) => answers[name]?.is_told).length;
      const isBegun = steps.some((name) => answers[name]);
      mark.textContent = done === steps.length ? "✓ Done" : isBegun ? `${done} of ${steps.length}` : "";
    }
  }
  show();
  return onAnswers(show);
}

export default { render };
