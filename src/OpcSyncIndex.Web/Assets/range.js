// @ts-check
/* exported TimeRange */
/* global Api, Format, Plots, Preferences, View */

/**
 * What the address asks for. With `from` and `to` the range stands still; else it is the last `seconds`, live.
 * @typedef {{ view: string | null, group: string | null, episode: string | null, seconds: string | null, from: string | null,
 *   to: string | null, substation: string[] }} Place
 */

/** The controls that choose a range of time, for a group's page and the summary. */
const TimeRange = (() => {
  const { byId, input } = View;
  const SPANS = { "10 min": 600, "1 h": 3600, "8 h": 28_800, "24 h": 86_400, "7 d": 604_800, "30 d": 2_592_000, "90 d": 7_776_000 };

  /** @type {Place | null} */
  let place = null;

  /** @param {number} milliseconds */
  const iso = (milliseconds) => new Date(milliseconds).toISOString();

  /** @param {Place} at */
  const secondsOf = (at) => Number(at.seconds ?? (at.view === "summary" ? SPANS["30 d"] : SPANS["10 min"]));

  /** @param {number} from @param {number} to */
  function goTo(from, to) {
    location.hash = Api.encode({ ...place, seconds: null, from: iso(from), to: iso(to) });
  }

  /** Gives a place's range at this moment, and shows it in the controls. @param {Place} at @param {number} now */
  function show(at, now) {
    place = at;
    const to = at.to ? Date.parse(at.to) : now;
    const from = at.from ? Date.parse(at.from) : to - 1000 * secondsOf(at);
    const chosen = at.from ? 0 : secondsOf(at);
    View.show("spans", ...Object.entries(SPANS).map(([text, span]) =>
      View.link({ ...at, from: null, to: null, seconds: String(span) }, text, { "aria-current": String(span === chosen) })));
    View.show("range-zone", document.createTextNode(Preferences.zone().name));
    if (!byId("range").contains(document.activeElement)) {
      input("from").value = Format.time(from).replace(" ", "T");
      input("to").value = Format.time(to).replace(" ", "T");
    }
    return { from, to };
  }

  byId("range").addEventListener("submit", (event) => {
    event.preventDefault();
    goTo(Plots.fromWallClock(input("from").valueAsNumber), Plots.fromWallClock(input("to").valueAsNumber));
  });

  return { iso, goTo, show };
})();
