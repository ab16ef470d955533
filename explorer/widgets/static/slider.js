// A slider with a box for typing. What is typed is kept, or refused with the reason.
/* global setAria */

const TRACK = 1000;
const KNEE = 0.6;
const FULL_WIDTH = /[！-～]/g; // as a Chinese or Japanese keyboard types digits and signs

function written(value) {
  const short = Number(value.toPrecision(6));
  const isPlain = !short || (Math.abs(short) >= 1e-3 && Math.abs(short) < 1e6);
  return (isPlain ? String(short) : short.toExponential()).replace("+", "").replaceAll("-", "−");
}

function render({ model, el }) {
  el.classList.add("aba-slider");
  const add = (tag, properties) => el.appendChild(Object.assign(document.createElement(tag), properties));
  const label = setAria(add("span"), { hidden: true });
  const track = add("input", { type: "range", min: 0, max: TRACK, step: "any" });
  const box = add("input", { type: "text", spellcheck: false, autocomplete: "off" });
  const refusal = setAria(add("div"), { role: "alert" });

  const ceiling = () => model.get("ceiling") ?? Infinity;
  const value = () => Math.min(model.get("value"), ceiling());
  let ends, shown, lastChosen;
  const corners = () => (model.get("knee") === null ? [[0, 1], ends] : [[0, KNEE, 1], [ends[0], model.get("knee"), ends[1]]]);
  function interpolate(v, from, to) {
    const i = from.length > 2 && v > from[1] ? 1 : 0;
    return to[i] + ((v - from[i]) * (to[i + 1] - to[i])) / (from[i + 1] - from[i]);
  }
  function show() {
    ends = [Math.min(ends[0], value()), Math.max(ends[1], value())];
    track.value = TRACK * interpolate(value(), ...corners().reverse());
    track.style.setProperty("--filled", track.value / TRACK);
    setAria(track, { valuemin: ends[0], valuemax: ends[1], valuenow: value(), valuetext: written(value()) });
    // A value that arrives while someone is in the box must spoil neither their typing nor their selection.
    const hasFocus = document.activeElement === box;
    const isTyping = hasFocus && box.value !== shown;
    const isSelected = hasFocus && box.selectionEnd - box.selectionStart === box.value.length;
    shown = written(value());
    if (isTyping || box.value === shown) return;
    box.value = shown;
    if (isSelected) box.select();
  }
  function resetEnds() {
    ends = [model.get("min"), model.get("max")];
    show();
  }

  function choose(chosen) {
    forget();
    if (chosen === model.get("value")) return show();
    const before = value();
    model.set("turn", Math.random());
    lastChosen = chosen;
    model.set("value", chosen);
    model.save_changes();
    if (chosen !== before) el.dispatchEvent(new CustomEvent("aba-turn", { bubbles: true, detail: model.get("turn") }));
  }
  function slideTo(position) {
    const step = model.get("step");
    const snapped = Number((Math.round(position / step) * step).toPrecision(12));
    const chosen = Math.min(Math.max(snapped, ends[0]), ends[1], ceiling());
    if (chosen === value() && position >= chosen) show();
    else choose(chosen);
  }
  track.oninput = () => slideTo(interpolate(track.value / TRACK, ...corners()));
  // The widget holds a new value back while the last is on its way. On release, that wait is skipped.
  track.onpointerup = () => {
    try {
      model.send({ turn: model.get("turn"), value: model.get("value") });
    } catch {
      // The kernel has gone, and the board says so.
    }
  };
  track.addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10, Home: -1e9, End: 1e9 }[event.key];
    if (!steps || event.altKey || event.metaKey) return;
    event.preventDefault();
    slideTo(Math.abs(steps) > 10 ? steps * Infinity : value() + steps * model.get("step"));
  });

  function objection(text, typed) {
    const [low, high] = model.get("limits") ?? [model.get("min"), model.get("max")];
    if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) return "that comma could be a decimal mark or a thousands mark";
    if (!/^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text)) return "it must be a number";
    if (model.get("whole") && !Number.isInteger(typed)) return "it must be a whole number";
    if (typed < low || typed > high) return `it must be from ${written(low)} to ${written(high)}`;
    if (typed > ceiling()) return `these readings allow at most ${ceiling()}`;
    if (Math.abs(typed) < 1e-100 && /[1-9]/.test(text.split(/e/i)[0])) return "it must be 0, or at least 1e−100 in size";
  }
  function enter() {
    if (box.value === shown) return; // untouched: keep every digit that a link or the caller gave
    const entry = box.value.trim();
    box.value = shown;
    if (!entry) return;
    const text = entry.replace(/[−–]/g, "-").replace(FULL_WIDTH, (letter) => letter.normalize("NFKC"));
    const typed = Number(text.replace(",", "."));
    const reason = objection(text, typed);
    if (!reason) choose(typed);
    else refusal.textContent = `“${entry.slice(0, 20)}” is not taken: ${reason}.`;
    show();
  }
  box.addEventListener("blur", enter);
  // A refusal is about one entry. It goes with the next, and with a button such as Reset, even if the value stays.
  const forget = () => (refusal.textContent = "");
  const forgetOnButton = ({ target }) => target.closest(".widget-button") && el.closest(".aba-view")?.contains(target) && forget();
  box.addEventListener("input", forget);
  document.addEventListener("click", forgetOnButton);
  box.addEventListener("keydown", (event) => {
    if (event.key === "Enter") enter();
    if (event.key === "Escape" && box.value !== shown) {
      event.preventDefault(); // this Escape takes the typing back, and does nothing else
      box.value = shown;
    }
  });

  model.on("change:value change:ceiling", () => {
    forget();
    if (model.get("value") === lastChosen) show();
    else resetEnds();
  });
  function showName() {
    label.textContent = model.get("description");
    setAria(track, { label: label.textContent });
    setAria(box, { label: `${label.textContent}, value` });
  }
  model.on("change:description", showName);
  showName();
  model.on("change:min change:max", resetEnds);
  resetEnds();
  return () => document.removeEventListener("click", forgetOnButton);
}

export default { render };
