// @ts-check
/* exported View */
/* global Api */

/**
 * @typedef {Node | string} Content A string is always text.
 * @typedef {{ text: string, tone: "" | "abnormal" | "doubtful" }} Verdict
 */

/**
 * @template Row
 * @typedef {[title: string, cell: (row: Row) => Content, style?: "number" | "name" | "prose"]} Column
 */

/** What the overview and a group's page are both made of. */
const View = (() => {
  const KINDS = { episode: "Episode", telemetry: "Telemetry", swing: "Swing" };
  const STATES = { learning: "Learning", monitoring: "Monitoring", degraded: "Degraded", noData: "No data" };
  const MOST_ALARMS = 200;

  /** @param {string} id */
  const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

  /** @param {string} id */
  const input = (id) => /** @type {HTMLInputElement} */ (byId(id));

  /** @param {string} tag @param {Record<string, string>} attributes @param {Content[]} children */
  function element(tag, attributes, ...children) {
    const made = document.createElement(tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    made.append(...children);
    return made;
  }

  /** Changes only what differs, so that scrolling, focus and a selection survive each refresh. @param {Node} parent @param {Node[]} wanted */
  function patch(parent, wanted) {
    const present = [...parent.childNodes];
    present.slice(wanted.length).forEach((node) => node.remove());
    wanted.forEach((node, index) => {
      const old = present[index];

      // A link that is replaced under the pointer loses its click.
      if (old instanceof HTMLAnchorElement && node instanceof HTMLAnchorElement) {
        old.setAttribute("href", node.getAttribute("href") ?? "");
      }
      if (!old) {
        parent.appendChild(node);
      } else if (!old.isEqualNode(node)) {
        if (old.cloneNode().isEqualNode(node.cloneNode())) {
          patch(old, [...node.childNodes]);
        } else {
          old.replaceWith(node);
        }
      }
    });
  }

  /** @param {string} id @param {Node[]} nodes */
  const show = (id, ...nodes) => patch(byId(id), nodes);

  /** @param {Reading | undefined} value @param {number} decimals */
  const number = (value, decimals) => (value === null || value === undefined ? "–" : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, ""));

  /** @param {string | number | null | undefined} when */
  const time = (when) => (when === null || when === undefined ? "–" : new Date(when).toISOString().slice(0, 19).replace("T", " "));

  /** @param {number} amount @param {string} noun */
  const count = (amount, noun) => `${amount} ${noun}${amount === 1 ? "" : "s"}`;

  /** @param {"alarm" | "doubt" | "quiet"} tone @param {string} text */
  const marked = (tone, text) => element("span", { class: tone }, text);

  /** @param {Query} place @param {string} text @param {Record<string, string>} attributes */
  const link = (place, text, attributes = {}) => element("a", { href: `#${Api.encode(place)}`, ...attributes }, text);

  /** @param {string} text */
  const note = (text) => element("p", { class: "quiet" }, text);

  /**
   * @template Row
   * @param {Column<Row>[]} columns @param {Row[]} rows
   * @param {{ most?: number, rowStyle?: (row: Row) => string }} options
   */
  function table(columns, rows, { most = Infinity, rowStyle = () => "" } = {}) {
    const head = element("tr", {}, ...columns.map(([title, , style = ""]) => element("th", { class: style, scope: "col" }, title)));
    const body = rows.slice(0, most).map((row) =>
      element("tr", { class: rowStyle(row) }, ...columns.map(([, cell, style = ""]) => element("td", { class: style }, cell(row)))));
    const whole = element("div", { class: "scroll" }, element("table", {}, element("thead", {}, head), element("tbody", {}, ...body)));
    return rows.length > most ? [whole, note(`The first ${most} of ${rows.length} are shown.`)] : [whole];
  }

  /** The rows whose name holds what is typed in a search box. @template Row @param {string} id @param {Row[]} rows @param {(row: Row) => string} name */
  function found(id, rows, name) {
    const sought = input(id).value.trim().toLowerCase();
    return rows.filter((row) => name(row).toLowerCase().includes(sought));
  }

  /** @param {AlarmStatus} alarm */
  const isSounding = (alarm) => alarm.active && !alarm.shelved;

  /** @param {AlarmStatus} alarm */
  const isWaiting = (alarm) => alarm.enabled && !alarm.acknowledged && !alarm.shelved;

  /** Active before cleared, then by severity. @param {AlarmStatus} alarm */
  const urgency = (alarm) => (isSounding(alarm) ? 2000 + alarm.severity : isWaiting(alarm) ? 1000 : 1);

  /** @param {AlarmStatus} alarm */
  const alarmName = (alarm) => marked(isSounding(alarm) ? "alarm" : "quiet", KINDS[alarm.kind]);

  /** @param {AlarmStatus} alarm */
  const alarmState = (alarm) =>
    alarm.enabled ? [alarm.active ? "Active" : "Cleared", alarm.acknowledged ? "acknowledged" : "unacknowledged", ...(alarm.shelved ? ["shelved"] : [])].join(", ") : "Disabled";

  /** @param {GroupStatus} group */
  function state(group) {
    if (group.stale) {
      return marked("doubt", group.results ? "Stale" : "No data");
    }
    return group.state === "degraded" ? marked("doubt", STATES.degraded) : STATES[group.state];
  }

  /** @param {GroupStatus[]} groups */
  function showAlarms(groups) {
    const rows = groups.flatMap((group) => group.alarms.map((alarm) => ({ group: group.name, ...alarm }))).sort((one, other) => urgency(other) - urgency(one));
    /** @type {Column<typeof rows[number]>[]} */
    const columns = [
      ["Alarm", alarmName],
      ["Group", (row) => link({ group: row.group }, row.group), "name"],
      ["State", alarmState],
      ["Since (UTC)", (row) => time(row.since)],
      ["Message", (row) => row.message, "prose"],
    ];
    show("alarms", ...(rows.length === 0 ? [] : table(columns, rows, { most: MOST_ALARMS, rowStyle: (row) => (isSounding(row) && isWaiting(row) ? "unacknowledged" : "") })));
  }

  return { byId, input, element, show, number, time, count, marked, link, note, table, found, isSounding, urgency, alarmName, state, showAlarms };
})();
