// Draws the experiment: a balance with its display, the two masses, and a gauge of the hidden zero.
/* global element, setAria, setText */
/* exported makeBench */

const BENCH_DRAWING = `
  <rect class="aba-metal" x="0" y="140" width="200" height="4" rx="2"/>
  <rect class="aba-metal" x="95" y="78" width="10" height="16"/>
  <rect class="aba-metal" x="64" y="74" width="72" height="5" rx="2.5"/>
  <path class="aba-housing" d="M57 92h86l9 47.5H48z" stroke-linejoin="round"/>
  <rect class="aba-screen" x="61" y="101" width="78" height="29" rx="4"/>
  <text class="aba-display" x="133" y="122" lengthAdjust="spacingAndGlyphs"></text>
  <g class="aba-mass" fill="var(--state-a)">
    <rect x="-6" y="-44" width="12" height="12" rx="4"/><rect x="-19" y="-36" width="38" height="36" rx="15"/><text y="-11">A</text>
  </g>
  <g class="aba-mass" fill="var(--state-b)">
    <rect x="-6" y="-44" width="12" height="12" rx="2"/><rect x="-18" y="-36" width="36" height="36" rx="2"/><text y="-11">B</text>
  </g>
  <g class="aba-gauge" transform="translate(100 161)">
    <path class="aba-metal" d="M-90 -.5h180v1h-180zM-.5 -5h1v10h-1z"/>
    <rect class="aba-trail" y="-2" height="4"/>
    <path class="aba-needle" d="M0 -2l-5 -9h10z"/>
    <text y="19"></text>
  </g>`;
const ON_PAN = [100, 74];
const ON_TABLE = { A: [22, 140], B: [178, 140] };
const GAUGE_REACH = 90;
const DISPLAY_LETTERS = 6; // more are squeezed

function makeBench(parent) {
  const card = element("section", "aba-card aba-bench", parent);
  element("h2", "", card, "The experiment");
  card.insertAdjacentHTML("beforeend", `<svg viewBox="0 16 200 168" role="img">${BENCH_DRAWING}</svg>`);
  const [drawing, display, a, b, trail, needle, gauge] = card.querySelectorAll("svg, .aba-display, .aba-mass, .aba-trail, .aba-needle, .aba-gauge text");
  const caption = element("p", "", card);
  const transport = element("div", "aba-transport", card);
  const play = element("button", "aba-button aba-primary", transport, "Play");
  const step = Object.assign(element("button", "aba-button", transport, "Step"), { title: "Take one reading" });

  const at = ([x, y]) => `translate(${x}px, ${y}px)`;
  // Puts one mass on the pan and the other on the table, over an arc that takes `duration` milliseconds.
  function load(loaded, duration = 0) {
    for (const [name, mass] of Object.entries({ A: a, B: b })) {
      const [before, after] = [mass.style.transform, at(name === loaded ? ON_PAN : ON_TABLE[name])];
      if (mass.moving) mass.moving.cancel();
      mass.moving = null;
      if (before === after) continue;
      mass.style.transform = after;
      if (!duration) continue;
      const way = [before, at([0.75 * ON_TABLE[name][0] + 0.25 * ON_PAN[0], ON_PAN[1] - 10]), after];
      mass.moving = mass.animate({ transform: way }, { duration, easing: "ease-in-out" });
    }
  }

  function show(state) {
    load(state.mass);
    setText(display, state.display);
    if (state.display.length > DISPLAY_LETTERS) display.setAttribute("textLength", 66);
    else display.removeAttribute("textLength");
    const moved = GAUGE_REACH * Math.max(-1, Math.min(1, state.creep ?? 0));
    trail.setAttribute("x", Math.min(moved, 0));
    trail.setAttribute("width", Math.abs(moved));
    needle.setAttribute("transform", `translate(${moved})`);
    needle.setAttribute("visibility", state.creep === null ? "hidden" : "visible");
    setText(gauge, state.creep === null ? "true zero: a secret" : "true zero");
    const label = state.mass ? `A balance with mass ${state.mass} on its pan. It shows ${state.display}.` : "An empty balance.";
    setAria(drawing, { label });
    setText(caption, state.caption);
  }
  return { play, step, load, show };
}
