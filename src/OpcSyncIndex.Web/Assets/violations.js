// @ts-check
/* exported Violations */
/* global Format, TimeRange, View */

/** Who broke which limit, when and by how much. */
const Violations = (() => {
  const { figure, time, zoned } = Format;
  const MARGIN_MS = 120_000;

  /** The group's page, with the substation's curves around the violation. @param {string | null} group @param {Violation} violation @returns {Query} */
  const around = (group, { substation, start, end }) => ({
    group,
    substation,
    from: TimeRange.iso(Date.parse(start) - MARGIN_MS),
    to: TimeRange.iso(Date.parse(end) + MARGIN_MS),
  });

  /** @param {Violation} violation */
  const sentence = ({ substation, ruleName, peakMw, limitMw }) => `Above the limit: ${substation} ${ruleName} ${figure(peakMw)} MW (limit ${figure(limitMw)})`;

  /** @param {(group: string | null) => boolean} hasPage @returns {Column<{ group: string | null, violation: Violation }>[]} */
  const columns = (hasPage) => [
    ["Substation", ({ violation }) => violation.substation, "name"],
    ["Rule", ({ violation }) => violation.ruleName],
    ["Peak (MW)", ({ violation }) => figure(violation.peakMw), "number"],
    ["Limit (MW)", ({ violation }) => figure(violation.limitMw), "number"],
    [zoned("Start"), ({ group, violation }) => (hasPage(group) ? View.link(around(group, violation), time(violation.start)) : time(violation.start))],
    ["Duration", ({ violation }) => Format.between(violation.start, violation.end), "number"],
  ];

  return { around, sentence, columns };
})();
