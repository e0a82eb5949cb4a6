// @ts-check
/* exported SummaryPage */
/* global Api, Format, View */

/** What happened in a range of time, in one group or in all. */
const SummaryPage = (() => {
  const { element, link, table } = View;
  const { count, duration, figure, time, zoned } = Format;
  const MOST_ROWS = 500;
  const MARGIN_MS = 120_000;

  /** @param {number} megawatts */
  const unlessZero = (megawatts) => (megawatts > 0 ? figure(megawatts) : "");

  /** @type {Column<{ group: string }>} */
  const GROUP = ["Group", (row) => link({ group: row.group }, row.group), "name extra"];

  /** @type {Column<Summary["days"][number]>[]} */
  const DAY_COLUMNS = [
    ["Day (UTC)", (day) => day.day],
    ["Largest (MW)", (day) => unlessZero(day.largestMw), "number"],
    ["Episodes", (day) => String(day.episodes), "number"],
    ["Violations", (day) => String(day.violations), "number"],
    ["In episodes", (day) => duration(day.episodeSeconds), "number extra"],
  ];

  /** @type {Column<Summary["substations"][number]>[]} */
  const SUBSTATION_COLUMNS = [
    ["Substation", (one) => one.name, "name"],
    GROUP,
    ["Swing violations", (one) => String(one.swingViolations), "number"],
    ["Worst (MW)", (one) => unlessZero(one.peakSwingMw), "number"],
    ["Ramp violations", (one) => String(one.rampViolations), "number"],
    ["Worst (MW)", (one) => unlessZero(one.peakRampMw), "number"],
    ["Episodes", (one) => String(one.episodes), "number"],
    ["In episodes", (one) => duration(one.episodeSeconds), "number"],
    ["Largest part (MW)", (one) => unlessZero(one.largestPartMw), "number"],
  ];

  /** @type {Column<Summary["pairs"][number]>[]} */
  const PAIR_COLUMNS = [
    ["Substation", (pair) => pair.first, "name"],
    ["With", (pair) => pair.second, "name"],
    GROUP,
    ["Episodes", (pair) => String(pair.episodes), "number"],
    ["In episodes", (pair) => duration(pair.episodeSeconds), "number extra"],
  ];

  /** @param {Summary["worstViolations"][number]} worst @returns {Query} */
  const around = ({ group, violation }) => ({
    group,
    substation: violation.substation,
    from: new Date(Date.parse(violation.start) - MARGIN_MS).toISOString(),
    to: new Date(Date.parse(violation.end) + MARGIN_MS).toISOString(),
  });

  /** @returns {Column<Summary["worstViolations"][number]>[]} */
  const violationColumns = () => [
    ["Peak (MW)", ({ violation }) => figure(violation.peakMw), "number"],
    ["Limit (MW)", ({ violation }) => figure(violation.limitMw), "number"],
    ["Substation", ({ violation }) => violation.substation, "name"],
    ["Rule", ({ violation }) => violation.rule],
    GROUP,
    [zoned("Start"), (worst) => link(around(worst), time(worst.violation.start))],
    ["Duration", ({ violation }) => Format.between(violation.start, violation.end), "number"],
  ];

  /** @returns {Column<Summary["worstEpisodes"][number]>[]} */
  const episodeColumns = () => [
    ["Swing (MW)", (one) => figure(one.swingMw), "number"],
    [zoned("Start"), (one) => link({ group: one.group, episode: one.start }, time(one.start))],
    ["Duration", (one) => duration(one.seconds), "number"],
    GROUP,
    ["What", (one) => one.summary, "prose"],
  ];

  /** @template Row @param {string} heading @param {Column<Row>[]} columns @param {Row[]} rows */
  const section = (heading, columns, rows) => (rows.length > 0 ? [element("h2", {}, heading), ...table(columns, rows, { most: MOST_ROWS })] : []);

  /** @param {Query} range */
  const downloads = (range) => element("nav", { "aria-label": "Downloads of this range" },
    element("a", { href: Api.url("episodes.csv", range) }, "Episodes (CSV)"),
    element("a", { href: Api.url("violations.csv", range) }, "Violations (CSV)"));

  return {
    /** @param {Summary} summary @param {Query} range @returns {Verdict} */
    show(summary, range) {
      View.show("summary",
        downloads(range),
        ...section("By day", DAY_COLUMNS, [...summary.days].reverse()),
        ...section("By substation", SUBSTATION_COLUMNS, summary.substations),
        ...section("Worst violations", violationColumns(), summary.worstViolations),
        ...section("Largest episodes", episodeColumns(), summary.worstEpisodes),
        ...section("Most often together", PAIR_COLUMNS, summary.pairs));
      const episodes = count(summary.episodes, "episode") + (summary.episodes > 0 ? `, of ${duration(summary.episodeSeconds)} in all,` : "");
      return { text: `${episodes} and ${count(summary.violations, "violation")} began in this range.`, tone: "" };
    },
  };
})();
