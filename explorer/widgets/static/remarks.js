// The findings above a board's figures. Each remedy is a button, which says what it would do.
/* global element, setText */
/* exported showRemarks */

// Keeps the buttons while only their outcomes arrive, so that a click that has begun is not lost.
function showRemarks(list, remarks, act) {
  const key = JSON.stringify(remarks.map(([text, look, action]) => [text, look, action]));
  if (list.shown !== key) {
    const hadFocus = list.contains(document.activeElement);
    list.shown = key;
    list.replaceChildren();
    for (const [text, look, action] of remarks) {
      const remark = element("div", `aba-remark aba-${look}`, list);
      element("span", "", remark, text);
      if (!action) continue;
      // The second click of a double click would land on whichever button has taken this one's place.
      element("button", "aba-button", remark).onclick = ({ detail }) => {
        if (detail <= 1) act(text);
      };
    }
    const next = list.querySelector(".aba-applied:last-child button") ?? list.querySelector("button");
    if (hadFocus) next?.focus({ preventScroll: true });
  }
  remarks.forEach(([, , action, outcome], i) => {
    if (action) setText(list.children[i].lastChild, outcome ? `${action} → ${outcome}` : action);
  });
}
