// Building the page. Text only ever becomes text nodes, so no name can become markup.

/** `tag` may carry classes, as in "p.hint". Options are attributes, but `style` and `on…`. */
function element(tag, options, ...children) {
  const [name, ...classes] = tag.split(".");
  const made = document.createElement(name);
  made.classList.add(...classes);
  for (const [key, value] of Object.entries(options ?? {})) {
    if (key.startsWith("on")) made.addEventListener(key.slice(2), value, { passive: false });
    else if (key === "style") Object.assign(made.style, value);
    else if (value !== undefined && value !== false) made.setAttribute(key, value);
  }
  return filled(made, children);
}

/** Children that are false, null or empty are left out. */
function filled(parent, ...children) {
  for (const chart of parent.querySelectorAll(".js-plotly-plot")) Plotly.purge(chart);
  parent.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return parent;
}

function hint(text) {
  return text && element("p.hint", null, text);
}

function leftOut(count) {
  return count > 0 && hint(say("page.more", { count: whole(count) }));
}

/** The run's own messages, which are in English. */
function remarks(texts, kind) {
  const items = texts.map((one) => element("li", null, one));
  return items.length > 0 && element(`ul.${kind}`, { lang: "en" }, items);
}

function button(text, onclick, options) {
  return element("button", { type: "button", onclick, ...options }, text);
}

function section(id, ...children) {
  const heading = element("h2", { id: `${id}-heading` }, say(`${id}.heading`));
  return element("section", { id, "aria-labelledby": heading.id }, heading, children);
}

/** The first cell of a row is its heading. A wide table scrolls by itself. */
function table(headings, rows, options) {
  const head = element(
    "tr",
    null,
    headings.map((one) => element("th", { scope: "col" }, one)),
  );
  const body = rows.map(([first, ...others]) =>
    element(
      "tr",
      null,
      element("th", { scope: "row" }, first),
      others.map((one) => element("td", null, one)),
    ),
  );
  const parts = [headings.length > 0 && element("thead", null, head), element("tbody", null, body)];
  return element("div.table", null, element("table", options, parts));
}

function bar(share, colour, text = percent(share)) {
  const style = { width: `${clamp(100 * share, 0, 100) || 0}%`, background: colour };
  const track = element("span.track", null, element("span", { style }));
  return element("span.bar", null, track, element("span.figure", null, text));
}

function swatch(colour) {
  return element("span.swatch", { style: { background: colour } });
}

/** `choices` gives [value, text] pairs. With one or none, the list is hidden. */
function chooser(key, label, choices, isLocked = () => false) {
  const list = element("select", { id: `choose-${key}` });
  const labelled = element("label.chooser", null, element("span", null, label), list);
  list.addEventListener("change", () => update({ [key]: choices()[list.selectedIndex][0] }));
  watch(choices, () => {
    filled(
      list,
      choices().map(([value, text]) => element("option", { value }, text)),
    );
    labelled.hidden = choices().length < 2;
  });
  watch(
    () => [choices(), state[key], isLocked()],
    () => {
      list.value = state[key];
      list.disabled = isLocked();
    },
  );
  return labelled;
}
