// A slider for each source, and the scenario that they amount to.

const SLIDER_PERCENT = 200;
const MOST_PERCENT = 100_000; // that can be typed

function whatIfPanel() {
  const sliders = live("div", ["substance"], () => substance()?.parts?.sources.map(slider));
  const text = element("textarea", {
    id: "scenario-text",
    readonly: true,
    rows: 4,
    "aria-label": say("what_if.scenario"),
  });
  const status = element("p.hint", { role: "status" });
  const actions = element(
    "div.actions",
    null,
    button(say("what_if.reset"), reset, { id: "reset" }),
    button(say("what_if.copy"), () => copy(text, status), { id: "copy" }),
  );
  const outcome = element("div", null, actions, text, status);
  const about = sentences(
    say("what_if.hint"),
    data.period.steady_start && say("what_if.steady"),
    data.period.restarted && say("what_if.restarted"),
  );
  const effect = live("div", [...MAP_KEYS, "site"], () => [
    state.scenario > 0 && hint(say("what_if.from_baseline")),
    isChanged() && [effectAtSite(), lengthAbove(), hint(say("what_if.active"))],
  ]);
  const panel = element(
    "div.what-if",
    null,
    element("h3", null, say("what_if.heading")),
    hint(about),
    sliders,
    effect,
    outcome,
  );
  watch(
    () => [state.substance, state.factors],
    () => {
      panel.hidden = !substance()?.parts;
      panel.classList.toggle("on-screen", !isChanged());
      outcome.hidden = !Object.keys(state.factors).length;
      text.value = scenarioText();
      status.textContent = "";
      sliders.querySelectorAll("input").forEach(showFactor);
    },
  );
  return panel;
}

function slider(releases, part) {
  if (!releases.length) return null;
  const name = partName(releases);
  const both = { min: 0, "data-part": part, "aria-label": say("what_if.percent", { name }) };
  const oninput = ({ target }) =>
    target.validity.valid && target.value !== "" && setFactor(releases, target.valueAsNumber / 100);
  const onchange = ({ target }) => showFactor(target); // what was no number gives way to the factor in force
  const title = [...new Set(releases.map(([source]) => source))].join(", ");
  return element(
    "div.slider",
    null,
    element(
      "label",
      { for: `slider-${part}`, title },
      swatch(partColour(part, substance().parts)),
      name,
    ),
    element("input", {
      ...both,
      type: "range",
      id: `slider-${part}`,
      max: SLIDER_PERCENT,
      oninput,
    }),
    element(
      "span",
      null,
      element("input", {
        ...both,
        type: "number",
        id: `percent-${part}`,
        max: MOST_PERCENT,
        step: "any",
        oninput,
        onchange,
      }),
      " %",
    ),
  );
}

function showFactor(input) {
  const value = Number((100 * weights()[input.dataset.part]).toPrecision(12));
  if (input.valueAsNumber !== value) input.value = value;
}

function setFactor(releases, factor) {
  const factors = { ...state.factors, [JSON.stringify(releases)]: Number(factor.toPrecision(12)) };
  if (factor === 1) delete factors[JSON.stringify(releases)];
  update({ factors, variable: state.variable === FLOW ? WATER : state.variable });
}

function reset() {
  update({ factors: {} });
  document.querySelector(".slider input")?.focus();
}

function effectAtSite() {
  const [now, before] = [weights(), unchanged()].map((factors) =>
    siteFigures(state.site, { factors }),
  );
  const site = siteName(data.sites[state.site].name);
  const [value, usual] = [now, before].map((one) => against(one.mean, threshold(WATER)));
  const text = sentences(
    say("what_if.mean", { site, value, before: usual }),
    threshold(WATER) &&
      say("what_if.days", { days: whole(now.days_above), before: whole(before.days_above) }),
  );
  return element("p", null, text);
}

function lengthAbove() {
  const limit = threshold();
  if (!limit) return null;
  const above = (values) =>
    sum(
      data.network.length.filter((_, one) => exceeds(values[one], limit) && riverMap.isShown(one)),
    );
  const [km, before] = [mapOf, savedMap].map((map) => number(above(map(state.variable, "mean"))));
  return element("p", { id: "length-above" }, say("what_if.above", { km, before }));
}

/** TOML for the project file. Each factor names its substance, as a source may release others. */
function scenarioText() {
  const quoted = (name) => JSON.stringify(name).replaceAll("\x7f", "\\u007f");
  const lines = Object.entries(state.factors).flatMap(([releases, factor]) =>
    JSON.parse(releases).map(
      ([source, released]) => `scale.${quoted(source)}.${quoted(released)} = ${factor}\n`,
    ),
  );
  const taken = data.scenarios.map((one) => one.name?.toLowerCase());
  const names = range(taken.length + 1).map((one) => (one ? `what_if_${one + 1}` : "what_if"));
  // The project file may not end in a line break.
  return `\n[scenarios.${names.find((one) => !taken.includes(one))}]\n${lines.join("")}`;
}

async function copy(text, status) {
  text.select();
  try {
    await navigator.clipboard.writeText(text.value);
    status.textContent = say("what_if.copied");
  } catch {
    status.textContent = say("what_if.select");
  }
}
