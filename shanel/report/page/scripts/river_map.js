// The river network on a canvas.

const WIDTH_CLASSES = 12;
const MOST_PLANTS = 80; // in view; the largest come first
const PICK_PIXELS = 14;
const LABEL_FONT =
  '600 13px system-ui, "Yu Gothic", "Hiragino Sans", "Noto Sans CJK JP", sans-serif';

class RiverMap {
  constructor() {
    const { lon, lat, below, outline, plants } = data.network;
    this.project = projection(lon, lat);
    [this.x, this.y] = [lon.map(this.project.x), lat.map(this.project.y)];
    this.end = below.map((one, reach) => (one < 0 ? reach : one));
    this.cellKm = data.catchment.cell_size_m / 1000;
    const rim = outline && [outline[0].map(this.project.x), outline[1].map(this.project.y)];
    this.land = rim && ringsPath(...rim);
    this.view = new View(...(rim ?? [this.x, this.y]), this.cellKm);
    this.plants = plants.map((one) => ({
      ...one,
      at: [this.project.x(one.lon), this.project.y(one.lat)],
    }));
    const listeners = steering(
      this.view,
      () => this.redraw(),
      this.pick.bind(this),
      this.hover.bind(this),
    );
    this.canvas = element("canvas", {
      id: "river-map",
      tabindex: 0,
      role: "application",
      ...listeners,
    });
    this.tip = element("div.tip", { hidden: true });
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  at(reach) {
    return [this.x[reach], this.y[reach]];
  }

  isShown(reach) {
    return !state.riversOnly || data.network.isRiver[reach] > 0;
  }

  /** Lines of one colour and width share a path. The wide and the high ones come last. */
  paint(values, scale) {
    this.values = values;
    this.isLand = state.variable === "soil_concentration";
    const flows = savedMap(FLOW, "mean", 0) ?? data.network.area;
    const [most, strokes, fills] = [highest(flows) || 1, new Map(), new Map()];
    const entry = (all, key, look) =>
      all.get(key) ?? all.set(key, { path: new Path2D(), ...look }).get(key);
    values.forEach((value, reach) => {
      const shade = scale.shadeOf(value);
      if (this.isLand)
        this.addCell(entry(fills, shade, { colour: scale.colours[shade] }).path, reach);
      if (!this.isShown(reach) || (this.isLand && !data.network.isRiver[reach])) return;
      const size = Math.round(WIDTH_CLASSES * (flows[reach] / most) ** 0.35) / WIDTH_CLASSES;
      const isHigh = !this.isLand && exceeds(value, scale.stressed);
      const colour = this.isLand ? "#fff" : scale.colours[shade];
      this.addReach(
        entry(strokes, 1e4 * (2 * isHigh + size) + shade, { colour, size, isHigh }).path,
        reach,
      );
    });
    this.strokes = [...strokes].sort(([one], [other]) => one - other).map(([, one]) => one);
    this.fills = [...fills.values()];
    this.redraw();
  }

  addReach(path, reach) {
    const [x, y] = this.at(this.end[reach]);
    path.moveTo(...this.at(reach));
    path.lineTo(x + this.cellKm / 1000, y); // an outlet needs some length to be drawn
  }

  addCell(path, reach) {
    const side = 1.15 * this.cellKm; // cells need not be square
    path.rect(this.x[reach] - side / 2, this.y[reach] - side / 2, side, side);
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { canvas, view } = this;
    this.frame = null;
    if (!canvas.clientWidth || !this.strokes) return;
    const ratio = Math.max(devicePixelRatio, 2); // sharp enough for paper
    [view.width, view.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [view.width * ratio, view.height * ratio];
    canvas.style.touchAction = view.zoom > 1 ? "none" : "pan-y";
    this.tip.hidden = true;
    const pen = canvas.getContext("2d");
    Object.assign(pen, { lineCap: "round", lineJoin: "round", font: LABEL_FONT });
    pen.scale(ratio, ratio);
    this.drawRivers(pen);
    this.drawPlaces(pen);
    this.drawScaleBar(pen);
    if (canvas.matches(":focus-visible")) drawCross(pen, view.width / 2, view.height / 2);
  }

  drawRivers(pen) {
    const scale = this.view.scale;
    const widest = clamp(0.8 * this.cellKm * scale, 4, 14);
    const stroke = (path, colour, pixels) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: pixels / scale }).stroke(path);
    };
    pen.save();
    pen.transform(scale, 0, 0, scale, ...this.view.toScreen(0, 0));
    if (this.land) Object.assign(pen, { fillStyle: "#fff" }).fill(this.land, "evenodd");
    if (this.land) stroke(this.land, "#cfd5db", 1);
    for (const { path, colour } of this.fills) Object.assign(pen, { fillStyle: colour }).fill(path);
    for (const { path, colour, size, isHigh } of this.strokes) {
      stroke(path, colour, widest * (this.isLand ? 0.4 : 1) * (0.1 + 0.9 * size) + 0.5 * isHigh);
    }
    pen.restore();
  }

  drawPlaces(pen) {
    const { view } = this;
    const side = clamp(0.9 * this.cellKm * view.scale, 5, 9);
    this.plantsInView = this.plants.filter((one) => view.holds(...one.at)).slice(0, MOST_PLANTS);
    Object.assign(pen, { fillStyle: INK, strokeStyle: "#fff", lineWidth: 1 });
    for (const plant of this.plantsInView) {
      const [left, top] = view.toScreen(...plant.at).map((one) => one - side / 2);
      pen.fillRect(left, top, side, side);
      pen.strokeRect(left, top, side, side);
    }
    const taken = [];
    for (const site of new Set([state.site, ...range(data.sites.length)])) {
      const [left, top] = view.toScreen(...this.at(data.sites[site].reach));
      drawRing(pen, left, top, 6, site === state.site ? "#f0e442" : "#fff");
      drawLabel(pen, siteName(data.sites[site].name), left, top, view.width, taken);
    }
    if (state.reach >= 0)
      drawRing(pen, ...view.toScreen(...this.at(state.reach)), 12, "transparent");
  }

  /** True at the latitude of the view's middle. */
  drawScaleBar(pen) {
    const pixelsPerKm = this.view.scale * this.project.stretch(this.view.y);
    const most = Math.min(140, this.view.width / 3) / pixelsPerKm;
    const decade = 10 ** Math.floor(Math.log10(most));
    const km = decade * [5, 2, 1].find((one) => one * decade <= most * 1.000001);
    const bottom = this.view.height - 14;
    const path = new Path2D(`M14 ${bottom - 5}v5h${km * pixelsPerKm}v-5`);
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 5 }).stroke(path);
    Object.assign(pen, { strokeStyle: INK, lineWidth: 1.5 }).stroke(path);
    drawText(pen, distance(km), 20, bottom - 7);
    this.scaleBar = { km, pixels: km * pixelsPerKm };
  }

  /** The site, plant or reach at a point of the screen, in that order. */
  find(left, top, pixels = PICK_PIXELS) {
    const [x, y] = this.view.toWorld(left, top);
    const nearest = (count, distanceOf, within) => {
      const distances = Float64Array.from(range(count), distanceOf);
      return lowest(distances) * this.view.scale < within
        ? distances.indexOf(lowest(distances))
        : -1;
    };
    const from = ([toX, toY]) => Math.hypot(toX - x, toY - y);
    const site = nearest(data.sites.length, (one) => from(this.at(data.sites[one].reach)), 9);
    if (site >= 0) return { reach: data.sites[site].reach, name: siteName(data.sites[site].name) };
    const plants = this.plantsInView ?? [];
    const plant = plants[nearest(plants.length, (one) => from(plants[one].at), 6)];
    if (plant?.reach >= 0) return { reach: plant.reach, name: plant.name };
    const fromReach = (one) =>
      this.isLand ? from(this.at(one)) : this.isShown(one) ? this.fromLine(one, x, y) : Infinity;
    return { reach: nearest(this.x.length, fromReach, pixels), name: plant?.name };
  }

  /** Its very end is left to the reach that starts there. */
  fromLine(reach, x, y) {
    const [alongX, alongY] = [
      this.x[this.end[reach]] - this.x[reach],
      this.y[this.end[reach]] - this.y[reach],
    ];
    const [awayX, awayY] = [x - this.x[reach], y - this.y[reach]];
    const share = clamp(
      (awayX * alongX + awayY * alongY) / (alongX ** 2 + alongY ** 2) || 0,
      0,
      0.8,
    );
    return Math.hypot(awayX - share * alongX, awayY - share * alongY);
  }

  pick(left, top, pixels) {
    update({ reach: this.find(left, top, pixels).reach });
  }

  hover(left, top) {
    const { reach, name } = this.find(left, top);
    const figure = against(this.values[reach], state.statistic !== "days_above" && threshold());
    const value = reach >= 0 && `${figure} ${unitOf(state.variable, state.statistic)}`;
    this.tip.textContent = [name, value].filter(Boolean).join(": ");
    this.tip.hidden = !this.tip.textContent;
    this.canvas.style.cursor = reach < 0 ? "" : "pointer";
    this.tip.style.left = `${clamp(left + 12, 0, this.view.width - this.tip.offsetWidth)}px`;
    this.tip.style.top = `${Math.max(top - 32, 0)}px`;
  }

  centreOn(reach) {
    [this.view.x, this.view.y] = this.at(reach);
    this.view.zoom = clamp(this.view.mostZoom / 8, 1, this.view.mostZoom);
    this.redraw();
  }
}
