// Shows a Board: its headline, prose and panels. Captions and headlines are set as text, never as HTML.
/* global download, element, fill, keepAnswer, makeBench, makePanel, makePlayer, setAria, setText, showRemarks, takeOverFromStill, watchKernel */

const CROWD = 4; // this many panels get less height each on a phone

function render({ model, el }) {
  el.classList.add("aba-board");
  if (!takeOverFromStill(model, el)) return;
  const { send, expectChange, stopWatching } = watchKernel(model, el);
  const events = new AbortController();
  const { signal } = events;
  const progress = element("progress", "aba-progress", el);
  const error = element("div", "aba-error", el);
  const answers = element("div", "aba-offers", el);
  const top = element("div", "aba-top", el);
  const headline = element("div", "aba-headline", top);
  const lead = element("div", "aba-card aba-lead", el);
  const statement = element("div", "", lead);
  const answer = element("p", "aba-statement", statement);
  const reason = element("p", "aba-why", statement);
  const leadParts = [element("span", "", answer), element("strong", "", answer), element("span", "", reason), element("b", "", reason), element("p", "aba-basis", statement)];
  const above = element("div", "aba-prose aba-above", el);
  const remarks = element("div", "aba-remarks", el);
  const offers = element("div", "aba-offers", el);
  const grid = element("div", "aba-grid", el);
  const below = element("div", "aba-prose aba-below", el);
  setAria(error, { role: "alert" });
  for (const part of [headline, statement]) setAria(part, { role: "status" });
  headline.tabIndex = -1; // it takes the focus from the button of a question that has been answered
  setAria(progress, { label: "Working" });

  const requests = new Map();
  function request(message) {
    const id = Math.random();
    send({ ...message, id });
    return new Promise((answer) => requests.set(id, answer));
  }
  model.on("msg:custom", (message) => {
    if (message.type === "tell") panels.find(({ name }) => name === message.name).tell(message.text);
    if (message.type === "done") keepAnswer(message.name, { given: message.outcome, is_told: true });
    requests.get(message.id)?.(message);
    requests.delete(message.id);
  });
  function use(message) {
    send(message);
    expectChange(true);
  }

  function saveButton(parent, label, name, format) {
    const button = element("button", "aba-button", parent, label);
    button.onclick = async () => {
      setAria(button, { busy: true });
      const file = await request({ type: "save", name, format });
      setAria(button, { busy: false });
      if (file.name) download(file.name, file.data);
    };
    return button;
  }

  // The panels are repainted at once; the kernel then lays their plots out for the size that they have.
  let resizing;
  let laidOut = "";
  function layOut() {
    const sizes = Object.fromEntries(panels.map(({ name, measure }) => [name, measure()]).filter(([, size]) => size));
    const message = { type: "layout", sizes, others: panels.filter((p) => p.wantsOther()).map((p) => p.name) };
    if (!Object.keys(sizes).length || laidOut === JSON.stringify(message)) return;
    laidOut = JSON.stringify(message);
    clearTimeout(resizing);
    resizing = setTimeout(() => send(message), 60);
    expectChange();
  }
  // A panel may hold the headline, but gives it up while any is enlarged.
  function placeHeadline(isEnlarged) {
    const holder = !isEnlarged && panels[slots.findIndex(({ hasHeadline }) => hasHeadline)];
    if (holder) holder.picture.before(headline);
    else top.append(headline);
  }
  // The kernel is told, since it draws a panel's detail only while that is in sight.
  function enlarge(chosen) {
    model.set("enlarged", chosen);
    model.save_changes();
    expectChange();
  }
  // A panel is enlarged together with its detail, and a lesson's task as a whole.
  function showEnlarged() {
    const [chosen, view] = [model.get("enlarged"), el.closest(".aba-view")];
    const isWhole = Boolean(chosen && view?.matches(".aba-task"));
    const detail = slots.find(({ detailOf }) => chosen && detailOf === chosen)?.name;
    if (!isWhole && slots.some(({ name, hasBench }) => name === chosen && !hasBench)) player?.rest(); // its buttons go out of sight
    placeHeadline(Boolean(chosen));
    view?.classList.toggle("aba-projected", Boolean(chosen));
    const leaving = grid.querySelector(".aba-back:focus") && grid.querySelector(".aba-chosen .aba-more");
    for (const { name, figure, setEnlarged } of panels) {
      setEnlarged(isWhole || [chosen, detail].includes(name), name === (detail ?? chosen));
      figure.classList.toggle("aba-chosen", name === chosen);
    }
    for (const holder of [grid, stage, el.closest("[cell-index]")]) {
      holder?.classList.toggle("aba-has-enlarged", Boolean(chosen && holder.querySelector(".aba-enlarged")));
    }
    grid.classList.toggle("aba-has-detail", Boolean(grid.querySelector(".aba-detail.aba-enlarged")));
    leaving?.focus({ preventScroll: true });
    (isWhole ? view : grid.querySelector(".aba-chosen"))?.scrollIntoView({ block: isWhole ? "center" : "nearest" });
    layOut();
  }
  // The focus may be on any of the view's controls, or on nothing at all.
  function endEnlargement(event) {
    const view = el.closest(".aba-dashboard") ?? el.closest(".aba-view");
    const isOurs = event.target === document.body || view?.contains(event.target);
    if (event.key !== "Escape" || event.defaultPrevented || !isOurs || !model.get("enlarged")) return;
    event.preventDefault();
    enlarge("");
  }
  const slots = model.get("slots");
  let stage, bench, player;
  const panels = slots.map((slot) => {
    let parent = grid;
    if (slot.hasBench) {
      parent = stage = element("div", "aba-stage", grid);
      parent.style.setProperty("--share", slot.share);
      bench = makeBench(parent);
      player = makePlayer(bench, () => request({ type: "film" }), showShot);
    }
    const panel = makePanel(slot, parent, { saveButton, request, use, enlarge, layOut });
    if (slot.hasBench) for (const type of ["pointerdown", "focusin"]) panel.picture.addEventListener(type, player.rest);
    return panel;
  });
  placeHeadline(false);
  grid.classList.toggle("aba-crowded", grid.querySelectorAll(":scope > figure").length >= CROWD);
  const fold = element("button", "", element("div", "aba-more-figures", grid));
  fold.onclick = () => {
    model.set("is_unfolded", !model.get("is_unfolded"));
    model.save_changes();
  };

  function showLead([words, value, why, isBad, verdict, isSound, basis] = []) {
    lead.hidden = !words;
    lead.classList.toggle("aba-bad", Boolean(isBad));
    lead.classList.toggle("aba-unsound", !isSound);
    [words && `${words} `, value, why, verdict && ` ${verdict}`, basis].forEach((text, part) => setText(leadParts[part], text));
    if (words && offers.parentNode !== lead) lead.append(offers);
  }
  function showFold({ fold: title, folded = [], below: prose }) {
    fold.parentNode.hidden = !title;
    if (title && below.parentNode === el) fold.after(below);
    if (fold.getAttribute("aria-expanded") === "false" && prose) requestAnimationFrame(() => fold.scrollIntoView({ block: "center" }));
    setAria(fold, { expanded: Boolean(prose) });
    setText(fold, title);
    for (const { name, figure } of panels) figure.classList.toggle("aba-folded", folded.includes(name));
  }

  function showHeadline(items) {
    fill(headline, items.length, (count) => (headline.innerHTML = "<div><span></span><strong></strong></div>".repeat(count)));
    items.forEach((texts, i) => texts.forEach((text, part) => setText(headline.children[i].children[part], text)));
  }
  let played = [];
  function showShot(shot) {
    const { headline: items = [], bench: state } = shot ?? model.get("content");
    el.classList.toggle("aba-playing", Boolean(shot));
    setAria(headline, { busy: Boolean(shot) }); // a screen reader waits for the end
    if (shot) played = panels.filter(({ name }) => name in shot.panels);
    for (const panel of played) panel.showShot(...(shot?.panels[panel.name] ?? []));
    showHeadline(items);
    if (state) bench.show(state);
  }
  // A slider takes over as it moves, and not only when the kernel has answered.
  const takeOver = ({ target }) => el.closest(".aba-view")?.contains(target) && player?.rest();
  document.addEventListener("aba-turn", takeOver, { signal });

  let painted = 0;
  let job;
  function paint() {
    const content = model.get("content");
    const pictures = content.pictures ?? {};
    grid.hidden = !Object.keys(pictures).length;
    for (const { name, show } of panels) show(pictures[name], model.get(`frame_${name}`), content.hints?.[name], content.briefs?.[name]);
    stage?.classList.toggle("aba-empty", Boolean(stage.querySelector("[inert]")));
    el.classList.toggle("aba-biased", Object.values(content.briefs ?? {}).some(([, , isBad]) => isBad));
    setText(error, model.get("error"));
    showHeadline(content.headline ?? []);
    showLead(content.lead ?? []);
    showFold(content);
    if (content.bench) bench.show(content.bench);
    player?.renew(job === content.job);
    job = content.job;
    fill(above, content.above ?? "", (html) => (above.innerHTML = html));
    showRemarks(remarks, content.remarks ?? [], (name) => use({ type: "answer", name }));
    fill(below, content.below ?? "", (html) => (below.innerHTML = html));
    fill(offers, content.offers ?? [], (names) => names.forEach((name) => saveButton(offers, name, name, "")));
    if (!content.answers && answers.contains(document.activeElement)) headline.focus({ preventScroll: true });
    fill(answers, content.answers ?? [], (names) => {
      for (const name of names) element("button", "aba-button", answers, name).onclick = () => use({ type: "answer", name });
    });
    el.dataset.painted = ++painted;
  }

  function showProgress() {
    progress.hidden = model.get("progress") === null;
    progress.value = model.get("progress") ?? 0;
  }

  const resized = new ResizeObserver(layOut);
  for (const { picture } of panels) resized.observe(picture);
  // JupyterLab hides its page for the moment in which it changes the theme.
  const themed = new MutationObserver(() => requestAnimationFrame(layOut));
  themed.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  addEventListener("resize", layOut, { signal });
  document.addEventListener("keydown", endEnlargement, { signal });
  for (const query of ["(forced-colors: active)", "(prefers-color-scheme: dark)"]) {
    matchMedia(query).addEventListener("change", layOut, { signal });
  }
  // A window that moves to a denser screen keeps its size, so only a media query tells of it.
  function watchDensity() {
    const density = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    for (const listener of [layOut, watchDensity]) density.addEventListener("change", listener, { signal, once: true });
  }
  watchDensity();

  for (const trait of ["content", "error", ...panels.map(({ name }) => `frame_${name}`)]) model.on(`change:${trait}`, paint);
  model.on("change:progress", showProgress);
  model.on("change:enlarged", showEnlarged);
  paint();
  showProgress();
  if (model.get("enlarged")) showEnlarged();
  send({ type: "ready" });
  expectChange();
  return () => {
    resized.disconnect();
    themed.disconnect();
    events.abort();
    player?.rest();
    stopWatching();
  };
}

export default { render };
