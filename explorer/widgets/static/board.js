// Draws a Board. Captions and headlines are set as text, never as HTML. Is loaded together with watch.js.

function element(tag, className, parent, text = "") {
  const node = Object.assign(document.createElement(tag), { className, textContent: text });
  parent.append(node);
  return node;
}

function blob(base64) {
  return new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
}

function download(name, data) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(blob(data));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function render({ model, el }) {
  el.classList.add("aba-board");
  const { send, expectChange, stopWatching } = watchKernel(model, el);
  const progress = element("progress", "aba-progress", el);
  const error = element("div", "aba-error", el);
  const answers = element("div", "aba-offers", el);
  const headline = element("div", "aba-headline", el);
  const above = element("div", "aba-prose aba-above", el);
  const offers = element("div", "aba-offers", el);
  const grid = element("div", "aba-grid", el);
  const below = element("div", "aba-prose aba-below", el);
  error.role = "alert";
  progress.ariaLabel = "Working";

  const requests = new Map();
  function saveButton(parent, label, name, format) {
    const button = element("button", "aba-save", parent, label);
    button.onclick = () => {
      const id = Math.random();
      requests.set(id, button);
      button.ariaBusy = "true";
      send({ type: "save", id, name, format });
    };
    return button;
  }
  model.on("msg:custom", (message) => {
    if (!requests.has(message.id)) return;
    requests.get(message.id).ariaBusy = "false";
    requests.delete(message.id);
    if (message.name) download(message.name, message.data);
  });

  const panels = model.get("slots").map(({ name, title, size: [width, height], table }) => {
    const figure = element("figure", width > 800 ? "aba-panel aba-wide" : "aba-panel", grid);
    figure.dataset.panel = name;
    const head = element("div", "aba-panel-head", figure);
    element("h3", "", head, title);
    for (const format of table ? ["png", "svg", "csv"] : ["png", "svg"]) {
      saveButton(head, format.toUpperCase(), name, format).title = `Save “${title}” as ${format.toUpperCase()}`;
    }
    const canvas = Object.assign(element("canvas", "", element("div", "aba-picture", figure)), { width, height });
    Object.assign(canvas, { role: "img", ariaLabel: title });
    canvas.style.aspectRatio = `${width} / ${height}`;
    return { name, figure, canvas, caption: element("figcaption", "", figure) };
  });

  function fill(node, value, build) {
    const key = JSON.stringify(value);
    if (node.shown === key) return;
    node.shown = key;
    node.replaceChildren();
    build(value);
  }

  // Every picture is decoded before any is painted, so a page never mixes two settings or shows a blank.
  let newest = 0;
  let painted = 0;
  async function paint() {
    const turn = ++newest;
    el.dataset.received = turn;
    const content = model.get("content");
    const message = model.get("error");
    const pictures = content.pictures ?? {};
    const bitmaps = await Promise.all(
      panels.map(({ name }) => pictures[name] && createImageBitmap(blob(pictures[name].png))),
    );
    if (turn > painted) {
      painted = turn;
      panels.forEach(({ name, figure, canvas, caption }, i) => {
        figure.inert = !bitmaps[i];
        caption.textContent = pictures[name]?.caption ?? "";
        if (!bitmaps[i]) return;
        const { width, height } = bitmaps[i];
        if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
        canvas.getContext("2d").drawImage(bitmaps[i], 0, 0);
        canvas.dataset.stamp = pictures[name].stamp;
      });
      grid.hidden = !Object.keys(pictures).length;
      error.textContent = message;
      fill(headline, content.headline ?? [], (items) => {
        for (const [label, value] of items) {
          const item = element("div", "", headline);
          element("span", "", item, label);
          element("strong", "", item, value);
        }
      });
      fill(above, content.above ?? "", (html) => (above.innerHTML = html));
      fill(below, content.below ?? "", (html) => (below.innerHTML = html));
      fill(offers, content.offers ?? [], (names) => names.forEach((name) => saveButton(offers, name, name, "")));
      fill(answers, content.answers ?? [], (names) => {
        for (const name of names) {
          element("button", "aba-save", answers, name).onclick = () => send({ type: "answer", name });
        }
      });
      el.dataset.painted = turn;
    }
    bitmaps.forEach((bitmap) => bitmap?.close());
  }

  function showProgress() {
    progress.hidden = model.get("progress") === null;
    progress.value = model.get("progress") ?? 0;
  }

  // The kernel draws at the screen's own resolution, so nothing is ever stretched.
  let resizing;
  const observer = new ResizeObserver(() => {
    clearTimeout(resizing);
    resizing = setTimeout(() => {
      const widths = panels.map(({ name, canvas }) => [name, canvas.getBoundingClientRect().width * devicePixelRatio]);
      const pixels = Object.fromEntries(widths.filter(([, w]) => w).map(([name, w]) => [name, Math.round(w)]));
      send({ type: "resize", pixels });
    }, 100);
    expectChange();
  });
  observer.observe(grid);

  // ipywidgets leaves its slider handles nameless for screen readers.
  setTimeout(() => {
    for (const slider of el.closest(".aba-view")?.querySelectorAll(".widget-slider") ?? []) {
      slider.querySelector(".noUi-handle")?.setAttribute("aria-label", slider.querySelector("label").textContent);
    }
  }, 1000);

  model.on("change:content change:error", paint);
  model.on("change:progress", showProgress);
  paint();
  showProgress();
  send({ type: "ready" });
  expectChange();
  return () => {
    observer.disconnect();
    stopWatching();
  };
}

export default { render };
