// Words and numbers in the chosen language.

const LANGUAGES = { en: "English", ja: "日本語" };
const UNITS = {
  water_concentration: "µg/L",
  dissolved_concentration: "µg/L",
  sediment_concentration: "µg/kg",
  soil_concentration: "µg/kg",
  discharge: "m³/s",
};
const MISSING = "–";
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/** `key` is "section.name" in words.toml. */
function say(key, values = {}) {
  const [section, name] = key.split(".");
  const text = data.words[section][name][Object.keys(LANGUAGES).indexOf(state.language)];
  // A number stays on one line with its unit.
  return text
    .replace(/\} (?=km|kg|µg|m³)/g, "}\u00a0")
    .replace(/\{(\w+)\}/g, (_, one) => values[one]);
}

function number(value) {
  if (!Number.isFinite(value)) return MISSING;
  if (Math.abs(value) >= 100) return whole(value);
  return value && Math.abs(value) < 1e-4 ? value.toExponential(2) : THREE_DIGITS.format(value);
}

/** With more digits, where the usual ones would round it onto the threshold or across it. */
function against(value, limit) {
  if (!limit || !Number.isFinite(value)) return number(value);
  if (Math.abs(value / limit - 1) <= MAP_ERROR) return inFull(limit);
  const isOnItsSide = (one) => Math.sign(one - limit) === Math.sign(value - limit);
  if (isOnItsSide(Number(number(value).replaceAll(",", "")))) return number(value);
  return inFull([4, 5, 6].map((one) => Number(value.toPrecision(one))).find(isOnItsSide));
}

function whole(value) {
  return Number.isFinite(value) ? WHOLE.format(value) : MISSING;
}

/** As it was given, such as a threshold. */
function inFull(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 7 });
}

function percent(share) {
  if (!Number.isFinite(share)) return MISSING;
  return share > 0 && share < 0.001 ? "<0.1 %" : `${Number((100 * share).toFixed(1))}\u00a0%`;
}

function signed(value, format) {
  return value > 0 ? `+${format(value)}` : value < 0 ? `−${format(-value)}` : format(value);
}

function position(lon, lat) {
  const degrees = (value, letters) => `${Math.abs(value).toFixed(4)}°${letters[value < 0 ? 1 : 0]}`;
  return `${degrees(lat, "NS")} ${degrees(lon, "EW")}`;
}

function distance(km) {
  return km < 1 ? `${number(1000 * km)} m` : `${number(km)} km`;
}

/** A site that the project itself calls "outlet" may be anywhere. */
function siteName(site) {
  if (site !== "outlet" || data.hasSiteNamedOutlet) return site;
  return say(data.catchment.basins > 1 ? "page.largest_outlet" : "page.outlet");
}

function scenarioName(scenario) {
  return data.scenarios[scenario].name ?? say("page.baseline");
}

/** `month` counts from 1 among those of the run, and 0 is the whole. */
function periodName(month) {
  if (!month) return say("map.whole");
  const { month: ofYear, days } = data.months[month - 1];
  const options = { month: "long", timeZone: "UTC" };
  const name = new Date(Date.UTC(2000, ofYear - 1)).toLocaleString(state.language, options);
  return days > 31 ? say("map.every_year", { month: name }) : name;
}

function unitOf(variable, statistic) {
  return statistic === "days_above" ? say("reach.days") : UNITS[variable];
}

function partName(releases) {
  const names = [...new Set(releases.map(([name]) => name))];
  if (!names.length) return say(data.period.restarted ? "what_if.fixed_restart" : "what_if.fixed");
  return names.length > 1 ? say("what_if.others", { count: names.length }) : names[0];
}

function dotted(...names) {
  return names.filter(Boolean).join(" · ");
}

/** For a label in a figure. */
function shortened(name) {
  const letters = [...name];
  return letters.length > 24 ? `${letters.slice(0, 23).join("")}…` : name;
}
