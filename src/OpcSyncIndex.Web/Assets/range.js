// @ts-check
/* exported TimeRange */
/* global Api, Format, Preferences, View */

/**
 * What the address asks for. With `from` and `to` the range stands still; else it is the last `seconds`, live.
 * @typedef {{ view: string | null, group: string | null, episode: string | null, seconds: string | null, from: string | null,
 *   to: string | null, substation: string[], region: string | null }} Place
 */

/** The controls that choose a range of time, for a group's page and the summary. */
const TimeRange = (() => {
  const { byId, input } = View;
  const SPANS = { "10 min": 600, "1 h": 3600, "8 h": 28_800, "24 h": 86_400, "7 d": 604_800, "30 d": 2_592_000, "90 d": 7_776_000 };
  const ENDS = /** @type {const} */ (["from", "to"]);

  /** @type {Place | null} */
  let place = null;

  /** What the form was last given. Its fields alone cannot tell the two hours apart that a clock repeats. */
  let shown = { from: NaN, to: NaN };
  let isTyped = false;

  /** @param {number} milliseconds */
  const iso = (milliseconds) => new Date(milliseconds).toISOString();

  /** @param {Place} at */
  const secondsOf = (at) => Number(at.seconds ?? (at.view === "summary" ? SPANS["30 d"] : SPANS["10 min"]));

  /** @param {number} from @param {number} to */
  function goTo(from, to) {
    location.hash = Api.encode({ ...place, seconds: null, from: iso(from), to: iso(to) });
  }

  /** @param {{ from: number, to: number }} range */
  function fill(range) {
    shown = range;
    for (const end of ENDS) {
      const isTime = !Number.isNaN(new Date(range[end]).getTime());
      input(end).value = isTime ? Format.wallClock(range[end]) : "";
      byId(`${end}-offset`).textContent = isTime ? Format.offsetIfRepeated(range[end]) : "";
    }
  }

  /** Gives a place's range at this moment, or null if it has none, and shows it in the controls. @param {Place} at @param {number} now */
  function show(at, now) {
    const isElsewhere = JSON.stringify(at) !== JSON.stringify(place);
    place = at;
    const to = at.to ? Date.parse(at.to) : now;
    const from = at.from ? Date.parse(at.from) : to - 1000 * secondsOf(at);
    const chosen = at.from ? 0 : secondsOf(at);
    View.show("spans", ...Object.entries(SPANS).map(([text, span]) =>
      View.link({ ...at, from: null, to: null, seconds: String(span) }, text, { "aria-current": String(span === chosen) })));
    View.show("range-zone", document.createTextNode(Preferences.zone().name));

    // A refresh must not wipe what the reader is typing.
    if (isElsewhere || !(isTyped || document.activeElement?.matches("#range input"))) {
      isTyped = false;
      fill({ from, to });
    }
    const isRange = from < to && from >= 0;
    View.show("range-problem", ...(isRange ? [] : [View.marked("doubt", "From must be a time before To.")]));
    return isRange ? { from, to } : null;
  }

  /** Of an hour that repeats, a typed range takes in both. @param {"from" | "to"} end */
  function read(end) {
    const moments = Format.moments(input(end).valueAsNumber);
    return moments.find((moment) => Math.abs(moment - shown[end]) < 1000) ?? (end === "from" ? Math.min(...moments) : Math.max(...moments));
  }

  byId("range").addEventListener("input", () => (isTyped = true));
  byId("range").addEventListener("submit", (event) => {
    event.preventDefault();
    goTo(read("from"), read("to"));
  });

  // What was typed was in the other zone.
  addEventListener("preferences", () => (place = null));

  return { iso, goTo, show };
})();
