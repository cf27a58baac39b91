// The profile, the scenarios, the budgets and the spills.

function profileSection() {
  if (!variables().length || data.network.stem.km.length < 2) return null;
  const chart = element("div.chart", { id: "profile-chart" });
  const title = live(
    "figcaption",
    ["substance", "scenario", "variable", "month", "factors"],
    () => {
      const names = [
        state.variable !== FLOW && substance().name,
        say(`media.${state.variable}`),
        caseName(),
      ];
      const text = names.filter(Boolean).join(" · ");
      plot(chart, text, profileFigure);
      return text;
    },
  );
  return section("profile", element("figure", null, title, chart, hint(say("profile.hint"))));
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
  if (data.scenarios.length < 2 || !siteSeries(0, 0)) return null;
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
  const ofSite = (name, label) => [
    say(`statistics.${name}`) + label,
    atSite.map((one) => one[name]),
  ];
  const columns = [ofSite("mean", ` (${unit})`), ofSite(own ? "p95" : "p5", ` (${unit})`)];
  if (own?.threshold) {
    columns.push(ofSite("days_above", ""), [
      say("scenarios.river"),
      own.cases.map((one) => one.often?.all),
    ]);
  }
  const rows = data.scenarios.map(({ description }, scenario) => [
    [scenarioName(scenario), description && element("small", null, description)],
    ...columns.map(([, values]) => compared(values, scenario)),
  ]);
  return [
    own && element("p.caption", null, own.name),
    table([say("page.scenario"), ...columns.map(([label]) => label)], rows, {
      id: "scenario-table",
    }),
    hint(say("scenarios.at", { site: siteName(data.sites[state.site].name) })),
  ];
}

function compared(values, scenario) {
  const [value, change] = [values[scenario], values[scenario] / values[0] - 1];
  const colour = scenario ? (value > values[0] ? ORANGE : BLUE) : NOTHING;
  const remark =
    scenario > 0 && Number.isFinite(change) && signed(Number(change.toFixed(3)), percent);
  return [
    bar(value / highest(values), colour, number(value)),
    remark && element("small", null, remark),
  ];
}

function budgetSection() {
  const budgets = () => {
    const scenario = data.scenarios.length > 1 ? ` · ${scenarioName(state.scenario)}` : "";
    return [
      substance() &&
        budgetOf(substance().name + scenario, substance().cases[state.scenario].budget, "kg", 1),
      budgetOf(
        say("budget.water") + scenario,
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
  const tables = () => (spills().length ? spills().map(spillTable) : hint(say("spills.none")));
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
  const rows = passages.map((one) => [
    ...[siteName(one.site), number(one.distance_km), time(one.arrival), time(one.peak)],
    ...[number(one.peak_ug_l), number(one.hours_above_threshold)],
  ]);
  const title = say("spills.what", { name, kg: number(kg), substance: spilled, at: time(at) });
  return [element("h3", null, title), table([say("page.site"), ...headings], rows)];
}
