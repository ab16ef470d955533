// The student's answers on a page of their own, which prints on one sheet whatever the host.
/* global answerTo, element, keptAnswers */
/* exported openHandIn */

// What to write for a step, and its look. A step without answers to choose from is the challenge.
function judged(step, own) {
  if (typeof own?.given !== "string") return ["Not done", "open"];
  if (!step.answers) return [own.given || "Done", ""];
  if (!own.is_told) return [`${own.given} (not yet checked)`, "open"];
  return answerTo(step, own.given)?.is_right ? [`✓ ${own.given}`, "right"] : [`✗ ${own.given}`, "wrong"];
}

// Returns whether the browser has allowed the new tab. Optional questions are listed only if they were answered.
function openHandIn(lessons, style) {
  const tab = open("");
  if (!tab) return false;
  const head = tab.document.head;
  const main = element("main", "", tab.document.body);
  tab.document.title = "My answers in the ABA course";
  tab.document.documentElement.lang = "en";
  Object.assign(element("meta", "", head), { name: "viewport", content: "width=device-width" });
  element("style", "", head, style);
  element("h1", "", main, tab.document.title);
  const line = element("p", "", main);
  element("input", "", element("label", "", line, "Name"));
  element("span", "", line, new Date().toLocaleDateString("en-GB", { dateStyle: "long" }));
  element("button", "", line, "Print, or save as PDF").onclick = () => tab.print();

  const [table, answers] = [element("table", "", main), keptAnswers()];
  for (const [, title, , steps] of lessons) {
    const listed = Object.entries(steps).filter(([name, step]) => !step.is_optional || answers[name]);
    if (listed.length) element("th", "", element("tr", "", table), title).colSpan = 2;
    for (const [name, step] of listed) {
      const [row, [text, look]] = [element("tr", "", table), judged(step, answers[name])];
      if (step.answers) element("td", "", row, step.is_optional ? `Optional: ${step.text}` : step.text);
      element("td", look, row, text).colSpan = step.answers ? 1 : 2;
    }
  }
  return true;
}
