// Warnings, assumptions, and what the run was made from.

function aboutSection() {
  const titled = (key, kind) =>
    data[key].length > 0 && [element("h3", null, say(`about.${key}`)), remarks(data[key], kind)];
  const folded = (key, lines) =>
    element(
      `details.${key}`,
      null,
      element("summary", null, say(`about.${key}`)),
      element("pre", { lang: "en" }, lines.join("\n")),
    );
  const versions = Object.entries(data.versions)
    .map((one) => one.join(" "))
    .join(", ");
  return section(
    "about",
    hint(say("about.in_english")),
    titled("warnings", "warnings"),
    titled("notes", "remarks"),
    element(
      "p",
      null,
      sentences(!data.catchment.rivers_only && say("about.streams"), say("about.limits")),
    ),
    live("div.whole", ["substance"], releases),
    folded("project", data.project),
    folded("parameters", data.parameters),
    folded(
      "inputs",
      data.inputs.map(([name, digest]) => `${digest}  ${name}`),
    ),
    hint(say("about.made", { versions })),
  );
}

function releases() {
  const listed = substance()?.releases ?? [];
  if (!listed.length) return null;
  const columns = { emitted: "emitted", deposited: "deposited", toRiver: "to_river" };
  const keys = Object.keys(columns).filter((key) => listed.some((one) => one[key]));
  const rows = listed.map((one) => [one.name, ...keys.map((key) => number(one[key]))]);
  return [
    element("h3", null, dotted(say("about.releases"), substance().name)),
    table([say("sites.source"), ...keys.map((key) => say(`about.${columns[key]}`))], rows),
  ];
}
