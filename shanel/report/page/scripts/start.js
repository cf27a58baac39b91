// Putting the page together.

const PAPER_PIXELS = 680; // A4 and Letter, less their margins

function build() {
  watchers = [];
  document.documentElement.lang = state.language;
  document.title = say("page.title");
  const sections = [
    ...[answerSection, caseChoices, explorer, profileSection, scenariosSection, spillsSection],
    ...[budgetSection, gaugesSection, measurementsSection, aboutSection],
  ];
  const main = element(
    "main",
    null,
    sections.map((one) => one()),
  );
  filled(document.getElementById("page"), header([...main.querySelectorAll("section")]), main);
}

function header(sections) {
  const { cells, area_km2: area, cell_size_m: metres, rivers_only: riversOnly } = data.catchment;
  const size = distance(Number((metres / 1000).toPrecision(2)));
  const setting = say(riversOnly ? "page.setting_rivers" : "page.setting", {
    ...data.period,
    cells: whole(cells),
    area: number(area),
    size,
  });
  const languages = Object.entries(LANGUAGES).map(([language, name]) => {
    const options = {
      id: `language-${language}`,
      lang: language,
      "aria-pressed": String(language === state.language),
    };
    return button(name, () => changeLanguage(language), options);
  });
  const links = sections.map(({ id }) => element("a", { href: `#${id}` }, say(`${id}.heading`)));
  return element(
    "header",
    null,
    element("div", null, element("h1", null, say("page.title")), element("p", null, setting)),
    element(
      "div.actions",
      null,
      languages,
      button(say("page.print"), () => print()),
    ),
    element("nav.on-screen", { "aria-label": say("page.contents") }, links),
  );
}

function changeLanguage(language) {
  state.language = language;
  build();
  document.getElementById(`language-${language}`).focus();
}

/** These hold for all that follows, and so stay in view. */
function caseChoices() {
  const lists = [
    chooser("substance", say("page.substance"), () =>
      data.substances.map((one, place) => [place, one.name]),
    ),
    chooser(
      "scenario",
      say("page.scenario"),
      () => data.scenarios.map((_, one) => [one, scenarioName(one)]),
      isChanged,
    ),
  ];
  return lists.some((one) => !one.hidden) && element("div.choices.sticky", null, lists);
}

/** Paper has what is folded away too, but for the long list of parameters. */
function prepareForPaper() {
  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("details:not([open], .parameters)")];
    folded.forEach((one) => (one.open = true));
    drawCharts();
    fitCharts(PAPER_PIXELS);
  });
  addEventListener("afterprint", () => {
    folded.forEach((one) => (one.open = false));
    fitCharts();
  });
  addEventListener("resize", () => matchMedia("print").matches || fitCharts());
}

async function start() {
  const plainText = document.getElementById("plain");
  plainText.hidden = true;
  try {
    data = await unpacked(document.getElementById("data").textContent);
    const language = data.language ?? (navigator.language.startsWith("ja") ? "ja" : "en");
    update({ language, site: data.sites.length - 1 });
    riverMap = new RiverMap();
    build();
    prepareForPaper();
  } finally {
    plainText.hidden = false; // it is still in the page only if that failed
  }
}

start();
