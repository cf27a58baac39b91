// The map with its choices and its key, and the figures of the chosen reach.

const MAP_KEYS = [
  "substance",
  "scenario",
  "variable",
  "statistic",
  "month",
  "riversOnly",
  "factors",
];
let riverMap;

/** The sliders stay beside the map and the sites, which they both redraw. */
function explorer() {
  if (!variables().length) return [section("map", hint(say("map.no_map"))), sitesSection()];
  const reach = live("div.reach", [...MAP_KEYS, "reach", "site"], reachFigures);
  reach.setAttribute("aria-live", "polite");
  const map = section("map", mapChoices(), mapFigure(), mapRemarks());
  return element(
    "div.explorer",
    null,
    map,
    element("aside", null, whatIfPanel(), reach),
    sitesSection(),
  );
}

function mapChoices() {
  const named = (section, names) => names.map((one) => [one, say(`${section}.${one}`)]);
  const months = () =>
    range(hasMonths() ? data.months.length + 1 : 1).map((one) => [one, periodName(one)]);
  const onchange = (event) => update({ riversOnly: event.target.checked });
  const box = element("input", {
    type: "checkbox",
    id: "rivers-only",
    checked: state.riversOnly,
    onchange,
  });
  const { isRiver, riverArea } = data.network;
  return element(
    "div.choices",
    null,
    chooser("variable", say("map.medium"), () => named("media", variables())),
    chooser("statistic", say("map.statistic"), () => named("statistics", statistics()), isChanged),
    chooser("month", say("map.month"), months, isChanged),
    lowest(isRiver) < highest(isRiver) &&
      element("label.box", null, box, say("map.large_only", { area: riverArea })),
  );
}

function mediumName() {
  return dotted(state.variable !== FLOW && substance().name, say(`media.${state.variable}`));
}

function mapTitle() {
  const extent = state.riversOnly && say("map.large_only", { area: data.network.riverArea });
  return dotted(mediumName(), say(`statistics.${state.statistic}`), caseName(), extent);
}

function mapFigure() {
  const { canvas, view, tip } = riverMap;
  const steer = (key, sign, action) =>
    button(sign, () => (action(), riverMap.redraw()), {
      id: `map-${key}`,
      title: say(`map.${key}`),
      "aria-label": say(`map.${key}`),
    });
  const buttons = [
    steer("zoom_in", "+", () => view.zoomBy(ZOOM_STEP)),
    steer("zoom_out", "−", () => view.zoomBy(1 / ZOOM_STEP)),
    steer("fit", "⌂", () => view.reset()),
  ];
  const key = live("div.key", MAP_KEYS, () => {
    const scale = colourScale();
    riverMap.paint(mapOf(state.variable, state.statistic), scale);
    canvas.setAttribute("aria-label", mapTitle());
    return [colourBar(scale, unitOf(state.variable, state.statistic)), symbols()];
  });
  watch(
    () => [state.reach, state.site],
    () => riverMap.redraw(),
  );
  canvas.setAttribute("aria-describedby", "map-keys");
  canvas.style.aspectRatio = clamp(view.spanX / view.spanY, 0.9, 1.7);
  const frame = element("div.frame", null, canvas, element("div.zoom", null, buttons), tip);
  const keys = element("p.hint.on-screen", { id: "map-keys" }, say("map.keys"));
  return element("figure", null, live("figcaption", MAP_KEYS, mapTitle), frame, key, keys);
}

function symbols() {
  const item = (kind, text) => element("span", null, element(`i.${kind}`), text);
  const items = [
    item("site", say("page.site")),
    riverMap.plants.length > 0 &&
      item(
        "plant",
        say(riverMap.plants.length > MOST_PLANTS ? "map.largest_plants" : "page.plant"),
      ),
    item("wedge", say(savedMap(FLOW, "mean", 0) ? "map.width" : "map.width_area")),
  ];
  return element("div.symbols", null, items);
}

function mapRemarks() {
  const [drawn, cells] = [data.network.lon.length, data.catchment.cells].map(whole);
  const least =
    !data.catchment.rivers_only && say("map.least_area", { area: number(data.leastArea) });
  return [
    data.leastArea > 0 && hint(sentences(say("map.thinned", { drawn, cells }), least)),
    !data.hasAllMaps && hint(say("map.fewer")),
    data.edges && hint(sentences(say("map.not_daily"), estimates())),
  ];
}

function estimates() {
  const error = percent(Math.ceil(1000 * data.percentileError) / 1000);
  return data.percentileError > 0 && say("page.estimated", { error });
}

function reachFigures() {
  const { reach, variable } = state;
  const { lon, lat, area, plants } = data.network;
  if (reach < 0) return element("p.hint.on-screen", null, say("reach.hint"));
  const row = (label, values, format) => values && [label, format(values[reach])];
  const withUnit = (unit, limit) => (value) => `${against(value, limit)} ${unit}`;
  const formatOf = (statistic) =>
    statistic === "days_above"
      ? (days) => daysOf(days, state.month)
      : withUnit(UNITS[variable], threshold());
  const rows = [
    ...statistics().map((one) =>
      row(say(`statistics.${one}`), mapOf(variable, one), formatOf(one)),
    ),
    variable !== FLOW && row(say("reach.flow"), mapOf(FLOW, "mean"), withUnit(UNITS[FLOW])),
    !data.catchment.rivers_only && row(say("reach.area"), area, withUnit("km²")),
    [say("reach.position"), `${lon[reach].toFixed(4)}, ${lat[reach].toFixed(4)}`],
    ...plants
      .filter((one) => one.reach === reach)
      .map((one) => [one.name, say("reach.people", { count: whole(one.people) })]),
  ];
  const site = siteAtReach();
  const link = site && element("a.on-screen", { href: "#sites" }, say("reach.to_series"));
  const heading = element("h3", null, site ? siteName(site.name) : say("reach.heading"));
  return [
    heading,
    hint(dotted(mediumName(), caseName())),
    table([], rows.filter(Boolean), { id: "reach-figures" }),
    sourcesOfReach(),
    link,
  ];
}

/** The sources' parts are those of the baseline's whole period. */
function sourcesOfReach() {
  const parts = substance()?.parts;
  const means = !state.scenario && !state.month && parts?.means[state.variable];
  if (!means) return null;
  const shares = sharesOf(
    means.map((one, part) => one[state.reach] * weights()[part]),
    parts,
  );
  return (
    shares.length > 0 && [element("h4", null, say("answer.main_sources")), shareList(shares, parts)]
  );
}
