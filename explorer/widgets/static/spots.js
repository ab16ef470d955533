// Lets the visitor point at, click and drag the spots of a plot, by mouse, touch or keyboard.
// The kernel lists them only when they are wanted, which keeps a slider's messages small.
/* global element, setAria, setText */
/* exported workSpots */

const REACH = 16; // pixels from a spot that still count as on it
const HOLD = 500; // milliseconds; a longer touch only reads a spot
const HOW_TO = "Arrow keys go from point to point; Enter clicks one, and Shift with Up or Down drags it.";

function workSpots({ canvas, picture, layoutSize, ask, use }) {
  const ring = element("div", "aba-ring", picture);
  const tip = element("div", "aba-tip", picture);
  setAria(tip, { role: "status" });
  setAria(canvas, { role: "application", label: `${canvas.getAttribute("aria-label")}. ${HOW_TO}` });
  canvas.tabIndex = 0;

  let known = { spots: [] };
  let fetching = null;
  let pointer = null; // where it is, while it is over the plot
  let current = null;
  let grip = null;
  const listed = () => (fetching ??= ask().then((answer) => (known = answer)));

  function place(spot) {
    const [width, height] = layoutSize();
    return [(spot.x * canvas.clientWidth) / width, (spot.y * canvas.clientHeight) / height];
  }
  function distance(spot, [x, y]) {
    const [left, top] = place(spot);
    return Math.hypot(spot.isRow ? 0 : left - x, top - y);
  }
  const nearest = (spots, point) => spots.reduce((a, b) => (!a || distance(b, point) < distance(a, point) ? b : a), null);
  function under(point) {
    const spot = nearest(known.spots, point);
    return spot && distance(spot, point) <= REACH ? spot : null;
  }
  function locate({ clientX, clientY }) {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  function show(spot, text = spot?.text ?? "") {
    current = spot;
    ring.hidden = !spot;
    setText(tip, text);
    canvas.style.cursor = spot?.value != null ? "ns-resize" : spot?.key != null ? "pointer" : "";
    if (!spot) return;
    const [x, y] = place(spot);
    Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
    const left = Math.max(0, Math.min(x - tip.offsetWidth / 2, canvas.clientWidth - tip.offsetWidth));
    Object.assign(tip.style, { left: `${left}px`, top: `${y > tip.offsetHeight + 16 ? y - tip.offsetHeight - 14 : y + 16}px` });
  }
  show(null);

  // A drag keeps the scale that it began with, and has one value on its way at a time.
  function drag(held) {
    if (held.isSending || held.value === held.sent) return;
    [held.isSending, held.sent] = [true, held.value];
    use(held.spot.key, held.value);
    ask().then(() => {
      held.isSending = false;
      drag(held);
    });
  }
  const worth = (pixels) => (pixels * known.perPixel * layoutSize()[1]) / canvas.clientHeight;

  // Events wait their turn behind the list of spots.
  let queue = Promise.resolve();
  function on(type, handle, atOnce = () => {}) {
    canvas.addEventListener(type, (event) => {
      atOnce(event);
      const point = locate(event);
      queue = queue.then(() => grip || listed()).then(() => handle(event, point));
    });
  }
  on(
    "pointerdown",
    (event, point) => {
      show(under(point));
      if (current?.key != null && !event.button) grip = { spot: current, start: point[1], time: event.timeStamp, perPixel: worth(1) };
    },
    (event) => canvas.setPointerCapture(event.pointerId),
  );
  on("pointermove", (event, point) => {
    if (!grip) return show(under((pointer = point)));
    grip.hasMoved ||= Math.abs(point[1] - grip.start) > 5;
    if (!grip.hasMoved || grip.spot.value == null) return;
    grip.value = grip.spot.value + (grip.start - point[1]) * grip.perPixel;
    drag(grip);
  });
  on("pointerup", (event) => {
    const isHeld = event.pointerType === "touch" && event.timeStamp - grip?.time > HOLD;
    if (grip && !grip.hasMoved && !isHeld) use(grip.spot.key, null);
    if (grip?.hasMoved) pointer = null;
    grip = null;
  });
  on("pointercancel", () => (grip = null));
  on("pointerleave", (event) => {
    pointer = null;
    if (event.pointerType !== "touch") show(null);
  });
  canvas.addEventListener("blur", () => show(null));
  // A finger on a spot drags it; anywhere else it scrolls the page.
  canvas.addEventListener("touchstart", (event) => under(locate(event.touches[0]))?.value != null && event.preventDefault(), { passive: false });

  const KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Home", "End", "Enter", " "];
  on(
    "keydown",
    ({ key, shiftKey }) => {
      const spots = known.spots;
      if (!KEYS.includes(key) || !spots.length) return;
      pointer = null;
      if (!current || key === "Home") return show(spots[0]);
      if (key === "End") return show(spots.at(-1));
      if (key === "Enter" || key === " ") return current.key != null && use(current.key, null);
      const sign = key === "ArrowRight" || key === "ArrowDown" ? 1 : -1;
      const isUpright = key === "ArrowUp" || key === "ArrowDown";
      if (isUpright && shiftKey && current.value != null) {
        use(current.key, current.value - sign * worth(canvas.clientHeight / 20));
        fetching = null;
        return listed().then(() => show(same(current)));
      }
      const beyond = spots.filter((s) => (isUpright ? s.x === current.x && sign * (s.y - current.y) > 0 : sign * (s.x - current.x) > 0));
      const column = Math.min(...beyond.map((s) => Math.abs(s.x - current.x)));
      show(nearest(beyond.filter((s) => Math.abs(s.x - current.x) === column), place(current)) ?? current);
    },
    (event) => {
      if (!KEYS.includes(event.key)) return;
      event.preventDefault();
      event.stopPropagation();
    },
  );

  function same(spot) {
    const twin = spot.key != null && known.spots.find(({ key }) => String(key) === String(spot.key));
    return twin || nearest(known.spots, place(spot));
  }
  let prefetch;
  function repainted() {
    fetching = null;
    clearTimeout(prefetch);
    if (current || pointer) listed().then(() => show(pointer && !grip ? under(pointer) : current && same(current)));
    // A touch has to be claimed at once, with no time to ask.
    else if (navigator.maxTouchPoints) prefetch = setTimeout(listed, 200);
  }
  return { repainted, tell: (text) => show(current, text) };
}
