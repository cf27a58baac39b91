// What all of Plotly's charts share.

const CHART_SETTINGS = { displayModeBar: false, showTips: false, doubleClick: "reset" };
const TIME_AXIS = {
  type: "date",
  hoverformat: "%Y-%m-%d",
  tickformatstops: [
    { dtickrange: [null, 27 * DAY_MS], value: "%Y-%m-%d" },
    { dtickrange: [27 * DAY_MS, "M11"], value: "%Y-%m" },
    { dtickrange: ["M11", null], value: "%Y" },
  ],
};
const LOG_AXIS = { type: "log", exponentformat: "power", minexponent: 5 };
const undrawn = new Map();

/** Plotly reads tags in its texts, so a user's name must pass through this. */
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** `figure` gives the traces and the layout, when the element is in the page and has a width. */
function plot(holder, label, figure) {
  holder.setAttribute("role", "img");
  holder.setAttribute("aria-label", label);
  if (!undrawn.size) requestAnimationFrame(drawCharts);
  undrawn.set(holder, figure);
  return holder;
}

function drawCharts() {
  for (const [holder, figure] of undrawn) {
    if (!holder.clientWidth) continue;
    const { traces, xaxis, yaxis, ...layout } = figure();
    const axis = { gridcolor: "#e6eaee", zeroline: false, automargin: true, linecolor: "#9aa4ae" };
    const usual = {
      width: holder.clientWidth,
      height: holder.clientHeight,
      margin: { l: 10, r: 16, t: 10, b: 10 },
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
      hoverlabel: { namelength: -1 },
      hovermode: "x unified",
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      xaxis: { ...axis, ...xaxis },
      yaxis: { ...axis, hoverformat: ".3~r", ...yaxis },
    };
    Plotly.react(holder, traces, { ...usual, ...layout }, CHART_SETTINGS);
  }
  undrawn.clear();
}

/** To their elements, or to the width of a sheet of paper. */
function fitCharts(paperPixels = Infinity) {
  for (const holder of document.querySelectorAll(".js-plotly-plot")) {
    const width =
      Number.isFinite(paperPixels) && !holder.matches(".square") ? paperPixels : holder.clientWidth;
    if (width && width !== holder.layout.width) Plotly.relayout(holder, { width });
  }
}

function line(name, colour, points, look = {}) {
  return {
    name: plain(name),
    mode: "lines",
    line: { color: colour, width: 1.5, ...look },
    ...points,
  };
}

function daily(values) {
  return { x0: data.period.start, dx: DAY_MS, y: values };
}

/** A trace, so that the axis includes it and the legend names it. */
function thresholdLine(limit, x) {
  const name = `${say("page.threshold")} ${inFull(limit)}`;
  return line(name, INK, { x, y: [limit, limit], hoverinfo: "skip" }, { dash: "dash" });
}

function isoDate(day) {
  return new Date(timeOf(day)).toISOString().slice(0, 10);
}
