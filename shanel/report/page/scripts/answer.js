// The answer, which is that of the baseline whatever is chosen below it.

const MOST_SOURCES = 3;
const MOST_SITES = 6;
const OPEN_ANSWERS = 3;
const NEAR_KM = 5;

function answerSection() {
  const count = data.warnings.length;
  const warnings = count > 0 && element("a", { href: "#about" }, say("answer.warnings", { count }));
  return section(
    "answer",
    data.substances.length ? data.substances.map(answerOf) : flowAnswer(),
    leftOut(data.substancesLeftOut),
    element("p.caution", null, say("page.modelled"), " ", warnings),
  );
}

function flowAnswer() {
  const [mean, low, highest] = ["mean", "low", "highest"].map((one) =>
    number(data.outlet[`${one}_m3_s`]),
  );
  const key = data.catchment.basins > 1 ? "answer.flow_of_largest" : "answer.flow";
  const verdict = element("p.verdict", null, say(key, { mean }));
  return element(
    "div.answer",
    null,
    verdict,
    element("p", null, say("answer.flow_range", { low, highest })),
  );
}

function answerOf(own, place) {
  const km = own.cases[0].everKm;
  const key = verdictOf(own);
  const verdict = say(`answer.${key}`, {
    threshold: own.threshold && inFull(own.threshold),
    km: number(km),
  });
  return element(
    `details.answer.${key}`,
    { open: place < OPEN_ANSWERS },
    element("summary", null, element("h3", null, own.name), element("span.verdict", null, verdict)),
    element(
      "div.columns",
      null,
      element("div", null, extent(own), worstReach(own, place), highestPeak(own)),
      mainSources(own),
    ),
  );
}

function verdictOf({ threshold: limit, cases: [{ everKm, spills }] }) {
  if (!limit) return "no_threshold";
  if (everKm) return "exceeded";
  return highest(peaksOf(spills)) > limit ? "briefly" : "never";
}

function peaksOf(spills) {
  return spills.flatMap((one) => one.passages.map((passage) => passage.peak_ug_l));
}

/** A day's mean hides it. */
function highestPeak(own) {
  const peak = highest(peaksOf(own.cases[0].spills));
  const text = say("answer.peak", { value: against(peak, own.threshold) });
  return peak > 0 && element("p", null, element("a", { href: "#spills" }, text));
}

function sentences(...texts) {
  return texts.filter(Boolean).join(state.language === "ja" ? "" : " ");
}

function extent(own) {
  const [{ everKm, often }, area] = [own.cases[0], data.network.riverArea];
  const value = against(own.highest, own.threshold);
  if (!everKm) return element("p", null, say("answer.highest", { value }));
  const key = data.catchment.rivers_only ? "answer.of_rivers" : "answer.of_all";
  const text = sentences(
    say(key, { share: percent(everKm / own.riverKm), total: number(own.riverKm) }),
    often && say("answer.often", { km: number(often.all) }),
    often?.all > 0 &&
      !data.catchment.rivers_only &&
      say("answer.often_large", { km: number(often.rivers), area }),
  );
  return element("p", null, text);
}

function isAmongRivers(worst) {
  return data.network.isRiver[worst.reach] && !data.catchment.rivers_only;
}

function worstReach({ worst, threshold: limit }, place) {
  if (!worst) return null;
  const days = worst.days_above_threshold;
  const area = data.network.riverArea;
  const key = isAmongRivers(worst) ? "answer.worst_river" : "answer.worst";
  const text = sentences(
    say(key, { value: against(worst.mean_ug_l, limit), place: whereIs(worst), area }),
    days > 0 && say("answer.worst_days", { days: whole(days), total: whole(data.period.days) }),
  );
  const show = () => {
    update({ substance: place, scenario: 0, month: 0, variable: WATER, reach: worst.reach });
    riverMap.centreOn(worst.reach);
    document.getElementById("map").scrollIntoView();
    riverMap.canvas.focus({ preventScroll: true });
  };
  return element(
    "p",
    null,
    text,
    " ",
    variables().length > 0 && button(say("answer.show"), show, { class: "link" }),
  );
}

/** With the nearest site or plant, if one is near. */
function whereIs({ lon, lat, reach }) {
  const [x, y] = riverMap.at(reach);
  const sites = data.sites.map((one) => ({ name: siteName(one.name), at: riverMap.at(one.reach) }));
  const places = [...sites, ...riverMap.plants];
  const kms = places.map(
    ({ at }) => Math.hypot(at[0] - x, at[1] - y) / riverMap.project.stretch(y),
  );
  const km = lowest(kms);
  if (km > NEAR_KM) return position(lon, lat);
  return say(km < 0.05 ? "answer.at" : "answer.near", {
    position: position(lon, lat),
    km: km.toFixed(1),
    name: places[kms.indexOf(km)].name,
  });
}

/** At the worst reach, and at the sites with the highest means. */
function mainSources(own) {
  const { parts, worst, threshold: limit } = own;
  const series = (site) =>
    parts
      ? weightedSum(
          parts.series.map((one) => one[site]),
          parts.sources.map(() => 1),
        )
      : null;
  const rows = data.sites.map(({ name, reach }, site) => {
    const saved = (statistic) => own.cases[0].maps[WATER]?.[statistic]?.[0][reach];
    const figures = parts
      ? statisticsOfDays(series(site), limit)
      : { mean: saved("mean"), days_above: saved("days_above") };
    return { name: siteName(name), ...figures, shares: parts && sharesAtSite(site, parts) };
  });
  const shown = rows.sort((one, other) => other.mean - one.mean).slice(0, MOST_SITES);
  if (worst && data.sites.every((one) => one.reach !== worst.reach)) {
    const means = parts?.means[WATER]?.map((one) => one[worst.reach]);
    const figures = { mean: worst.mean_ug_l, days_above: worst.days_above_threshold };
    shown.unshift({
      name: say(isAmongRivers(worst) ? "answer.worst_large" : "answer.worst_reach", {
        area: data.network.riverArea,
      }),
      ...figures,
      shares: means && sharesOf(means, parts),
    });
  }
  const headings = [
    say("page.site"),
    `${say("statistics.mean")} (µg/L)`,
    limit && say("statistics.days_above"),
  ];
  const cells = (one) => [
    one.name,
    against(one.mean, limit),
    limit && daysOf(one.days_above, 0),
    parts && shareList(one.shares ?? [], parts),
  ];
  const listed = table(
    [...headings, parts && say("answer.main_sources")].filter(Boolean),
    shown.map((one) => cells(one).filter(Boolean)),
  );
  return element(
    "div",
    null,
    listed,
    leftOut(Math.max(rows.length - MOST_SITES, 0) + data.sitesLeftOut),
    !parts && own.highest > 0 && hint(say("answer.no_shares")),
  );
}

function daysOf(days, month) {
  return Number.isFinite(days)
    ? say("reach.days_of", { days: whole(days), total: whole(daysIn(month)) })
    : MISSING;
}

function shareList(shares, parts) {
  const main = shares.filter((one, rank) => rank < MOST_SOURCES && one.share >= 0.01);
  const item = (one) =>
    element(
      "li",
      null,
      swatch(partColour(one.part, parts)),
      `${one.name} `,
      element("b", null, percent(one.share)),
    );
  return main.length ? element("ul.shares", null, main.map(item)) : MISSING;
}
