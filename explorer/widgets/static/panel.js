// One figure of a board: its title, buttons, picture and caption.
/* global element, paintSteps, setText, workSpots */
/* exported makePanel */

const PLOT_TEXT = 12; // pixels. A plot is scaled so that its text is the size of the text around it.

// One button, which offers the formats.
function makeSaveMenu(head, { name, title, table }, saveButton) {
  const menu = element("div", "aba-save-menu", head);
  const opener = Object.assign(element("button", "aba-save", menu, "Save"), { ariaLabel: `Save “${title}”` });
  const formats = element("div", "aba-formats", menu);
  function show(isOpen) {
    opener.ariaExpanded = isOpen;
    formats.hidden = !isOpen;
  }
  function close() {
    opener.focus({ preventScroll: true });
    show(false);
  }
  const labels = { png: "Picture (PNG)", svg: "Drawing (SVG)", ...(table && { csv: "Numbers (CSV)" }) };
  for (const [format, label] of Object.entries(labels)) saveButton(formats, label, name, format).addEventListener("click", close);
  opener.onclick = () => {
    opener.focus(); // Safari does not do that by itself
    show(formats.hidden);
  };
  formats.onmousedown = (event) => event.preventDefault(); // or losing the focus would close the menu under the click
  menu.addEventListener("focusout", ({ relatedTarget }) => menu.contains(relatedTarget) || show(false));
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || formats.hidden) return;
    event.preventDefault();
    close();
  });
  show(false);
}

function makePanel(slot, grid, { saveButton, request, use, enlarge, layOut }) {
  const { name, title } = slot;
  const figure = element("figure", "aba-panel", grid);
  figure.dataset.panel = name;
  figure.style.cssText = `--share: ${slot.share}; --height: ${slot.height / PLOT_TEXT}em`;
  const head = element("div", "aba-panel-head", figure);
  element("h3", "", head, title);
  const otherLabel = slot.other && element("label", "aba-other", head);
  const other = otherLabel && Object.assign(element("input", "", otherLabel), { type: "checkbox", onchange: layOut });
  otherLabel?.append(slot.other);
  makeSaveMenu(head, slot, saveButton);
  const enlarger = element("button", "aba-save", head);
  const isEnlarged = () => figure.classList.contains("aba-enlarged");
  enlarger.onclick = () => enlarge(isEnlarged() ? null : name);
  function setEnlarged(enlarged) {
    figure.classList.toggle("aba-enlarged", enlarged);
    enlarger.textContent = enlarged ? "Back to all" : "Enlarge";
    enlarger.ariaLabel = enlarged ? "Back to all panels" : `Enlarge “${title}”`;
    if (enlarged) figure.scrollIntoView({ block: "nearest" });
    if (other && !enlarged) other.checked = false;
  }
  setEnlarged(false);

  const picture = element("div", "aba-picture", figure);
  const canvas = Object.assign(element("canvas", "", picture), { role: "img", ariaLabel: title });
  const caption = element("figcaption", "", figure);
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

  function paint(isNewFrame) {
    if (!look || !shown.moving) return;
    const options = { ...look, size: shown.size };
    if (isNewFrame) {
      still.getContext("2d").clearRect(0, 0, still.width, still.height);
      paintSteps(still.getContext("2d"), JSON.parse(shown.frame), options);
    }
    const context = canvas.getContext("2d");
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.drawImage(still, 0, 0);
    paintSteps(context, JSON.parse(shown.moving), options);
    canvas.dataset.stamp = ++count;
  }

  function show(drawing, frame, hint) {
    figure.toggleAttribute("inert", !drawing);
    setText(caption, drawing ? [drawing.caption, hint].filter(Boolean).join(" ") : "");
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
    const { fontSize, fontFamily } = getComputedStyle(picture);
    const scale = parseFloat(fontSize) / PLOT_TEXT;
    const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    const now = { zoom: scale * devicePixelRatio, font: fontFamily, dark: document.body.dataset.jpThemeLight === "false", ...pixels };
    if (JSON.stringify(now) !== JSON.stringify(look)) {
      look = now;
      for (const layer of [canvas, still]) Object.assign(layer, pixels);
      paint(true);
    }
    return [Math.round(width / scale), Math.round(height / scale)];
  }

  return { name, picture, show, measure, setEnlarged, tell: (text) => spots.tell(text), wantsOther: () => Boolean(other?.checked) };
}
