// A question in three stages: the student predicts, tries it on the figure, and only then is told.
/* global answerTo, element, holdText, keepAnswer, keptAnswers, onAnswers, setAria, takeOverFromStill, typedNumber */

// Keeps an equation, and a number with its unit, on one line.
const unbroken = (text) => text.replace(/ ([=−]) /g, "\u00a0$1\u00a0").replace(/(\d) (%|µg)/g, "$1\u00a0$2");

function render({ model, el }) {
  el.classList.add("aba-prediction");
  if (!takeOverFromStill(model, el)) return;
  const { text, answers, tolerance, check, further } = model.get("question");
  const name = model.get("name");
  const isNumber = tolerance !== null;
  const right = answers.find((answer) => answer.is_right);
  const explanation = holdText(`aba-after-${name}`);

  const form = element("form", "", el);
  const fields = element("fieldset", "", form);
  element("legend", "", fields, unbroken(text));
  const inputs = (isNumber ? [{ given: "" }] : answers).map(({ given }) => {
    const label = element("label", "", fields);
    const input = Object.assign(element("input", "", label), { type: isNumber ? "text" : "radio", name: "answer", value: given });
    if (isNumber) Object.assign(setAria(input, { label: "Your prediction" }), { size: 10, autocomplete: "off" });
    label.append(given);
    return input;
  });
  element("button", "aba-button aba-primary", fields, "Commit to this");
  const reply = Object.assign(setAria(element("div", "", form), { role: "status" }), { tabIndex: -1 });
  const tell = Object.assign(element("button", "aba-button aba-tell", form, "Just tell me"), { type: "button" });
  const again = Object.assign(element("button", "aba-again", form, "Ask again"), { type: "button" });

  function say(lead, rest = "", className = "") {
    const line = element("p", className, reply);
    element("b", "", line, lead);
    line.append(` ${unbroken(rest)}`);
  }

  // The task's card holds its captions back while the question is open. A widget is rendered before it is put on the
  // page, so this is repeated when it gets a size, which is still before it is painted.
  const markTask = () => el.closest(".aba-task")?.setAttribute("data-question", el.dataset.stage);
  const placed = new ResizeObserver(markTask);
  placed.observe(el);

  let own; // { given, is_told }, once the student has committed
  function show() {
    const chosen = own && answerTo(model.get("question"), own.given);
    const verdict = chosen === right ? "right" : "wrong";
    el.dataset.stage = own ? (own.is_told ? verdict : "trying") : "open";
    markTask();
    fields.disabled = Boolean(own);
    for (const input of inputs) {
      if (isNumber) input.value = own?.given ?? "";
      else input.checked = input.value === own?.given;
      input.parentNode.classList.toggle("aba-not-chosen", !isNumber && !input.checked);
    }
    explanation.hold(!own?.is_told);
    model.set("is_told", Boolean(own?.is_told)); // the figure follows
    model.save_changes();
    reply.replaceChildren();
    if (!own) return;
    if (!own.is_told) return say("Now find out.", check);
    if (chosen === right) {
      say("✓ Right.", right.reason, "aba-judgement");
    } else {
      say("✗ Not so.", chosen?.reason, "aba-judgement");
      say(`The answer: ${String(right.given).replace(/^-/, "−")}.`, right.reason);
    }
    if (further) say("If you like.", further);
  }
  function advance(answer) {
    own = answer;
    keepAnswer(name, own);
    show();
  }
  form.onsubmit = (event) => {
    event.preventDefault();
    const given = inputs.find((input) => isNumber || input.checked)?.value;
    reply.replaceChildren();
    if (isNumber && !Number.isFinite(typedNumber(given))) return say("Type a number, such as 0.5 or 1/2.");
    if (given === undefined) return say("Choose one first.");
    reply.focus({ preventScroll: true }); // so that Tab goes on from here
    advance({ given, is_told: !check || model.get("is_shown") });
  };
  tell.onclick = () => {
    reply.focus({ preventScroll: true });
    advance({ ...own, is_told: true });
  };
  again.onclick = () => {
    advance(undefined);
    inputs[0].focus({ preventScroll: true });
  };
  model.on("change:is_shown", () => model.get("is_shown") && own && advance({ ...own, is_told: true }));

  const kept = keptAnswers()[name];
  if (typeof kept?.given === "string") own = kept;
  show();
  const stopFollowing = onAnswers((isCleared) => {
    if (!isCleared) return;
    own = undefined;
    show();
  });
  return () => {
    placed.disconnect();
    stopFollowing();
    explanation.release();
  };
}

export default { render };
