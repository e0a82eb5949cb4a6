// @ts-check
/* exported SummaryPage */
/* global Api, Format, Regions, View, Violations */

/** What happened in a range of time, in one group or in all. */
const SummaryPage = (() => {
  const { element, link, table } = View;
  const { count, duration, figure, time, zoned } = Format;
  const MOST_ROWS = 500;
  const NO_LIMIT = "no limit";

  /** Of the range. With less watched, the verdict is marked as doubtful. */
  const NEARLY_ALL = 0.9;

  /** @param {number} megawatts */
  const unlessZero = (megawatts) => (megawatts > 0 ? figure(megawatts) : "");

  /** @param {number} share */
  const percent = (share) => (share > 0 && share < 0.001 ? "under 0.1 %" : `${figure(Math.floor(1000 * share + 1e-6) / 10)} %`);

  /** @param {Summary} summary @returns {(group: string | null) => boolean} */
  const hasPageIn = ({ groups }) => (name) => !groups.some((group) => group.name === name && group.former);

  /** With one group there is no need for it. @param {Summary} summary @returns {Column<{ group: string }>[]} */
  const groupColumn = (summary) => (summary.groups.length > 1
    ? [["Group", ({ group }) => (hasPageIn(summary)(group) ? link({ group }, group) : group), "name extra"]]
    : []);

  /** @template Row @param {Summary} summary @param {Column<Row>} column */
  const ifRegions = (summary, column) => (summary.regions.length > 0 ? [column] : []);

  /** @param {Summary} summary @returns {Column<Summary["regions"][number]>[]} */
  const regionColumns = ({ hasLimits }) => [
    ["Largest part (MW)", (region) => unlessZero(region.largestMw), "number"],
    ["Episodes", (region) => String(region.episodes), "number"],
    ["Violations", (region) => (hasLimits ? String(region.violations) : NO_LIMIT), "number"],
    ["In episodes", (region) => duration(region.episodeSeconds), "number extra"],
  ];

  /** @param {number} seconds The range's. @returns {Column<Summary["groups"][number]>[]} */
  const watchColumns = (seconds) => [
    ["Group", ({ name, former }) => (former ? `${name} (since renamed or removed)` : link({ group: name }, name)), "name"],
    ["Watched", (group) => duration(group.watchedSeconds), "number"],
    ["Of the range", (group) => percent(group.watchedSeconds / seconds), "number"],
  ];

  /** @param {Summary} summary @returns {Column<Summary["days"][number]>[]} */
  const dayColumns = ({ hasLimits }) => [
    ["Day (UTC)", (day) => day.day],
    ["Largest (MW)", (day) => unlessZero(day.largestMw), "number"],
    ["Episodes", (day) => String(day.episodes), "number"],
    ["Violations", (day) => (hasLimits ? String(day.violations) : NO_LIMIT), "number"],
    ["In episodes", (day) => duration(day.episodeSeconds), "number extra"],
  ];

  /** @param {Summary} summary @returns {Column<Summary["substations"][number]>[]} */
  const bandColumn = ({ substations }) =>
    (substations.some((one) => one.bandViolations > 0) ? [["Band violations", (one) => String(one.bandViolations), "number"]] : []);

  /** @param {Summary} summary @returns {Column<Summary["substations"][number]>[]} */
  const substationColumns = (summary) => [
    ["Substation", (one) => one.name, "name"],
    ...groupColumn(summary),
    ...ifRegions(summary, ["Region", Regions.of, "name extra"]),
    ["Swing violations", (one) => (one.hasSwingLimit ? String(one.swingViolations) : NO_LIMIT), "number"],
    ["Worst swing (MW)", (one) => unlessZero(one.peakSwingMw), "number"],
    ["Ramp violations", (one) => (one.hasRampLimit ? String(one.rampViolations) : NO_LIMIT), "number"],
    ["Worst ramp (MW)", (one) => unlessZero(one.peakRampMw), "number"],
    ...bandColumn(summary),
    ["Episodes", (one) => String(one.episodes), "number"],
    ["In episodes", (one) => duration(one.episodeSeconds), "number"],
    ["Largest part (MW)", (one) => unlessZero(one.largestPartMw), "number"],
  ];

  /** @param {Summary} summary @returns {Column<Summary["pairs"][number]>[]} */
  const pairColumns = (summary) => [
    ["Substation", (pair) => pair.first, "name"],
    ["With", (pair) => pair.second, "name"],
    ...groupColumn(summary),
    ["Episodes", (pair) => String(pair.episodes), "number"],
    ["In episodes", (pair) => duration(pair.episodeSeconds), "number extra"],
  ];

  /** @param {Summary} summary @returns {Column<Summary["worstViolations"][number]>[]} */
  const violationColumns = (summary) => [...Violations.columns(hasPageIn(summary)), ...groupColumn(summary)];

  /** @param {Summary} summary @returns {Column<Summary["worstEpisodes"][number]>[]} */
  const episodeColumns = (summary) => [
    ["Peak swing (MW)", (one) => figure(one.swingMw), "number"],
    [zoned("Onset"), (one) => link({ group: one.group, episode: one.start }, time(one.onset))],
    ["Finish", (one) => time(one.finish), "extra"],
    ["Duration", (one) => (one.finish ? Format.between(one.onset, one.finish) : "open"), "number"],
    ...groupColumn(summary),
    ...ifRegions(summary, ["By region", (/** @type {{ regions: string }} */ one) => one.regions, "name"]),
    ["What", (one) => one.summary, "prose"],
  ];

  /** It leads with how much was watched, since a range that nobody watched looks calm. @param {Summary} summary @param {number} seconds @returns {Verdict} */
  function verdict({ groups, episodes, episodeSeconds, violations, hasLimits }, seconds) {
    const watched = groups.reduce((sum, group) => sum + group.watchedSeconds, 0) / groups.length;
    if (!(watched > 0) && episodes + violations === 0) {
      return { text: "None of this range is on record as watched, so nothing is known of it.", tone: "doubtful" };
    }
    const parts = [
      `Watched for ${percent(watched / seconds)} of this range: ${duration(watched)} of ${duration(seconds)}${groups.length > 1 ? ", on average over the groups" : ""}.`,
      `${count(episodes, "episode")}${hasLimits ? ` and ${count(violations, "violation")}` : ""} began in it.`,
      episodeSeconds > 0 && `In episodes: ${duration(episodeSeconds)}.`,
      !hasLimits && "No limit is on record for it.",
    ];
    return { text: parts.filter(Boolean).join(" "), tone: watched < NEARLY_ALL * seconds ? "doubtful" : "" };
  }

  /** @template Row @param {string} heading @param {Column<Row>[]} columns @param {Row[]} rows */
  const section = (heading, columns, rows) => (rows.length > 0 ? [element("h2", {}, heading), ...table(columns, rows, { most: MOST_ROWS })] : []);

  /** @param {Query} range @param {string} scope */
  const downloads = (range, scope) => element("nav", { "aria-label": "Downloads of this range" },
    element("a", { href: Api.url("episodes.csv", range) }, `Episodes${scope} (CSV)`),
    element("a", { href: Api.url("violations.csv", range) }, `Violations${scope} (CSV)`));

  return {
    /** @param {Summary} summary @param {Place} place @param {Query} range @param {number} seconds Its length. @returns {Verdict} */
    show(summary, place, range, seconds) {
      const leastWatchedFirst = [...summary.groups].sort((one, other) => one.watchedSeconds - other.watchedSeconds);
      View.show("summary",
        downloads(range, place.region === null ? "" : " of all regions"),
        ...Regions.section(regionColumns(summary), summary.regions, place),
        ...section("By day", dayColumns(summary), [...summary.days].reverse()),
        ...section("By substation", substationColumns(summary), summary.substations),
        ...section("Worst violations", violationColumns(summary), summary.worstViolations),
        ...section("Largest episodes", episodeColumns(summary), summary.worstEpisodes),
        ...section("Most often together", pairColumns(summary), summary.pairs),
        ...section("Time watched", watchColumns(seconds), summary.groups.length > 1 ? leastWatchedFirst : []),
        View.note("'In episodes' is the time for which the alarm stood. Where episodes overlap, it counts once."));
      return verdict(summary, seconds);
    },
  };
})();
