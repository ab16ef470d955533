// A question whose answer shows only after the student has committed to their own.
/* global element, takeOverFromStill */

function render({ model, el }) {
  el.classList.add("aba-prediction");
  if (!takeOverFromStill(model, el)) return;
  const { text, answers, tolerance, check } = model.get("question");
  const form = element("form", "", el);
  const fields = element("fieldset", "", form);
  element("legend", "", fields, text);
  const isNumber = tolerance !== null;
  const inputs = (isNumber ? [{ given: "" }] : answers).map(({ given }) => {
    const label = element("label", "", fields);
    const input = Object.assign(element("input", "", label), { type: isNumber ? "text" : "radio", name: "answer" });
    if (isNumber) Object.assign(input, { ariaLabel: "Your prediction", size: 10, autocomplete: "off" });
    label.append(given);
    return input;
  });
  element("button", "aba-button", fields, "Commit to this");
  const reply = Object.assign(element("div", "", form), { role: "status", tabIndex: -1 });

  function say(lead, rest = "") {
    const line = element("p", "", reply);
    element("b", "", line, lead);
    line.append(` ${rest}`);
  }
  function typedNumber() {
    const parts = inputs[0].value.replace("−", "-").replace(",", ".").split("/");
    const [top, bottom = 1] = parts.map((part) => (part.trim() ? Number(part) : NaN));
    return parts.length > 2 ? NaN : top / bottom;
  }
  function nearestAnswer() {
    const distance = ({ given }) => Math.abs(given - typedNumber());
    const [nearest] = [...answers].sort((a, b) => distance(a) - distance(b));
    return distance(nearest) <= tolerance * (1 + 1e-9) ? nearest : undefined; // 0.4 − 0.3 is just over 0.1
  }
  form.onsubmit = (event) => {
    event.preventDefault();
    reply.replaceChildren();
    const chosen = isNumber ? nearestAnswer() : answers[inputs.findIndex((input) => input.checked)];
    if (isNumber ? !Number.isFinite(typedNumber()) : !chosen) return say(isNumber ? "Type a number, such as 0.5 or 1/2." : "Choose one first.");
    reply.focus({ preventScroll: true }); // so that Tab goes on from here
    fields.disabled = true;
    const right = answers.find((answer) => answer.is_right);
    if (chosen === right) {
      say("Right.", right.reason);
    } else {
      say("Not so.", chosen?.reason);
      say(`The answer: ${right.given}.`, right.reason);
    }
    if (check) say("See it.", check);
  };
}

export default { render };
