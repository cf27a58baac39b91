// The map's projection, and moving about it by mouse, touch and keyboard.

const EARTH_KM = 6371.0088;
const RADIAN = Math.PI / 180;
const ZOOM_STEP = 1.6;
const PAN_STEP = 24; // pixels, and four times that with Shift
const CLICK_SLACK = 5;

/** Mercator's, in km as they are at the middle of the network, with y pointing south. */
function projection(lons, lats) {
  const middle = (lowest(lats) + highest(lats)) / 2;
  const radius = EARTH_KM * Math.cos(middle * RADIAN);
  const north = (lat) => Math.asinh(Math.tan(lat * RADIAN));
  return {
    x: (lon) => radius * RADIAN * (((lon - lons[0] + 540) % 360) - 180),
    y: (lat) => radius * (north(middle) - north(lat)),
    stretch: (y) => (radius / EARTH_KM) * Math.cosh(north(middle) - y / radius),
  };
}

class View {
  constructor(xs, ys, cellKm) {
    const middleAndSpan = (values) => {
      const [low, high] = [lowest(values), highest(values)];
      return [(low + high) / 2, high - low + 2 * cellKm];
    };
    [this.homeX, this.spanX] = middleAndSpan(xs);
    [this.homeY, this.spanY] = middleAndSpan(ys);
    this.mostZoom = Math.max(Math.max(this.spanX, this.spanY) / (5 * cellKm), 2);
    this.width = this.height = 1;
    this.reset();
  }

  reset() {
    Object.assign(this, { x: this.homeX, y: this.homeY, zoom: 1 });
  }

  /** Pixels to a km. */
  get scale() {
    return this.zoom * 0.92 * Math.min(this.width / this.spanX, this.height / this.spanY);
  }

  toScreen(x, y) {
    return [
      this.width / 2 + (x - this.x) * this.scale,
      this.height / 2 + (y - this.y) * this.scale,
    ];
  }

  toWorld(left, top) {
    return [
      this.x + (left - this.width / 2) / this.scale,
      this.y + (top - this.height / 2) / this.scale,
    ];
  }

  holds(x, y) {
    const [left, top] = this.toScreen(x, y);
    return left >= 0 && left <= this.width && top >= 0 && top <= this.height;
  }

  pan(right, down) {
    this.x = clamp(
      this.x - right / this.scale,
      this.homeX - this.spanX / 2,
      this.homeX + this.spanX / 2,
    );
    this.y = clamp(
      this.y - down / this.scale,
      this.homeY - this.spanY / 2,
      this.homeY + this.spanY / 2,
    );
  }

  /** What is at that point of the screen stays there. */
  zoomBy(factor, left = this.width / 2, top = this.height / 2) {
    const fixed = this.toWorld(left, top);
    this.zoom = clamp(this.zoom * factor, 1, this.mostZoom);
    const [movedLeft, movedTop] = this.toScreen(...fixed);
    this.pan(left - movedLeft, top - movedTop);
  }
}

/** The canvas's listeners. `pick` and `hover` take a point of the screen. */
function steering(view, redraw, pick, hover) {
  const pointers = new Map();
  let travelled = 0;
  const point = (event) => [event.offsetX, event.offsetY];
  const grip = () => {
    const [one, other = one] = pointers.values();
    const apart = Math.hypot(one[0] - other[0], one[1] - other[1]);
    return [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2, apart];
  };
  return {
    onpointerdown(event) {
      event.target.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, point(event));
      travelled = pointers.size > 1 ? Infinity : 0;
    },
    onpointermove(event) {
      if (!pointers.has(event.pointerId)) return hover(...point(event));
      const before = grip();
      pointers.set(event.pointerId, point(event));
      const [left, top, apart] = grip();
      travelled += Math.hypot(left - before[0], top - before[1]);
      view.pan(left - before[0], top - before[1]);
      if (apart && before[2]) view.zoomBy(apart / before[2], left, top);
      redraw();
    },
    onpointerup(event) {
      if (pointers.delete(event.pointerId) && travelled < CLICK_SLACK) pick(...point(event));
    },
    onpointercancel: (event) => pointers.delete(event.pointerId),
    onpointerleave: () => hover(NaN, NaN),
    onwheel(event) {
      if (event.deltaY > 0 && view.zoom === 1) return; // the page scrolls on
      event.preventDefault();
      const notches = clamp(event.deltaY * (event.deltaMode ? 1 / 3 : 1 / 100), -1, 1);
      view.zoomBy(ZOOM_STEP ** -notches, ...point(event));
      redraw();
    },
    onkeydown: (event) => steerByKey(event, view, redraw, pick),
    onfocus: redraw,
    onblur: redraw,
  };
}

function steerByKey(event, view, redraw, pick) {
  const step = PAN_STEP * (event.shiftKey ? 4 : 1);
  const action = {
    ArrowLeft: () => view.pan(step, 0),
    ArrowRight: () => view.pan(-step, 0),
    ArrowUp: () => view.pan(0, step),
    ArrowDown: () => view.pan(0, -step),
    "+": () => view.zoomBy(ZOOM_STEP),
    "=": () => view.zoomBy(ZOOM_STEP),
    "-": () => view.zoomBy(1 / ZOOM_STEP),
    0: () => view.reset(),
    Enter: () => pick(view.width / 2, view.height / 2, Infinity),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
  redraw();
}
