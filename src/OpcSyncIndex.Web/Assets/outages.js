// @ts-check
/* exported Outages */
/* global Format, View */

/** The substations that are out of service. They stand below the alarms, so that none is forgotten. */
const Outages = (() => {
  const MOST_ROWS = 200;

  /** @param {GroupStatus[]} groups */
  function show(groups) {
    const rows = groups.flatMap(({ name, outOfService }) => outOfService.map((outage) => ({ ...outage, group: name })));
    /** @type {Column<(typeof rows)[number]>[]} */
    const columns = [
      ["Out of service", (row) => View.marked("doubt", row.substation), "name"],
      ["Group", ({ group }) => View.link({ group }, group), "name extra"],
      [Format.zoned("Until"), (row) => Format.time(row.until)],
      ["By", (row) => row.user, "name"],
    ];
    View.show("outages", ...(rows.length > 0 ? View.table(columns, rows, { most: MOST_ROWS }) : []));
  }

  /** A sentence, or nothing. @param {GroupStatus[]} groups */
  function sentence(groups) {
    const all = groups.reduce((sum, group) => sum + group.outOfService.length, 0);
    return all > 0 && `${Format.count(all, "substation")} out of service.`;
  }

  /** @param {GroupStatus} group */
  const goodTags = (group) => `${group.goodSubstations} of ${group.substations - group.outOfService.length}`;

  return { show, sentence, goodTags };
})();
