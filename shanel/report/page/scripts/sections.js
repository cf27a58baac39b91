// The profile, the scenarios, the budgets and the spills.

function profileSection() {
  if (!variables().length || data.network.stem.km.length < 2) return null;
  const chart = element("div.chart", { id: "profile-chart" });
  const title = live(
    "figcaption",
    ["substance", "scenario", "variable", "month", "factors"],
    () => {
      const text = dotted(mediumName(), caseName());
      plot(chart, text, profileFigure);
      return text;
    },
  );
  const remark = sentences(
    data.catchment.basins > 1 && say("profile.largest"),
    say("profile.hint"),
  );
  return section("profile", element("figure", null, title, chart, hint(remark)));
}

function profileFigure() {
  const [{ variable }, { reaches, km, plants }] = [state, data.network.stem];
  const along = (values) => ({ x: km, y: reaches.map((one) => values[one]) });
  const looks = { mean: [BLUE, { width: 2.5 }], p95: ["#56b4e9"], p5: ["#56b4e9"] };
  const traces = Object.entries(looks).flatMap(([statistic, [colour, look]]) => {
    const values = mapOf(variable, statistic);
    return values ? line(say(`statistics.${statistic}`), colour, along(values), look) : [];
  });
  if (state.scenario || isChanged()) {
    const name = `${say("statistics.mean")} (${say("page.baseline")})`;
    traces.push(
      line(name, "#66707a", along(savedMap(variable, "mean", state.month, 0)), { dash: "dot" }),
    );
  }
  if (threshold()) traces.push(thresholdLine(threshold(), [km[0], km.at(-1)]));
  const sites = data.sites.map(({ name, reach }) => ({
    name: siteName(name),
    step: reaches.indexOf(reach),
  }));
  const [means, onStem] = [traces[0].y, sites.filter((one) => one.step >= 0)];
  const ring = { size: 10, color: "#fff", line: { color: INK, width: 2 } };
  if (plants.length)
    traces.push(
      marksOnStem(say("page.plant"), plants, means, { symbol: "square", size: 7, color: INK }),
    );
  if (onStem.length) {
    const labels = {
      mode: "markers+text",
      text: onStem.map((one, at) =>
        isCrowded(one, onStem.slice(0, at)) ? "" : plain(shortened(one.name)),
      ),
      textposition: "top left",
    };
    traces.push({
      ...marksOnStem(say("page.site"), onStem, means, ring),
      ...(onStem.length <= MOST_SITES && labels),
    });
  }
  const xaxis = {
    title: { text: say("profile.distance") },
    range: [1.01 * km[0], -0.01 * km[0]],
    hoverformat: ".1f",
  };
  return {
    traces,
    xaxis,
    yaxis: { title: { text: UNITS[variable] }, rangemode: "tozero" },
    hovermode: "closest",
  };
}

function isCrowded(place, others) {
  const { km } = data.network.stem;
  return others.some((one) => Math.abs(km[one.step] - km[place.step]) < 0.06 * km[0]);
}

/** Those that share a step share a mark. */
function marksOnStem(name, places, means, marker) {
  const together = (step) =>
    places.filter((one) => one.step === step).map((one) => plain(one.name));
  return {
    name,
    mode: "markers",
    x: places.map((one) => data.network.stem.km[one.step]),
    y: places.map((one) => means[one.step]),
    hovertext: places.map((one) => together(one.step).slice(0, 8).join("<br>")),
    hoverinfo: "text+x+y",
    marker,
    cliponaxis: false,
  };
}

function scenariosSection() {
  if (data.scenarios.length < 2 || !hasSeries()) return null;
  return section("scenarios", live("div", ["substance", "site"], scenarioTable));
}

