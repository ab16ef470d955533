// Paints what plotting/geometry.py wrote down. It knows shapes and text, and nothing of any plot.
/* exported paintSteps */

// On a dark page greys are turned over, and dark colours lifted.
function forDark(colour) {
  const rgb = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
  const isGrey = Math.max(...rgb) - Math.min(...rgb) < 12;
  const isPale = Math.min(...rgb) > 120;
  const isRed = Math.max(rgb[1], rgb[2]) < 50; // which would otherwise stay too dark to read
  const changed = rgb.map((v) => (isGrey ? 255 - 0.933 * v : isPale ? 0.55 * v : v + (isRed ? 0.5 : 0.3) * (255 - v)));
  return `#${changed.map((v) => Math.round(v).toString(16).padStart(2, "0")).join("")}${colour.slice(7)}`;
}

function summed(steps) {
  const points = [...steps];
  for (let i = 2; i < points.length; i++) points[i] += points[i - 2];
  return points;
}

// `codes` are matplotlib's: 1 moves, 2 draws a line, 3 and 4 are curves, and 9 closes.
function trace(path, points, codes, x, y) {
  for (let i = 0; 2 * i < points.length; i++) {
    const at = (k) => [x(points[2 * (i + k)]), y(points[2 * (i + k) + 1])];
    const code = i ? (codes[i] ?? "2") : "1";
    if (code === "1") path.moveTo(...at(0));
    else if (code === "2") path.lineTo(...at(0));
    else if (code === "3") path.quadraticCurveTo(...at(0), ...at(1)), (i += 1);
    else if (code === "4") path.bezierCurveTo(...at(0), ...at(1), ...at(2)), (i += 2);
    else path.closePath();
  }
}

// Positions stretch to fill the canvas. Text, markers and lines scale by `zoom`, so they never distort.
function paintSteps(context, steps, { size, zoom, font, dark }) {
  const { width, height } = context.canvas;
  const x = (tenths) => (tenths * width) / size[0] / 10;
  const y = (tenths) => (tenths * height) / size[1] / 10;
  const tint = (colour) => (dark ? forDark(colour) : colour);
  // Thin upright and level lines are put on whole pixels.
  const crisp = (to, lineWidth) => (tenths) => Math.round(to(tenths) - lineWidth / 2) + lineWidth / 2;
  const strokeWidth = (style) => (style[2] * zoom < 1.6 ? 1 : style[2] * zoom);

  function finish(path, style) {
    const [face, edge, , dashes, cap] = style;
    if (face) {
      context.fillStyle = tint(face);
      context.fill(path);
    }
    if (edge) {
      Object.assign(context, { strokeStyle: tint(edge), lineWidth: strokeWidth(style), lineCap: cap, lineJoin: "round" });
      context.setLineDash(dashes.map((dash) => dash * zoom));
      context.stroke(path);
    }
  }

  const painters = {
    clip(box) {
      context.restore();
      context.save();
      if (!box) return;
      const region = new Path2D();
      region.rect(x(box[0]), y(box[1]), x(box[2]), y(box[3]));
      context.clip(region);
    },
    path(style, steps, codes) {
      const [path, points] = [new Path2D(), summed(steps)];
      const isSquare = points.every((v, i) => i < 2 || i % 2 || codes[i / 2] === "1" || v === points[i - 2] || points[i + 1] === points[i - 1]);
      trace(path, points, codes, ...(isSquare && style[1] ? [x, y].map((to) => crisp(to, strokeWidth(style))) : [x, y]));
      finish(path, style);
    },
    marks(style, shape, codes, steps) {
      const [path, outline, places] = [new Path2D(), summed(shape), summed(steps)];
      const radius = shape.length === 1 && (shape[0] * zoom) / 10;
      const [left, top] = outline.length === 4 ? [x, y].map((to) => crisp(to, strokeWidth(style))) : [x, y];
      for (let i = 0; i < places.length; i += 2) {
        const [a, b] = [left(places[i]), top(places[i + 1])];
        if (radius === false) trace(path, outline, codes, (v) => a + (v * zoom) / 10, (v) => b + (v * zoom) / 10);
        else path.moveTo(a + radius, b), path.arc(a, b, radius, 0, 2 * Math.PI);
      }
      finish(path, style);
    },
    grid(across, up, colours) {
      const [xs, ys] = [summed(across).filter((_, i) => i % 2 === 0).map(x), summed(up).filter((_, i) => i % 2).map(y)].map((all) => all.map(Math.round));
      colours.forEach((colour, k) => {
        const [i, j] = [k % (xs.length - 1), Math.floor(k / (xs.length - 1))];
        context.fillStyle = colour || "transparent"; // a colour scale means the same on any page
        context.fillRect(xs[i], ys[j], xs[i + 1] - xs[i], ys[j + 1] - ys[j]);
      });
    },
    text(colour, text, place, room, side, fontSize, isBold, angle = 0) {
      const textAlign = { 0: "left", 0.5: "center", 1: "right" }[side];
      Object.assign(context, { fillStyle: tint(colour), font: `${isBold ? 600 : 400} ${fontSize * zoom}px ${font}`, textAlign });
      const along = side * room * (angle ? y(10) : x(10));
      context.translate(x(place[0]), y(place[1]));
      context.rotate((-angle * Math.PI) / 180);
      context.fillText(text, along, 0, 1.08 * room * zoom + 1);
      context.resetTransform();
    },
  };
  context.save();
  for (const [kind, ...details] of steps) painters[kind](...details);
  context.restore();
}
