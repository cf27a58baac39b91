// Colours that colour-blind readers can tell apart, and the map's logarithmic scale.

const INK = "#1d2630";
const BLUE = "#0072b2";
const ORANGE = "#c24400";
const NOTHING = "#bfc3c7";
// Okabe and Ito's set, and then Paul Tol's muted one.
const SOURCE_COLOURS = [
  ...["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442"],
  ...["#332288", "#999933", "#882255", "#44aa99", "#ddcc77"],
];
const BELOW = ["#b5d2ea", "#08519c"];
const ABOVE = ["#fdb338", "#d94801", "#67000d"];
const SIZES = ["#c2df23", "#52c569", "#1e9b8a", "#2d708e", "#433e85", "#440154"]; // viridis
const SHADES = 24; // of a ramp
const MOST_DECADES = 4;

function partColour(part, parts) {
  return parts.sources[part].length ? SOURCE_COLOURS[part % SOURCE_COLOURS.length] : NOTHING;
}

function shadesOf(stops) {
  const channels = stops.map((stop) => [1, 3, 5].map((at) => parseInt(stop.slice(at, at + 2), 16)));
  return range(SHADES).map((shade) => {
    const along = ((shade + 0.5) / SHADES) * (stops.length - 1);
    const [from, to] = channels.slice(Math.floor(along));
    return `rgb(${from.map((one, at) => Math.round(one + (to[at] - one) * (along % 1)))})`;
  });
}

/** The same for all months, scenarios and sliders, so that their colours can be compared. */
function colourScale() {
  const { variable, statistic } = state;
  if (statistic === "days_above") {
    return logScale([1, Math.max(daysIn(state.month), 2)], [ABOVE], BELOW[0], 0);
  }
  const maps = casesOf(variable).flatMap((one) => one.maps[variable]?.[statistic] ?? []);
  const top = highest(maps.map(highest)) || 1;
  const least = Math.min(top, lowest(maps.map((one) => lowest(one.filter((value) => value > 0)))));
  const decade = (value, rounded) => 10 ** rounded(Math.log10(value));
  const limit = threshold();
  if (!limit) {
    const low = Math.min(Math.max(least, top / 10 ** MOST_DECADES), top / 10);
    return logScale([decade(low, Math.floor), decade(top, Math.ceil)], [SIZES], NOTHING, Infinity);
  }
  const low = Math.min(Math.max(least, Math.min(top, limit) / 300), limit / 30);
  const edges = [
    decade(low, Math.floor),
    limit,
    decade(clamp(top, limit * 10, limit * 100), Math.ceil),
  ];
  return logScale(edges, [BELOW, ABOVE], NOTHING, limit);
}

/** Each ramp runs from one edge to the next. Values above `stressed` are drawn wider. */
function logScale(edges, ramps, ofZero, stressed) {
  const between = (value, low, high) => Math.log(value / low) / Math.log(high / low);
  return {
    edges,
    ramps,
    stressed,
    colours: [ofZero, ...ramps.flatMap(shadesOf)],
    along: (value) => between(value, edges[0], edges.at(-1)),
    shadeOf(value) {
      if (!(value > 0)) return 0;
      const ramp = ramps.length > 1 && exceeds(value, edges[1]) ? 1 : 0;
      const shade = Math.floor(SHADES * between(value, edges[ramp], edges[ramp + 1]));
      return 1 + ramp * SHADES + clamp(shade, 0, SHADES - 1);
    },
  };
}

function colourBar(scale, unit) {
  const at = (value) => `${100 * scale.along(value)}%`;
  const stops = scale.ramps.flatMap((ramp, step) => {
    const [low, high] = scale.edges.slice(step);
    return ramp.map(
      (colour, stop) => `${colour} ${at(low * (high / low) ** (stop / (ramp.length - 1)))}`,
    );
  });
  const [first, last] = [scale.edges[0], scale.edges.at(-1)].map(Math.log10);
  const decades = range(Math.floor(last - first + 1e-9) + 1).map((step) =>
    Number(`1e${Math.round(first) + step}`),
  );
  const ticks = decades.filter((_, step) => step % Math.ceil(decades.length / 7) === 0);
  if (scale.along(decades.at(-1)) < 0.9) ticks.push(scale.edges.at(-1));
  const label = (one) => (one < 1e-3 || one > 1e4 ? one.toExponential(0) : number(one));
  const limit = scale.ramps.length > 1 && scale.edges[1];
  const mark = limit && `${say("page.threshold")} ${inFull(limit)}`;
  return element(
    "div.colour-bar",
    null,
    element("span.zero", null, swatch(scale.colours[0]), "0"),
    element(
      "div.ramp",
      { style: { background: `linear-gradient(to right, ${stops})` } },
      ticks.map((one) => element("span.tick", { style: { left: at(one) } }, label(one))),
      limit && element("span.limit", { style: { left: at(limit) } }, element("b", null, mark)),
    ),
    element("span", null, unit),
  );
}
