// The model against gauges, and against measured concentrations.

const FACTORS = [2, 3, 10];
const MOST_SCORES = 40;

function gaugesSection() {
  if (!data.gauges.length) return null;
  return section(
    "gauges",
    data.gauges.map(hydrograph),
    leftOut(data.gaugesLeftOut),
    hint(sentences(data.scenarios.length > 1 && say("gauges.baseline"), say("gauges.hint"))),
  );
}

function hydrograph({ name, skill, model, measured }) {
  const gaps = (values) => daily(values.map((one) => (one > 0 ? one : NaN)));
  const figure = () => ({
    traces: [
      line(say("gauges.measured"), INK, gaps(measured), { width: 1 }),
      line(say("gauges.model"), "#2b9bdc", gaps(model), { width: 1.2 }),
    ],
    xaxis: TIME_AXIS,
    yaxis: { ...LOG_AXIS, title: { text: UNITS[FLOW] }, ...logTicks([...model, ...measured]) },
  });
  const score = (value) => value?.toFixed(2) ?? MISSING;
  const scores = {
    kge: score(skill.kge),
    nse: score(skill.nse),
    volume: signed(skill.volume_error, percent),
  };
  const caption = [
    name,
    element("small", null, say("gauges.skill", { days: whole(skill.days), ...scores })),
  ];
  return element(
    "figure",
    null,
    element("figcaption", null, caption),
    plot(element("div.chart"), name, figure),
  );
}

/** Plotly would label 20 and 50 as 2 and 5. */
function logTicks(values) {
  const positive = values.filter((one) => one > 0);
  const [low, high] = [
    Math.floor(Math.log10(lowest(positive))),
    Math.ceil(Math.log10(highest(positive))),
  ];
  if (!(high >= low)) return {};
  const steps = high - low > 3 ? [1] : [1, 2, 5];
  const tickvals = range(high - low + 1).flatMap((decade) =>
    steps.map((one) => Number(`${one}e${low + decade}`)),
  );
  return {
    tickvals,
    ticktext: tickvals.map((one) => (one < 1e-4 ? one.toExponential(0) : number(one))),
  };
}

function measurementsSection() {
  if (!substance()) return null;
  if (!data.measurements) return section("measurements", hint(say("measurements.none")));
  const { file, variable, leftOut: count, warnings, notes } = data.measurements;
  return section(
    "measurements",
    element("p", null, say("measurements.from", { file, medium: say(`media.${variable}`) })),
    live("div", ["substance"], agreement),
    count > 0 && hint(say("measurements.left_out", { count: whole(count) })),
    remarks(warnings, "warnings"),
    remarks(notes, "remarks"),
  );
}

function agreement() {
  const own = (rows) => rows.filter((one) => one.substance === substance().id);
  const [samples, scores] = [own(data.measurements.samples), own(data.measurements.scores)];
  if (!samples.length) return hint(say("measurements.none_of_this"));
  const headings = [
    say("page.site"),
    say("measurements.values"),
    ...FACTORS.map((factor) => say("measurements.within", { factor })),
  ];
  const rows = scores
    .slice(0, MOST_SCORES)
    .map((one, row) => [
      row ? siteName(one.site) : say("measurements.all"),
      whole(one.values),
      ...FACTORS.map((factor) => percent((one[`within_${factor}_percent`] ?? NaN) / 100)),
      number(one.bias),
      one.limits ? `${one.limits_agreed} / ${one.limits}` : MISSING,
    ]);
  const chart = plot(
    element("div.chart.square", { id: "agreement-chart" }),
    say("measurements.heading"),
    () => scatter(samples),
  );
  const listed = table([...headings, say("measurements.bias"), say("measurements.limits")], rows, {
    id: "score-table",
  });
  const figure = element(
    "figure",
    null,
    element("figcaption", null, substance().name),
    chart,
    hint(say("measurements.lines")),
  );
  return element(
    "div.columns",
    null,
    figure,
    element("div", null, listed, leftOut(scores.length - MOST_SCORES)),
  );
}

function scatter(samples) {
  const values = samples.flatMap((one) => [one.measured, one.model]).filter((one) => one > 0);
  const ends = [lowest(values) / 2, highest(values) * 2];
  const guides = [
    [1, "solid"],
    [2, "dash"],
    [0.5, "dash"],
    [10, "dot"],
    [0.1, "dot"],
  ].map(([factor, dash]) => {
    const points = {
      x: ends,
      y: ends.map((one) => one * factor),
      showlegend: false,
      hoverinfo: "skip",
    };
    return line("", "#9aa4ae", points, { dash, width: 1 });
  });
  const kinds = {
    value: ["gauges.measured", "circle"],
    below: ["measurements.below", "triangle-left-open"],
    above: ["measurements.above", "triangle-right-open"],
  };
  const points = Object.entries(kinds).map(([kind, [key, symbol]]) => {
    const own = samples.filter((one) => one.kind === kind && one.model > 0);
    const [x, y] = ["measured", "model"].map((column) => own.map((one) => one[column]));
    const hovertext = own.map((one) => `${plain(siteName(one.site))}, ${one.day}`);
    return {
      name: say(key),
      mode: "markers",
      x,
      y,
      hovertext,
      hoverinfo: "text+x+y",
      marker: { symbol, size: 8, color: BLUE },
    };
  });
  const unit = UNITS[data.measurements.variable];
  const axis = (key) => ({
    ...LOG_AXIS,
    ...logTicks(ends),
    range: ends.map(Math.log10),
    hoverformat: ".3~r",
    title: { text: `${say(key)} (${unit})` },
  });
  return {
    traces: [...guides, ...points],
    xaxis: axis("gauges.measured"),
    yaxis: axis("gauges.model"),
    hovermode: "closest",
  };
}
