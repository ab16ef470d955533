// A small sketch of each lesson's main picture, on a field of 160 by 70 with y downwards.
/* exported drawEmblem */

const places = (count, first = 14, last = 146) => Array.from({ length: count }, (_, i) => first + (i * (last - first)) / (count - 1));
const stateColour = (i) => (i % 2 ? "state-b" : "state-a");
const dot = (x, y, colour, radius = 3) => `<circle cx="${x}" cy="${y}" r="${radius}" fill="var(--${colour})"/>`;
const stroke = (points, colour, width = 1.5, dashes = "") =>
  `<polyline points="${points.join(" ")}" fill="none" stroke="var(--${colour})" stroke-width="${width}" stroke-dasharray="${dashes}"/>`;
const level = (y) => stroke([6, y, 154, y], "plain", 1, "3 3");
const graph = (height, colour, first = 14) => stroke(places(40, first).map((x) => [x, height(x)]), colour);
// A above the zero and B below it.
const readings = (count, zero, signal = 10) => places(count).map((x, i) => dot(x, zero(x) + (i % 2 ? signal : -signal), stateColour(i)));
const climbing = (x) => 56 - 0.27 * x;
const bowl = (x) => 52 - (x - 70) ** 2 / 170;
const falling = (x) => 66 - 900 / (x + 2);
const TOTALS = [35, 35, 42, 29, 48, 22, 54, 14, 35]; // of a running sum that ends where it began

const EMBLEMS = {
  "01": () => [graph(climbing, "plain"), readings(10, climbing)],
  "02": () => [stroke([76, 4, 76, 66], "wash", 54), stroke([58, 30, 95, 20], "ink", 1, "3 2"), stroke([76, 25, 76, 45], "accent", 2.5),
    places(8, 21, 151).map((x, i) => dot(x, climbing(x) + (i % 2 ? 10 : -10), stateColour(i)))],
  "03": () => [level(35), places(8, 16, 126).map((x, i) => stroke([x, TOTALS[i], x, TOTALS[i + 1]], stateColour(i), 9)), dot(144, 35, "accent", 5)],
  "04": () => [graph(falling, "ink"), places(11).map((x) => dot(x, falling(x), "accent"))],
  "05": () => [graph((x) => 46 - 0.07 * x, "bad"), readings(12, bowl, 7)],
  "06": () => [level(49), graph(falling, "accent"), dot(51, 49, "accent", 6)],
  "07": () => [level(46), places(14).map((x, i) => dot(x, i === 9 ? 14 : 46 + 9 * Math.sin(i * i), stateColour(i))),
    '<circle cx="105.4" cy="14" r="8" fill="none" stroke="var(--ink)" stroke-width="1.5"/>'],
  "08": () => [level(35), [30, 41, 34, 26, 44, 16, 38, 32, 42].map((y, i) => stroke([16 + 16 * i, y - 13, 16 + 16 * i, y + 13], y < 22 ? "bad" : "accent", 2.5))],
  paper: () => [0, 1, 2, 3, 4].flatMap((row) => [0, 1, 2].map((k) => dot(41 + 13 * (row + k), 9 + 13 * row, stateColour(row + k), k === 1 ? 5 : 3))),
};

function drawEmblem(parent, file) {
  const shapes = EMBLEMS[file.split(/[-.]/)[0]]();
  parent.insertAdjacentHTML("beforeend", `<svg viewBox="0 0 160 70" aria-hidden="true">${shapes.flat().join("")}</svg>`);
}
