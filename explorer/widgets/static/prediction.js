// A question in three stages: the student predicts, tries it on the figure, and only then is told.
/* global element, holdText, keepAnswer, keptAnswers, onAnswers, takeOverFromStill */

function typedNumber(text) {
  const parts = text.replace("−", "-").replace(",", ".").split("/");
  const [top, bottom = 1] = parts.map((part) => (part.trim() ? Number(part) : NaN));
  return parts.length > 2 ? NaN : top / bottom;
}

function render({ model, el }) {
  el.classList.add("aba-prediction");
  if (!takeOverFromStill(model, el)) return;
  const { text, answers, tolerance, check, further } = model.get("question");
  const name = model.get("name");
  const isNumber = tolerance !== null;
  const right = answers.find((answer) => answer.is_right);
  const explanation = holdText(`aba-after-${name}`, "The text goes on once you have the answer.");

  const form = element("form", "", el);
  const fields = element("fieldset", "", form);
  element("legend", "", fields, text.replaceAll(" = ", "\u00a0=\u00a0"));
  const inputs = (isNumber ? [{ given: "" }] : answers).map(({ given }) => {
    const label = element("label", "", fields);
    const input = Object.assign(element("input", "", label), { type: isNumber ? "text" : "radio", name: "answer", value: given });
    if (isNumber) Object.assign(input, { ariaLabel: "Your prediction", size: 10, autocomplete: "off" });
    label.append(given);
    return input;
  });
  element("button", "aba-button", fields, "Commit to this");
  const reply = Object.assign(element("div", "", form), { role: "status", tabIndex: -1 });
  const tell = Object.assign(element("button", "aba-button aba-tell", form, "Just tell me"), { type: "button" });

  function say(lead, rest = "", className = "") {
    const line = element("p", className, reply);
    element("b", "", line, lead);
    line.append(` ${rest}`);
  }
  // The listed answer that `given` counts as, if any.
  function answerTo(given) {
    if (!isNumber) return answers.find((answer) => answer.given === given);
    const distance = (answer) => Math.abs(answer.given - typedNumber(given));
    const [nearest] = [...answers].sort((a, b) => distance(a) - distance(b));
    return distance(nearest) <= tolerance * (1 + 1e-9) ? nearest : undefined; // 0.4 − 0.3 is just over 0.1
  }

  let own = null; // { given, is_told }, once the student has committed
  function show() {
    const chosen = own && answerTo(own.given);
    const verdict = chosen === right ? "right" : "wrong";
    el.dataset.stage = own ? (own.is_told ? verdict : "trying") : "open";
    fields.disabled = Boolean(own);
    for (const input of inputs) {
      if (isNumber) input.value = own?.given ?? "";
      else input.checked = input.value === own?.given;
    }
    explanation.hold(!own?.is_told);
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
  model.on("change:is_shown", () => model.get("is_shown") && own && advance({ ...own, is_told: true }));

  const kept = keptAnswers()[name];
  if (typeof kept?.given === "string") own = kept;
  show();
  const stopFollowing = onAnswers((isCleared) => {
    if (!isCleared) return;
    own = null;
    show();
  });
  return () => {
    stopFollowing();
    explanation.release();
  };
}

export default { render };
