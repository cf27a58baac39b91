// What the reader has chosen, and the figures that follow from it.

const WATER = "water_concentration";
const FLOW = "discharge";
const DAY_MS = 86_400_000;

let data;
let watchers = [];
const state = {
  language: "en",
  substance: 0,
  scenario: 0,
  variable: WATER,
  statistic: "mean",
  month: 0,
  riversOnly: false,
  reach: -1,
  site: 0,
  factors: {}, // by a part's releases as JSON, so that a product follows its parent's sliders
};

/** `draw` is called now, and whenever what `depends` returns has changed. */
function watch(depends, draw) {
  watchers.push({ depends, draw, seen: JSON.stringify(depends()) });
  draw();
}

/** An element that is filled anew when these keys of the state change. */
function live(tag, keys, content) {
  const holder = element(tag);
  watch(
    () => keys.map((key) => state[key]),
    () => filled(holder, content()),
  );
  return holder;
}

function update(changes) {
  const focused = document.activeElement?.id;
  Object.assign(state, changes);
  if (isChanged()) Object.assign(state, { scenario: 0, statistic: "mean", month: 0 });
  if (!variables().includes(state.variable)) state.variable = variables()[0];
  if (!statistics().includes(state.statistic)) state.statistic = "mean";
  if (!hasMonths()) state.month = 0;
  if (!siteAtReach()) {
    const site = data.sites.findIndex((one) => one.reach === state.reach);
    if (site >= 0) state.site = site;
  }
  for (const watcher of watchers) {
    const now = JSON.stringify(watcher.depends());
    if (now !== watcher.seen) watcher.draw();
    watcher.seen = now;
  }
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** Undefined in a run of flows alone. */
function substance() {
  return data.substances[state.substance];
}

/** The chosen site, if it is at the chosen reach. */
function siteAtReach() {
  return data.sites[state.site].reach === state.reach && data.sites[state.site];
}

function casesOf(variable) {
  return variable === FLOW ? data.flow : (substance()?.cases ?? []);
}

function variables() {
  return Object.keys(UNITS).filter((name) => casesOf(name).some((one) => one.maps[name]));
}

/** By statistic. A medium that is clean in a scenario has no maps there, so these are another's. */
function anyMaps(variable) {
  return casesOf(variable).find((one) => one.maps[variable])?.maps[variable] ?? {};
}

function statistics(variable = state.variable) {
  return Object.keys(anyMaps(variable));
}

function hasMonths() {
  return anyMaps(state.variable)[state.statistic]?.length > 1;
}

function threshold(variable = state.variable) {
  return UNITS[variable] === UNITS[WATER] ? substance()?.threshold : null;
}

function daysIn(month) {
  return month ? data.months[month - 1].days : data.period.days;
}

function weights() {
  return substance()?.parts?.sources.map((one) => state.factors[JSON.stringify(one)] ?? 1) ?? [];
}

function unchanged() {
  return weights().map(() => 1);
}

function isChanged() {
  return weights().some((one) => one !== 1);
}

/** As the run wrote it, or undefined if the page has no such map. */
function savedMap(variable, statistic, month = state.month, scenario = state.scenario) {
  if (!anyMaps(variable)[statistic]?.[month]) return undefined;
  const own = casesOf(variable)[scenario].maps[variable];
  return own ? own[statistic][month] : new Float32Array(data.network.lon.length);
}

/** With the sliders, which give a mean and no other statistic. */
function mapOf(variable, statistic) {
  if (!isChanged() || variable === FLOW) return savedMap(variable, statistic);
  const parts = substance().parts.means[variable];
  return statistic === "mean" && parts ? weightedSum(parts, weights()) : undefined;
}

function siteVariable() {
  return substance() ? WATER : FLOW;
}

function hasSeries() {
  return data.substances.some((one) => one.parts) || Boolean(casesOf(siteVariable())[0].series);
}

/** The sources' parts are daily even where the results are not. */
function siteSeries(site, scenario = state.scenario, factors = weights()) {
  const parts = scenario ? null : substance()?.parts;
  if (parts) {
    return {
      values: weightedSum(
        parts.series.map((one) => one[site]),
        factors,
      ),
      isDaily: true,
    };
  }
  const values = casesOf(siteVariable())[scenario].series?.[site];
  return values && { values, isDaily: !data.edges };
}

function timeOf(day) {
  return Date.parse(data.period.start) + day * DAY_MS;
}

function siteFigures(site, { scenario = state.scenario, month = state.month, factors } = {}) {
  const [series, variable] = [siteSeries(site, scenario, factors), siteVariable()];
  if (!series?.isDaily) return savedFigures(site, scenario, month);
  const counts = (_, day) =>
    new Date(timeOf(day)).getUTCMonth() + 1 === data.months[month - 1].month;
  return statisticsOfDays(
    month ? series.values.filter(counts) : series.values,
    threshold(variable),
  );
}

function savedFigures(site, scenario, month) {
  const valueOf = (name) =>
    savedMap(siteVariable(), name, month, scenario)?.[data.sites[site].reach];
  return Object.fromEntries(statistics(siteVariable()).map((name) => [name, valueOf(name)]));
}

/** Of the mean, the largest first. `part` numbers the colours. */
function sharesOf(means, parts) {
  const total = sum(means);
  const shares = means.map((mean, part) => ({
    part,
    mean,
    share: mean / total,
    name: partName(parts.sources[part]),
  }));
  return shares.filter((one) => one.mean > 0).sort((one, other) => other.mean - one.mean);
}

function sharesAtSite(site, parts, factors = parts.sources.map(() => 1)) {
  const means = parts.series.map(
    (one, part) => (factors[part] * sum(one[site])) / data.period.days,
  );
  return sharesOf(means, parts);
}

/** What the map, the sites and the profile are showing, besides their variable. */
function caseName() {
  return dotted(periodName(state.month), releasesName());
}

function releasesName() {
  return isChanged() ? say("what_if.label") : chosenScenario();
}

function chosenScenario() {
  return data.scenarios.length > 1 && scenarioName(state.scenario);
}
