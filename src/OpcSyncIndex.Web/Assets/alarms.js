// @ts-check
/* exported Alarms */
/* global Format, View */

/** The list of alarms. One that is suppressed is left out, so that its cause stands alone. */
const Alarms = (() => {
  const KINDS = { episode: "Episode", telemetry: "Telemetry", swing: "Swing", limit: "Limit", source: "Source", store: "Store" };
  const MOST_ALARMS = 200;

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

  /** @param {GroupStatus[]} groups @param {AlarmStatus[]} shared Of the sources and the store. @param {string} serviceTime */
  function show(groups, shared, serviceTime) {
    const all = [
      ...shared.map((alarm) => ({ ...alarm, group: "", now: serviceTime })),
      ...groups.flatMap((group) => group.alarms.map((alarm) => ({ ...alarm, group: group.name, now: group.results?.time ?? serviceTime }))),
    ];
    const rows = all.filter((alarm) => !alarm.suppressed).sort((one, other) => urgency(other) - urgency(one));
    const suppressed = all.filter((alarm) => alarm.suppressed && alarm.active).length;
    /** @type {Column<typeof rows[number]>[]} */
    const columns = [
      ["Alarm", name],
      ["Priority", (row) => priority(row.severity)],
      ["For", (row) => (row.active && row.since ? Format.between(row.since, row.kind === "telemetry" ? serviceTime : row.now) : "")],
      ["Group", (row) => (row.group ? View.link({ group: row.group }, row.group) : ""), "name"],
      ["Message", (row) => (row.group ? row.message.replace(`${row.group}: `, "") : row.message), "prose"],
      ["State", state],
      [Format.zoned("Since"), (row) => Format.time(row.since), "extra"],
    ];
    /** @param {AlarmStatus} row */
    const rowStyle = (row) => (isSounding(row) && isWaiting(row) ? "unacknowledged" : "");
    const table = rows.length > 0 ? View.table(columns, rows, { most: MOST_ALARMS, rowStyle }) : [];
    const note = suppressed > 0 ? [View.note(`This affects ${Format.count(suppressed, "group")}, whose telemetry alarms are suppressed.`)] : [];
    View.show("alarms", ...table, ...note);
  }

  return { priority, isSounding, urgency, name, state, show };
})();
