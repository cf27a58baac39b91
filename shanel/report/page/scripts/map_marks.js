// Outlines, rings and labels on the map's canvas.

/** Each ring ends in NaN. */
function ringsPath(xs, ys) {
  const path = new Path2D();
  xs.forEach((x, at) =>
    Number.isFinite(xs[at - 1]) ? path.lineTo(x, ys[at]) : path.moveTo(x, ys[at]),
  );
  return path;
}

function drawRing(pen, left, top, radius, colour) {
  const path = new Path2D();
  path.arc(left, top, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: colour }).fill(path);
  Object.assign(pen, { strokeStyle: INK, lineWidth: 2 }).stroke(path);
}

function drawCross(pen, left, top) {
  const path = new Path2D(`M${left - 12} ${top}h24M${left} ${top - 12}v24`);
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1 }).stroke(path);
}

function drawText(pen, text, left, top) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 4 }).strokeText(text, left, top);
  Object.assign(pen, { fillStyle: INK }).fillText(text, left, top);
}

/** Above its point or below it, unless both would cover a label that is `taken`. */
function drawLabel(pen, name, left, top, room, taken) {
  if (left < 0 || left > room) return;
  const text = shortened(name);
  const width = pen.measureText(text).width;
  const start = clamp(left - width / 2, 4, room - width - 4);
  const covers = (line) => (one) =>
    Math.abs(one.line - line) < 15 && start < one.end && one.start < start + width;
  const line = [top - 13, top + 23].find((one) => !taken.some(covers(one)));
  if (line === undefined) return;
  taken.push({ start, end: start + width, line });
  drawText(pen, text, start, line);
}
