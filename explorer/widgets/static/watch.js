// Marks a board as busy, and its results as stale, until the kernel has caught up with it. Says so if the kernel has gone.
/* global askAfterKernel, pageConfig, setAria */
/* exported watchKernel */

const POLL_EVERY = 5000; // milliseconds
const ASK_AGAIN_AFTER = 3000;
const RETRIES = 3;
const LOSSES = {
  busy:
    "The Python kernel behind this notebook has stopped or is not answering. If a cell is still running, wait for it. " +
    "Otherwise, restart the kernel and run all cells.",
  kernel: "The Python kernel behind this page has stopped or is not answering. Reload the page to go on.",
  server:
    "The server behind this page has stopped or cannot be reached, and reloading will not bring it back. " +
    "On Binder, which ends a visit after ten idle minutes, open the link that you first followed; elsewhere, start the " +
    "server again. Do that in a new tab: your settings stay on this page.",
};

function watchKernel(model, el) {
  const isVoila = Boolean(document.body.dataset.voila);
  const banner = Object.assign(document.createElement("div"), { className: "aba-lost" });
  el.prepend(setAria(banner, { role: "alert" }));
  let isSilent = false;
  let gone = "";
  let wasUnreachable = false;
  function say(silent = isSilent) {
    isSilent = silent;
    const loss = gone || (silent ? (isVoila ? "kernel" : "busy") : "");
    if (loss === (banner.dataset.loss ?? "")) return;
    banner.dataset.loss = loss;
    banner.textContent = LOSSES[loss] ?? "";
    const link = el.closest(".aba-view")?.querySelector(".aba-share input")?.value;
    if (!loss || !link) return;
    const field = Object.assign(document.createElement("input"), { readOnly: true, value: link });
    setAria(field, { label: "Your settings" });
    field.onfocus = () => field.select();
    banner.append(" Pasting this into the link box of any new page restores the settings:", field);
  }

  // What a silent kernel may have missed, and can safely be told twice.
  const repeatable = {};
  let movedSlider;
  function repeat() {
    Object.values(repeatable).forEach(send);
    movedSlider?.querySelector("[type=range]").dispatchEvent(new Event("pointerup")); // on which it sends its value
  }
  function send(message) {
    if (["ready", "layout"].includes(message.type)) repeatable[message.type] = message;
    try {
      model.send(message);
    } catch {
      say(true); // the connection is already known to be closed
    }
  }

  // Asks the kernel until it has caught up with the visitor. Only after they act, and only a few times without an
  // answer: a steady heartbeat would keep abandoned kernels alive.
  let asking, silence, question, calmAnswers, awaitedTurn, fading;
  let misses = 0;
  // The delay keeps a prompt answer from flickering.
  function markStale(isStale) {
    if (isStale) return (fading ??= setTimeout(() => el.classList.add("aba-stale"), 350));
    clearTimeout(fading);
    fading = null;
    el.classList.toggle("aba-stale", false);
  }
  function ask() {
    clearTimeout(asking);
    if (misses) repeat();
    silence ??= setTimeout(missed, ASK_AGAIN_AFTER);
    send({ type: "ping", id: (question ??= Math.random()) }); // a repeat keeps its id, so that a late answer counts
  }
  function missed() {
    silence = null;
    if (++misses > RETRIES) say(true);
    else ask();
  }
  function endSilence() {
    clearTimeout(silence);
    [silence, misses] = [null, 0];
  }
  function expectChange(isStale = false, turn = null) {
    // A slider's move is confirmed without asking, unless something else is still open.
    awaitedTurn = el.getAttribute("aria-busy") !== "true" || awaitedTurn ? turn : null;
    setAria(el, { busy: true });
    if (isStale) markStale(true);
    [question, calmAnswers] = [null, 0];
    clearTimeout(asking);
    asking = setTimeout(ask, awaitedTurn ? 300 : 100);
  }
  function caughtUp() {
    clearTimeout(asking);
    endSilence();
    question = movedSlider = null;
    setAria(el, { busy: false });
    markStale(false);
  }
  function heard(message) {
    endSilence();
    gone = "";
    wasUnreachable = false;
    say(false);
    if (message?.type !== "pong" || message.id !== question) {
      if (question) silence = setTimeout(missed, ASK_AGAIN_AFTER); // the kernel is alive, but the ping may still be lost
      return;
    }
    question = null;
    markStale(message.stale);
    // Twice, because a control holds its next value back until the kernel has finished with the last.
    calmAnswers = message.working ? 0 : calmAnswers + 1;
    if (calmAnswers === 2) caughtUp();
    else asking = setTimeout(ask, message.working ? 100 : 0);
  }
  model.on("msg:custom change:content change:progress", heard);
  model.on("change:content", () => markStale(false));
  model.on("change:turn", () => model.get("turn") === awaitedTurn && caughtUp());
  const events = new AbortController();
  function acted({ type, target, detail }) {
    if (!el.closest(".aba-view")?.contains(target)) return;
    const slider = target.closest(".aba-slider");
    if (slider && type !== "aba-turn") return;
    movedSlider = slider; // only while it is the last thing done, or its repeat could undo a Reset
    if (slider) expectChange(true, detail);
    else expectChange(type === "change" || Boolean(target.closest(".widget-button")));
  }
  for (const type of ["aba-turn", "click", "keydown", "change"]) {
    document.addEventListener(type, acted, { capture: true, signal: events.signal });
  }

  async function poll() {
    const answer = await askAfterKernel();
    // One failed request may be a hiccup of the network.
    gone = answer.gone === "server" && !wasUnreachable ? "" : answer.gone;
    wasUnreachable = answer.gone === "server";
    say();
  }
  const polling = isVoila && pageConfig().kernelId && setInterval(poll, POLL_EVERY);

  function stopWatching() {
    events.abort();
    clearInterval(polling);
    clearTimeout(asking);
    clearTimeout(silence);
  }
  return { send, expectChange, stopWatching };
}
