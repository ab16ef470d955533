// Says so when the kernel has gone, since the pictures would otherwise just stop following the controls.

function watchKernel(model, el) {
  const isVoila = Boolean(document.body.dataset.voila);
  const banner = Object.assign(document.createElement("div"), { className: "aba-lost", role: "alert" });
  el.prepend(banner);
  function say(lost) {
    const remedy = isVoila ? "Reload the page to go on." : "If it is not just busy, run the notebook again.";
    banner.textContent = lost ? `The Python kernel behind this page has stopped or is not answering. ${remedy}` : "";
  }

  function send(message) {
    try {
      model.send(message);
    } catch {
      say(true); // the connection is already known to be closed
    }
  }

  // Ask only after the visitor has done something: a steady heartbeat would keep abandoned kernels alive.
  let waiting = null;
  function heard() {
    clearTimeout(waiting);
    waiting = null;
    say(false);
  }
  function acted(event) {
    if (waiting || !el.closest(".aba-dashboard, .aba-view")?.contains(event.target)) return;
    waiting = setTimeout(() => {
      waiting = setTimeout(() => say(true), 5000);
      send({ type: "ping" });
    }, 1000);
  }
  model.on("msg:custom change:content change:progress", heard);
  const events = new AbortController();
  for (const type of ["pointerdown", "keydown", "input"]) {
    document.addEventListener(type, acted, { capture: true, signal: events.signal });
  }

  // The server can be asked without waking the kernel.
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  let wasGone = false;
  async function poll() {
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}?no_track_activity=1`).catch(() => null);
    if (wasGone || !reply?.ok) say((wasGone = !reply?.ok));
  }
  const polling = isVoila && kernelId && setInterval(poll, 5000);

  function stopWatching() {
    events.abort();
    clearInterval(polling);
    clearTimeout(waiting);
  }
  return { send, stopWatching };
}
