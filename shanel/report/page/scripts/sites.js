// The sites' figures, and the days and sources of the chosen one.

function sitesSection() {
  if (!hasSeries()) return null;
  const keys = ["substance", "scenario", "factors", "site"];
  const chart = element("div.chart", { id: "site-chart" });
  const title = live("figcaption", keys, () => {
    const site = siteName(data.sites[state.site].name);
    const what = say(substance() ? "sites.series" : "sites.flow_series", { site });
    const text = dotted(what, substance()?.name, releasesName());
    chart.hidden = !siteSeries(state.site);
    chart.style.minHeight = `${220 + 20 * weights().length}px`; // with room for the legend
    plot(chart, text, siteFigure);
    return text;
  });
  const remark = live("div", keys, () => {
    const series = siteSeries(state.site);
    return !series?.isDaily && hint(say(series ? "sites.means" : "map.no_map"));
  });
  const figure = element(
    "figure",
    null,
    title,
    chart,
    remark,
    element("p.hint.on-screen.with-mouse", null, say("page.zoom_hint")),
  );
  const details = [figure, live("div.whole", keys, siteSources)];
  return section(
    "sites",
    live("div", [...keys, "month"], siteTable),
    leftOut(data.sitesLeftOut),
    details,
  );
}

function siteTable() {
  const variable = siteVariable();
  const names = substance()
    ? ["mean", "p95", "max", ...(threshold(WATER) ? ["days_above"] : [])]
    : ["mean", "p5", "max"];
  const headings = names.map(
    (one) => say(`statistics.${one}`) + (one === "days_above" ? "" : ` (${UNITS[variable]})`),
  );
  const rows = data.sites.map(({ name, reach }, site) => {
    const now = siteFigures(site);
    const before = isChanged() && siteFigures(site, { factors: unchanged() });
    const cell = (statistic) => {
      const isDays = statistic === "days_above";
      const format = (value) => against(value, !isDays && threshold(variable));
      const text = isDays ? daysOf(now[statistic], state.month) : format(now[statistic]);
      const shown = element("data", { value: now[statistic], class: statistic }, text);
      return [
        shown,
        before && element("small", null, say("sites.was", { value: format(before[statistic]) })),
      ];
    };
    const options = {
      id: `site-${site}`,
      class: "link",
      "aria-pressed": String(site === state.site),
    };
    return [button(siteName(name), () => update({ site, reach }), options), ...names.map(cell)];
  });
  const caption = dotted(substance()?.name, say(`media.${variable}`), caseName());
  return [
    element("p.caption", null, caption),
    table([say("page.site"), ...headings], rows, { id: "site-table" }),
    !siteSeries(0)?.isDaily && hint(estimates()),
  ];
}

function siteFigure() {
  const { site, scenario } = state;
  const [parts, limit] = [substance()?.parts, threshold(siteVariable())];
  const traces =
    parts && !scenario
      ? stackedParts(parts, site)
      : [seriesLine(siteSeries(site), scenarioName(scenario), BLUE)];
  if (scenario || isChanged()) {
    const baseline = siteSeries(site, 0, unchanged());
    traces.push(seriesLine(baseline, say("page.baseline"), "#66707a", 1));
  }
  if (limit) traces.push(thresholdLine(limit, [isoDate(0), isoDate(data.period.days - 1)]));
  const yaxis = { title: { text: UNITS[siteVariable()] }, rangemode: "tozero" };
  return {
    traces,
    xaxis: { ...TIME_AXIS, uirevision: "kept" },
    yaxis,
    showlegend: traces.length > 1,
  };
}

function stackedParts(parts, site) {
  const factors = weights();
  return parts.series.flatMap((one, part) => {
    if (!highest(one[site])) return [];
    const colour = partColour(part, parts);
    const points = daily(Float64Array.from(one[site], (value) => value * factors[part]));
    const trace = line(shortened(partName(parts.sources[part])), colour, points, { width: 0 });
    return { ...trace, stackgroup: "sources", fillcolor: colour };
  });
}

function seriesLine({ values, isDaily }, name, colour, width = 1.5) {
  if (isDaily) return line(name, colour, daily(values), { width });
  return line(
    name,
    colour,
    { x: data.edges.map(isoDate), y: [...values, values.at(-1)] },
    { width, shape: "hv" },
  );
}

function siteSources() {
  const parts = substance()?.parts;
  const shares = parts ? sharesAtSite(state.site, parts, weights()) : [];
  if (!shares.length) return null;
  const rows = shares.map((one) => [
    one.name,
    number(one.mean),
    bar(one.share, partColour(one.part, parts)),
  ]);
  const title = say("sites.sources", { site: siteName(data.sites[state.site].name) });
  return [
    element("h3", null, dotted(title, isChanged() && say("what_if.label"))),
    table([say("sites.source"), UNITS[WATER], say("page.share")], rows, { id: "site-sources" }),
    hint(sentences(say("sites.whole"), state.scenario > 0 && say("sites.baseline_only"))),
  ];
}
