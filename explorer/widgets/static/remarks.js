// The findings above a board's figures. Each remedy is a button, which says what it would do.
/* global element, setAria, setText */
/* exported showRemarks */

// As wording/document.py writes a check for a report.
function showCheck(parent, outcome, text, details) {
  const fold = element("details", "", parent);
  const line = element("summary", "", fold);
  setAria(element("b", "", line), { role: "img", label: `${outcome}:` }).title = outcome;
  line.append(text);
  element("p", "", fold, details);
}

// Keeps the buttons while only their outcomes arrive, so that a click that has begun is not lost.
function showRemarks(list, remarks, act) {
  const key = JSON.stringify(remarks.map(([text, look, action, , details]) => [text, look, action, details]));
  if (list.shown !== key) {
    const hadFocus = list.contains(document.activeElement);
    list.shown = key;
    list.replaceChildren();
    for (const [text, look, action, , details] of remarks) {
      const remark = element("div", `${details ? "aba-check" : "aba-remark"} aba-${look.replace(" ", "-")}`, list);
      if (details) showCheck(remark, look, text, details);
      else element("span", "", remark, text);
      if (!action) continue;
      // The second click of a double click would land on whichever button has taken this one's place.
      element("button", "aba-button", remark).onclick = ({ detail }) => {
        if (detail <= 1) act(text);
      };
    }
    const next = [...list.querySelectorAll(".aba-applied button")].at(-1) ?? list.querySelector("button");
    if (hadFocus) next?.focus({ preventScroll: true });
  }
  remarks.forEach(([, , action, outcome], i) => {
    if (action) setText(list.children[i].lastChild, outcome ? `${action} → ${outcome}` : action);
  });
}
