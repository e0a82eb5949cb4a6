// @ts-check
/* exported View */
/* global Api, Format */

/**
 * @typedef {Node | string} Content A string is always text.
 * @typedef {{ text: string, tone: "" | "abnormal" | "doubtful" }} Verdict
 */

/**
 * @template Row
 * @typedef {[title: string, cell: (row: Row) => Content, style?: string]} Column
 *   The style is "number", "name" or "prose", and "extra" for a column that a phone leaves out.
 */

/** What all pages are made of. */
const View = (() => {
  const NAMES_IN_ROW = 5;
  const RIGHT_TO_LEFT = /[\u0590-\u08ff]/;
  const AMOUNT = /\(?\d[\d.]*( MW| ?%)/g;
  const LONG_WORD = /\S{20}/;
  const BETWEEN_PARTS = /(?<=[._/\\])(?=\p{L})/u;

  /** @param {string} id */
  const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

  /** @param {string} id */
  const input = (id) => /** @type {HTMLInputElement} */ (byId(id));

  /**
   * A left-to-right mark keeps a right-to-left name from drawing the figure after it away from its unit. A long tag may break between its parts.
   * @param {Content} content @returns {Content[]}
   */
  function typeset(content) {
    if (typeof content !== "string") {
      return [content];
    }
    const text = RIGHT_TO_LEFT.test(content) ? content.replace(AMOUNT, "\u200e$&") : content;
    return LONG_WORD.test(text) ? text.split(BETWEEN_PARTS).flatMap((part) => [part, document.createElement("wbr")]) : [text];
  }

  /** @param {string} tag @param {Record<string, string>} attributes @param {Content[]} children */
  function element(tag, attributes, ...children) {
    const made = document.createElement(tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    made.append(...children.flatMap(typeset));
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

  /** @param {"alarm" | "doubt" | "quiet"} tone @param {string} text */
  const marked = (tone, text) => element("span", { class: tone }, text);

  /** Whatever claims to be of this moment goes through here, and is struck out when it is not. @param {boolean} isStale @param {Content} content */
  const live = (isStale, content) => (isStale ? element("s", { class: "not-current", title: "Not current" }, content) : content);

  /** @param {Query} place @param {string} text @param {Record<string, string>} attributes */
  const link = (place, text, attributes = {}) => element("a", { href: `#${Api.encode(place)}`, ...attributes }, text);

  /** @param {string} text */
  const note = (text) => element("p", { class: "quiet" }, text);

  /** A name has a box of its own, since a cell would shrink to its narrowest word. @param {Content} content @param {string} style */
  const boxed = (content, style) => (style.includes("name") && content !== "" ? element("div", {}, content) : content);

  /**
   * @template Row
   * @param {Column<Row>[]} columns @param {Row[]} rows
   * @param {{ most?: number, rowStyle?: (row: Row) => string }} options
   */
  function table(columns, rows, { most = Infinity, rowStyle = () => "" } = {}) {
    const head = element("tr", {}, ...columns.map(([title, , style = ""]) => element("th", { class: style, scope: "col" }, title)));
    const body = rows.slice(0, most).map((row) =>
      element("tr", { class: rowStyle(row) }, ...columns.map(([, cell, style = ""]) => element("td", { class: style }, boxed(cell(row), style)))));
    const whole = element("div", { class: "scroll", tabindex: "0" }, element("table", {}, element("thead", {}, head), element("tbody", {}, ...body)));
    return rows.length > most ? [whole, note(`The first ${most} of ${rows.length} are shown.`)] : [whole];
  }

  /** The rows whose name holds what is typed in a search box. @template Row @param {string} id @param {Row[]} rows @param {(row: Row) => string} name */
  function found(id, rows, name) {
    const sought = input(id).value.trim().toLowerCase();
    return rows.filter((row) => name(row).toLowerCase().includes(sought));
  }

  /** @param {string} title @param {Content} value @param {string} meaning @param {string} style */
  const tile = (title, value, meaning, style = "") => element("div", { class: style }, element("span", {}, title), element("b", {}, value), element("small", {}, meaning));

  /** An episode's largest members with their MW, or else their shares. @param {EpisodeRow} episode */
  function members({ leaders, substations, end }) {
    const names = leaders.slice(0, NAMES_IN_ROW).map(({ name, share, swingMw, presentSwingMw }) => {
      const part = end ? swingMw : presentSwingMw;
      return `${name} (${part === null ? `${Format.number(share * 100, 0)} %` : Format.amount(part, "MW")})`;
    });
    return names.join(", ") + (substations > NAMES_IN_ROW ? ` and ${substations - NAMES_IN_ROW} more` : "");
  }

  return { byId, input, element, show, marked, live, link, note, table, found, tile, members };
})();
