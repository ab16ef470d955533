// One figure of a board: its title, buttons, picture and caption.
/* global element, paintSteps, setAria, setText, workSpots */
/* exported makePanel */

const PLOT_TEXT = 12; // pixels. A plot is scaled so that its text is the size of the text around it.

// Light text means a dark page, whether a theme or the reader's forced colours made it so.
function isLight(colour) {
  const [red, green, blue] = colour.match(/[\d.]+/g).map(Number);
  return 0.3 * red + 0.6 * green + 0.1 * blue > 128;
}

// One quiet button, which offers to enlarge the panel and to save it.
function makeMenu(head, { name, title, table }, saveButton, enlarge) {
  const menu = element("div", "aba-menu", head);
  const opener = Object.assign(element("button", "aba-more", menu, "···"), { title: "Enlarge or save" });
  setAria(opener, { label: `Enlarge or save “${title}”` });
  const items = element("div", "aba-items", menu);
  function show(isOpen) {
    setAria(opener, { expanded: isOpen });
    items.hidden = !isOpen;
  }
  function close() {
    opener.focus({ preventScroll: true });
    show(false);
  }
  element("button", "aba-enlarge", items, "Enlarge").onclick = () => enlarge(name);
  const labels = { png: "Save as PNG", svg: "Save as SVG", ...(table && { csv: "Save the numbers as CSV" }) };
  for (const [format, label] of Object.entries(labels)) saveButton(items, label, name, format).className = "";
  items.addEventListener("click", close);
  opener.onclick = () => {
    opener.focus(); // Safari does not do that by itself
    show(items.hidden);
  };
  items.onmousedown = (event) => event.preventDefault(); // or losing the focus would close the menu under the click
  menu.addEventListener("focusout", ({ relatedTarget }) => menu.contains(relatedTarget) || show(false));
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || items.hidden) return;
    event.preventDefault();
    close();
  });
  show(false);
}

function makePanel(slot, parent, { saveButton, request, use, enlarge, layOut }) {
  const { name, title } = slot;
  const figure = element("figure", `aba-card aba-panel ${slot.classes}`, parent);
  figure.classList.toggle("aba-detail", Boolean(slot.detailOf));
  figure.dataset.panel = name;
  setAria(figure, { label: title }); // or it would go by its caption, even while that is held back
  figure.style.cssText = `--share: ${slot.share}; --height: ${slot.height / PLOT_TEXT}em`;
  const head = element("div", "aba-panel-head", figure);
  element("h2", "", head, title);
  const otherLabel = slot.other && element("label", "aba-other", head);
  const other = otherLabel && Object.assign(element("input", "", otherLabel), { type: "checkbox", onchange: layOut });
  otherLabel?.append(slot.other);
  const back = Object.assign(element("button", "aba-button aba-back", head, "Back"), { hidden: true });
  back.onclick = () => enlarge("");
  makeMenu(head, slot, saveButton, enlarge);
  function setEnlarged(enlarged, hasBack) {
    figure.classList.toggle("aba-enlarged", enlarged);
    back.hidden = !hasBack;
    if (other && !enlarged) other.checked = false;
  }

  const picture = element("div", "aba-picture", figure);
  const canvas = setAria(element("canvas", "", picture), { role: "img", label: title });
  const caption = element("figcaption", "", figure);
  const verdict = element("b", "aba-verdict", caption);
  const [brief, account, soFar] = ["brief", "account", "so-far"].map((part) => element("span", `aba-${part}`, caption));
  const still = document.createElement("canvas");
  let shown = {};
  let look = null;
  let count = 0;
  const spots =
    slot.spots &&
    workSpots({
      canvas,
      picture,
      layoutSize: () => shown.size,
      ask: () => request({ type: "spots", name }),
      use: (key, value) => use({ type: "spot", name, key, value }),
    });

  function paint(isNewFrame, moving = shown.moving) {
    if (!look || !shown.moving) return;
    const options = { ...look, size: shown.size };
    if (isNewFrame) {
      still.getContext("2d").clearRect(0, 0, still.width, still.height);
      paintSteps(still.getContext("2d"), JSON.parse(shown.frame), options);
    }
    const context = canvas.getContext("2d");
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.drawImage(still, 0, 0);
    paintSteps(context, JSON.parse(moving), options);
    canvas.dataset.stamp = ++count;
  }

  function show(drawing, frame, hint, [text, judgement] = []) {
    figure.toggleAttribute("inert", !drawing);
    figure.classList.toggle("aba-has-brief", Boolean(text));
    figure.classList.toggle("aba-has-verdict", Boolean(judgement));
    setText(verdict, judgement && `${judgement} `);
    setText(brief, text && `${text} `);
    setText(account, drawing ? [drawing.caption, hint].filter(Boolean).join(" ") : "");
    if (drawing?.height) figure.style.setProperty("--height", `${drawing.height / PLOT_TEXT}em`);
    if (!drawing || (drawing.moving === shown.moving && frame === shown.frame)) return;
    const isNewFrame = frame !== shown.frame;
    shown = { ...drawing, frame };
    paint(isNewFrame);
    if (spots) spots.repainted();
  }

  // Repaints sharply for the size, screen and theme of the moment, and returns the size to lay the plot out for.
  function measure() {
    const [width, height] = [picture.clientWidth, picture.clientHeight];
    if (!width || !height) return null;
    const { fontSize, fontFamily, color } = getComputedStyle(picture);
    const scale = parseFloat(fontSize) / PLOT_TEXT;
    const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    const now = { zoom: scale * devicePixelRatio, font: fontFamily, dark: isLight(color), ...pixels };
    if (JSON.stringify(now) !== JSON.stringify(look)) {
      look = now;
      for (const layer of [canvas, still]) Object.assign(layer, pixels);
      paint(true);
    }
    return [Math.round(width / scale), Math.round(height / scale)];
  }

  // A film's shot takes the place of what moves and of the caption, until this is called without one.
  function showShot(moving, text) {
    figure.classList.toggle("aba-played", Boolean(moving));
    setText(soFar, text);
    paint(false, moving);
  }

  return { name, figure, picture, show, showShot, measure, setEnlarged, tell: (text) => spots.tell(text), wantsOther: () => Boolean(other?.checked) };
}
