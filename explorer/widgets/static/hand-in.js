// The student's answers on a page of their own, which prints on one sheet whatever the host.
/* global answerTo, element, keptAnswers */
/* exported openHandIn */

const HAND_IN_STYLE = `
  body { max-width: 56em; margin: 2em auto; padding: 0 1em; color: #1a1a1a; font: 14px/1.3 -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif; }
  h1 { margin: 0; font-size: 1.6em; }
  p { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0.5em 2em; }
  input { width: 16em; margin-left: 0.5em; border: 0; border-bottom: 1px solid; font: inherit; }
  button { margin-left: auto; padding: 4px 12px; border: 0; border-radius: 6px; background: #00805d; color: #fff; font: inherit; cursor: pointer; }
  table { width: 100%; border-collapse: collapse; font: inherit; }
  th, td { padding: 0.25em 0.8em 0.25em 0; border-bottom: 1px solid #e1e5e3; text-align: left; vertical-align: top; overflow-wrap: break-word; }
  th { padding-top: 0.7em; }
  td + td { width: 26%; }
  .right { color: #00805d; } .wrong { color: #b3261e; } .open { color: #666; }
  @media print { body { max-width: none; margin: 0; padding: 0; font-size: 8pt; line-height: 1.2; } th, td { padding-block: 0.15em; } th { padding-top: 0.5em; } button { display: none; } }
  @page { margin: 14mm; }`;

// What to write for a step, and its look. A step without answers to choose from is the challenge.
function judged(step, own) {
  if (typeof own?.given !== "string") return ["Not done", "open"];
  if (!step.answers) return [own.given || "Done", ""];
  if (!own.is_told) return [`${own.given} (not yet checked)`, "open"];
  return answerTo(step, own.given)?.is_right ? [`✓ ${own.given}`, "right"] : [`✗ ${own.given}`, "wrong"];
}

// Returns whether the browser has allowed the new tab. Optional questions are listed only if they were answered.
function openHandIn(lessons) {
  const tab = open("");
  if (!tab) return false;
  const { head, body } = tab.document;
  tab.document.title = "My answers in the ABA course";
  tab.document.documentElement.lang = "en";
  Object.assign(element("meta", "", head), { name: "viewport", content: "width=device-width" });
  element("style", "", head, HAND_IN_STYLE);
  element("h1", "", body, tab.document.title);
  const line = element("p", "", body);
  element("input", "", element("label", "", line, "Name"));
  element("span", "", line, new Date().toLocaleDateString("en-GB", { dateStyle: "long" }));
  element("button", "", line, "Print, or save as PDF").onclick = () => tab.print();

  const [table, answers] = [element("table", "", body), keptAnswers()];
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
