// @ts-check
/* exported Alarms */
/* global Format, View, Violations */

/**
 * One line of the list. An alarm has one for each of its open episodes or violations.
 * @typedef {AlarmStatus & { group: string, now: string, stale: boolean, place: Query | null }} AlarmRow
 */

/** The list of alarms. One that is suppressed is left out, so that its cause stands alone. */
const Alarms = (() => {
  const KINDS = { episode: "Episode", telemetry: "Telemetry", swing: "Swing", limit: "Limit", source: "Source", store: "Store" };
  const MOST_ALARMS = 200;
  const MOST_CAUSES = 3;

  /** The least severity of each priority. @type {[number, string][]} */
  const PRIORITIES = [[800, "Urgent"], [650, "High"], [500, "Medium"], [0, "Low"]];

  /** @param {number} severity */
  const priority = (severity) => PRIORITIES.find(([least]) => severity >= least)?.[1] ?? "";

  /** @param {AlarmStatus} alarm */
  const isSounding = (alarm) => alarm.active && !alarm.shelved && !alarm.suppressed;

  /** @param {AlarmStatus} alarm */
  const isWaiting = (alarm) => alarm.enabled && !alarm.acknowledged && !alarm.shelved && !alarm.suppressed;

  /** Active before cleared, then by severity. @param {AlarmStatus} alarm */
  function urgency(alarm) {
    if (isSounding(alarm)) {
      return 2000 + alarm.severity;
    }
    return isWaiting(alarm) ? 1000 : 1;
  }

  /** @param {AlarmStatus} alarm */
  const name = (alarm) => View.marked(isSounding(alarm) ? "alarm" : "quiet", KINDS[alarm.kind]);

  /** @param {{ enabled: boolean, active: boolean, acknowledged: boolean, shelved: boolean }} alarm */
  function state({ enabled, active, acknowledged, shelved }) {
    const words = [active ? "Active" : "Cleared", acknowledged ? "acknowledged" : "unacknowledged"];
    return enabled ? [...words, ...(shelved ? ["shelved"] : [])].join(", ") : "Disabled";
  }

  /** @param {AlarmStatus} alarm @param {GroupStatus} group @param {string} serviceTime @returns {AlarmRow[]} */
  function rowsOf(alarm, { name: group, results, stale, episodes, violations, openViolations }, serviceTime) {
    const isOfLoad = alarm.kind !== "telemetry" && !alarm.test;
    const row = {
      ...alarm,
      group,
      now: isOfLoad ? (results?.time ?? serviceTime) : serviceTime,
      stale: stale && isOfLoad && alarm.active,
      message: alarm.message.replace(`${group}: `, ""),
      place: alarm.kind === "episode" && alarm.since && !alarm.test ? { group, episode: alarm.since } : null,
    };
    if (alarm.active && alarm.kind === "episode" && episodes.length > 0) {
      return episodes.map(({ start, summary }) => ({ ...row, since: start, message: summary, place: { group, episode: start } }));
    }
    if (alarm.active && alarm.kind === "limit" && violations.length > 0) {
      const rows = violations.map((one) => ({ ...row, since: one.start, message: Violations.sentence(one), place: Violations.around(group, one) }));
      const unlisted = openViolations - violations.length;
      return unlisted > 0 ? [...rows, { ...row, since: null, message: `And ${unlisted} more`, place: { group } }] : rows;
    }
    const hasViolations = alarm.kind === "limit" && alarm.since;
    return [hasViolations ? { ...row, place: { group, from: alarm.since, to: null } } : row];
  }

  /** A lost source comes first, as the cause of whatever is not current. @param {AlarmRow} row */
  const rank = (row) => (row.kind === "source" && isSounding(row) ? 4000 : urgency(row));

  /** @param {GroupStatus[]} groups @param {AlarmStatus[]} shared Of the sources and the store. @param {string} serviceTime */
  function show(groups, shared, serviceTime) {
    /** @type {AlarmRow[]} */
    const all = [
      ...shared.map((alarm) => ({ ...alarm, group: "", now: serviceTime, stale: false, place: null })),
      ...groups.flatMap((group) => group.alarms.flatMap((alarm) => rowsOf(alarm, group, serviceTime))),
    ];
    const rows = all.filter((alarm) => !alarm.suppressed).sort((one, other) => rank(other) - rank(one));
    const suppressed = all.filter((alarm) => alarm.suppressed && alarm.active).length;
    /** @type {Column<AlarmRow>[]} */
    const columns = [
      ["Alarm", name],
      ["Priority", (row) => priority(row.severity)],
      ["For", (row) => (row.active && row.since ? View.live(row.stale, Format.between(row.since, row.now)) : "")],
      ["Group", (row) => (row.group ? View.link({ group: row.group }, row.group) : ""), "name"],
      ["Message", (row) => View.live(row.stale, row.place && row.message ? View.link(row.place, row.message) : row.message), "prose"],
      ["State", (row) => state(row) + (row.stale ? ", not current" : "")],
      [Format.zoned("Since"), (row) => Format.time(row.since), "extra"],
    ];
    /** @param {AlarmStatus} row */
    const rowStyle = (row) => (isSounding(row) && isWaiting(row) ? "unacknowledged" : "");
    const table = rows.length > 0 ? View.table(columns, rows, { most: MOST_ALARMS, rowStyle }) : [];
    const note = suppressed > 0 ? [View.note(`This affects ${Format.count(suppressed, "group")}, whose telemetry alarms are suppressed.`)] : [];
    View.show("alarms", ...table, ...note);
  }

  /** Why data is missing, as the start of a sentence. @param {AlarmStatus[]} shared */
  const cause = (shared) => shared.filter((alarm) => alarm.kind === "source" && alarm.active).slice(0, MOST_CAUSES)
    .map((alarm) => `${alarm.message.split(/[:.] /)[0].replace(/\.$/, "")}. `).join("");

  return { cause, priority, isSounding, urgency, name, state, show };
})();