function scenarioTable() {
  const [own, unit] = [substance(), UNITS[siteVariable()]];
  const factors = unchanged();
  // Where the scenarios' percentiles are estimates, so is the one that they are set against.
  const figuresOf = (scenario) =>
    data.edges
      ? savedFigures(state.site, scenario, 0)
      : siteFigures(state.site, { scenario, month: 0, factors });
  const atSite = range(data.scenarios.length).map(figuresOf);
  const ofSite = (name, label, limit) => [
    say(`statistics.${name}`) + label,
    atSite.map((one) => one[name]),
    limit,
  ];
  const columns = ["mean", own ? "p95" : "p5"].map((one) =>
    ofSite(one, ` (${unit})`, own?.threshold),
  );
  if (own?.threshold) {
    columns.push(ofSite("days_above", ""), [
      say("scenarios.river"),
      own.cases.map((one) => one.often?.all),
    ]);
  }
  const rows = data.scenarios.map(({ description }, scenario) => [
    [scenarioName(scenario), description && element("small", null, description)],
    ...columns.map(([, values, limit]) => compared(values, scenario, limit)),
  ]);
  const site = siteName(data.sites[state.site].name);
  return [
    element(
      "p.caption",
      null,
      dotted(own?.name, say(`media.${siteVariable()}`), site, periodName(0)),
    ),
    table([say("page.scenario"), ...columns.map(([label]) => label)], rows, {
      id: "scenario-table",
    }),
    hint(
      sentences(
        own?.threshold && say("scenarios.whole_river"),
        say("scenarios.choose"),
        estimates(),
      ),
    ),
  ];
}

function compared(values, scenario, limit) {
  const [value, change] = [values[scenario], values[scenario] / values[0] - 1];
  const colour = scenario ? (value > values[0] ? ORANGE : BLUE) : NOTHING;
  const remark =
    scenario > 0 && Number.isFinite(change) && signed(Number(change.toFixed(3)), percent);
  return [
    bar(value / highest(values), colour, against(value, limit)),
    remark && element("small", null, remark),
  ];
}

function budgetSection() {
  const budgets = () => {
    const titled = (name) => dotted(name, chosenScenario());
    return [
      substance() &&
        budgetOf(titled(substance().name), substance().cases[state.scenario].budget, "kg", 1),
      budgetOf(
        titled(say("budget.water")),
        data.flow[state.scenario].budget,
        say("budget.million_m3"),
        1e-6,
      ),
    ];
  };
  const remark = sentences(
    say("budget.hint"),
    data.substances.some((one) => one.parts) && say("budget.unchanged"),
  );
  return section("budget", live("div", ["substance", "scenario"], budgets), hint(remark));
}

function budgetOf(title, budget, unit, scale) {
  const termName = (term) => say(term === "storage" ? "budget.storage" : `terms.${term}`);
  const side = (key, colour) => {
    const rows = budget[key].map(([term, amount]) => [
      termName(term),
      number(amount * scale),
      bar(amount / budget.total, colour),
    ]);
    return table([say(`budget.${key}`), unit, say("page.share")], rows);
  };
  const sides = element("div.columns", null, side("inputs", "#66707a"), side("outputs", BLUE));
  return element("div.whole", null, element("h3", null, title), sides);
}

function spillsSection() {
  if (!data.substances.some((own) => own.cases.some((one) => one.spills.length))) return null;
  const spills = () => substance().cases[state.scenario].spills;
  const tables = () => [
    element("p.caption", null, dotted(substance().name, chosenScenario())),
    spills().length ? spills().map(spillTable) : hint(say("spills.none")),
  ];
  return section(
    "spills",
    live("div", ["substance", "scenario"], tables),
    hint(say("spills.hint")),
  );
}

function spillTable({ name, kg, at, substance: spilled, passages }) {
  const time = (text) => text?.slice(0, 16).replace("T", " ") ?? MISSING;
  const headings = ["distance", "arrival", "peak_time", "peak", "hours"].map((one) =>
    say(`spills.${one}`),
  );
  // The last is the end of the spill's own river, which need not be the largest.
  const place = (one) =>
    one.site === "outlet" && one === passages.at(-1) ? say("spills.outlet") : one.site;
  const rows = passages.map((one) => [
    ...[place(one), number(one.distance_km), time(one.arrival), time(one.peak)],
    ...[against(one.peak_ug_l, threshold(WATER)), number(one.hours_above_threshold)],
  ]);
  const what = data.substances.find((one) => one.id === spilled)?.name ?? spilled;
  const title = say("spills.what", { name, kg: number(kg), substance: what, at: time(at) });
  const formed =
    spilled !== substance().id && hint(say("spills.formed", { substance: substance().name }));
  return [element("h3", null, title), formed, table([say("page.site"), ...headings], rows)];
}
