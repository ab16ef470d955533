// The student's answers, kept in this browser and nowhere else. docs/teaching.md describes the format.
/* exported answerTo, clearAnswers, keepAnswer, keptAnswers, onAnswers, typedNumber */

const ANSWERS_KEY = "aba-explorer-answers";
const ANSWERS_VERSION = 1;

// Null if the browser keeps nothing, or holds a later version, which must then not be written over.
function storedAnswers() {
  try {
    const stored = JSON.parse(localStorage.getItem(ANSWERS_KEY)) ?? { version: ANSWERS_VERSION };
    return stored.version > ANSWERS_VERSION ? null : { ...stored.answers };
  } catch (error) {
    return error instanceof SyntaxError ? {} : null;
  }
}

function keptAnswers() {
  return storedAnswers() ?? {};
}

// Without an answer, it forgets the one that has this name.
function keepAnswer(name, answer) {
  const answers = storedAnswers();
  try {
    if (answers) localStorage.setItem(ANSWERS_KEY, JSON.stringify({ version: ANSWERS_VERSION, answers: { ...answers, [name]: answer } }));
  } catch {
    return; // the store is full, so the answer lasts only as long as the page
  }
  dispatchEvent(new CustomEvent("aba-answers", { detail: { isCleared: false } }));
}

function clearAnswers() {
  try {
    localStorage.removeItem(ANSWERS_KEY);
  } catch {
    // The store is blocked, so only this page holds any answers.
  }
  dispatchEvent(new CustomEvent("aba-answers", { detail: { isCleared: true } }));
}

// Calls `follow(isCleared)` when this page or another changes the answers. Returns a function that stops that.
function onAnswers(follow) {
  const events = new AbortController();
  const options = { signal: events.signal };
  addEventListener("aba-answers", ({ detail }) => follow(detail.isCleared), options);
  addEventListener("storage", ({ key, newValue }) => [ANSWERS_KEY, null].includes(key) && follow(newValue === null), options);
  return () => events.abort();
}

function typedNumber(text) {
  const parts = text.replace("−", "-").replace(",", ".").split("/");
  const [top, bottom = 1] = parts.map((part) => (part.trim() ? Number(part) : NaN));
  return parts.length > 2 ? NaN : top / bottom;
}

// The one of a question's listed answers that `given` counts as, if any.
function answerTo({ answers, tolerance }, given) {
  if (tolerance === null) return answers.find((answer) => answer.given === given);
  const distance = (answer) => Math.abs(answer.given - typedNumber(given));
  const [nearest] = [...answers].sort((a, b) => distance(a) - distance(b));
  return distance(nearest) <= tolerance * (1 + 1e-9) ? nearest : undefined; // 0.4 − 0.3 is just over 0.1
}
