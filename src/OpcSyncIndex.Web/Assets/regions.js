// @ts-check
/* exported Regions */
/* global Format, View */

/** Totals by region, and the links that keep a page to one. */
const Regions = (() => {
  const { element, link, live } = View;
  const UNASSIGNED = "No region";
  const MOST_ROWS = 100;

  /** @param {{ region: string | null }} substation */
  const of = ({ region }) => region || UNASSIGNED;

  /** @param {EpisodeRow} episode */
  const split = ({ regions }) => regions.map(({ name, swingMw }) => (swingMw === null ? name : `${name} ${Format.amount(swingMw, "MW")}`)).join("; ");

  /** @param {Reading[]} readings */
  const sum = (readings) => (readings.some((one) => one !== null) ? readings.map(Number).reduce((total, one) => total + one) : null);

  /**
   * A table with a row for each region, whose name leads to that region alone.
   * @template {{ name: string }} Row @param {Column<Row>[]} columns @param {Row[]} rows @param {Place} place
   */
  function section(columns, rows, place) {
    const all = link({ ...place, region: null }, "All regions", { "aria-current": String(place.region === null) });
    /** @type {Column<Row>} */
    const first = ["Region", ({ name }) => (name === place.region ? element("b", {}, `${name} (shown below)`) : link({ ...place, region: name }, name)), "name"];
    const bar = element("div", { class: "bar" }, element("h2", {}, "By region"), element("nav", { "aria-label": "Regions" }, all));
    return rows.length > 0 ? [bar, ...View.table([first, ...columns], rows, { most: MOST_ROWS })] : [];
  }

  /** @param {GroupDetail} detail @param {Place} place */
  function show({ group, tags, episodes }, place) {
    const names = tags.some((tag) => tag.region) ? [...new Set(tags.map(of))].sort() : [];
    const out = new Set(group.outOfService.map((outage) => outage.substation));
    const rows = names.map((name) => ({
      name,
      serving: tags.filter((tag) => of(tag) === name && !out.has(tag.substation)),
      episodeMw: sum(episodes.flatMap((episode) => episode.regions).filter((part) => part.name === name).map((part) => part.swingMw)),
    }));
    /** @type {Column<(typeof rows)[number]>[]} */
    const columns = [
      ["In episodes (MW)", ({ episodeMw }) => (episodeMw ? live(group.stale, View.marked("alarm", Format.figure(episodeMw))) : ""), "number"],
      ["Power (MW)", ({ serving }) => live(group.stale, Format.figure(sum(serving.map((tag) => tag.powerMw)))), "number"],
      ["Above a limit", ({ serving }) => live(group.stale, String(serving.filter((tag) => tag.inViolation).length)), "number extra"],
      ["Good tags", ({ serving }) => `${serving.filter((tag) => tag.powerMw !== null).length} of ${serving.length}`, "number extra"],
    ];
    View.show("regions", ...section(columns, rows, place));
  }

  return { of, split, section, show };
})();
