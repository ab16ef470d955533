// Marks a board as busy, and its results as stale, until the kernel has caught up with it. Says so if the kernel has gone.
/* global askAfterKernel, pageConfig */
/* exported watchKernel */

const POLL_EVERY = 5000; // milliseconds
const LOSSES = {
  busy: "The Python kernel behind this page has stopped or is not answering. If it is not just busy, run the notebook again.",
  kernel: "The Python kernel behind this page has stopped or is not answering. Reload the page to go on.",
  server:
    "The server behind this page has stopped or cannot be reached, and reloading will not bring it back. " +
    "On Binder, which ends a visit after ten idle minutes, open the link that you first followed; elsewhere, start the " +
    "server again. Do that in a new tab: your settings stay on this page.",
};

function watchKernel(model, el) {
  const isVoila = Boolean(document.body.dataset.voila);
  const banner = Object.assign(document.createElement("div"), { className: "aba-lost", role: "alert" });
  el.prepend(banner);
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
    const field = Object.assign(document.createElement("input"), { readOnly: true, value: link, ariaLabel: "Your settings" });
    field.onfocus = () => field.select();
    banner.append(" Pasting this into the link box of any new page restores the settings:", field);
  }

  function send(message) {
    try {
      model.send(message);
    } catch {
      say(true); // the connection is already known to be closed
    }
  }

  // Asks the kernel until it has caught up with the visitor. Only after they act: a steady heartbeat would keep
  // abandoned kernels alive.
  let asking, silence, question, calmAnswers, awaitedTurn, fading;
  // The delay keeps a prompt answer from flickering.
  function markStale(isStale) {
    if (isStale) return (fading ??= setTimeout(() => el.classList.add("aba-stale"), 350));
    clearTimeout(fading);
    fading = null;
    el.classList.toggle("aba-stale", false);
  }
  function ask() {
    silence ??= setTimeout(() => say(true), 6000);
    send({ type: "ping", id: (question = Math.random()) });
  }
  function expectChange(isStale = false, turn = null) {
    // A slider's move is confirmed without asking, unless something else is still open.
    awaitedTurn = el.ariaBusy !== "true" || awaitedTurn ? turn : null;
    el.ariaBusy = "true";
    if (isStale) markStale(true);
    [question, calmAnswers] = [null, 0];
    clearTimeout(asking);
    asking = setTimeout(ask, awaitedTurn ? 300 : 100);
  }
  function caughtUp() {
    clearTimeout(asking);
    question = null;
    el.ariaBusy = "false";
    markStale(false);
  }
  function heard(message) {
    clearTimeout(silence);
    silence = null;
    gone = "";
    wasUnreachable = false;
    say(false);
    if (message?.type !== "pong" || message.id !== question) return;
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
    if (type === "aba-turn") expectChange(true, detail);
    else if (!target.closest(".aba-slider")) expectChange(type === "change" || Boolean(target.closest(".widget-button")));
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
