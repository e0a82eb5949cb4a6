// @ts-check
/* exported Trend */
/* global Api, Plots, View */

/**
 * What the address asks for. With `from` and `to` the range stands still; else it is the last `seconds`, live.
 * @typedef {{ group: string, seconds: string | null, from: string | null, to: string | null, substation: string[] }} Place
 */

/** A group's stored range: its plots and its episodes. */
const Trend = (() => {
  const { byId, input, element, show, number, time, link } = View;
  const SPANS = { "10 min": 600, "1 h": 3600, "8 h": 28_800, "24 h": 86_400, "7 d": 604_800, "30 d": 2_592_000, "90 d": 7_776_000 };
  const STRETCHES = 1000;
  const SOONEST_MS = 1000;
  const RETRY_MS = 5000;
  const PATIENCE_MS = 60_000;
  const PANEL_HEIGHT = 125;
  const NAMES_IN_ROW = 5;

  const plots = byId("plots");
  /** @type {Place | null} */
  let place = null;
  let following = new AbortController();
  let isListening = false;
  let isDragging = false;

  /** @param {number} milliseconds */
  const iso = (milliseconds) => new Date(milliseconds).toISOString();

  /** @param {number} from @param {number} to @returns {Query} */
  const fixed = (from, to) => ({ ...place, seconds: null, from: iso(from), to: iso(to) });

  /** @param {number} from @param {number} to */
  const goTo = (from, to) => (location.hash = Api.encode(fixed(from, to)));

  /** @param {EpisodeRow} episode */
  const seconds = (episode) => (Date.parse(episode.through) - Date.parse(episode.start)) / 1000;

  /** @param {EpisodeRow} episode */
  function around(episode) {
    const margin = Math.max(seconds(episode), 60) * 1000;
    return fixed(Date.parse(episode.start) - margin, Date.parse(episode.through) + margin);
  }

  /** @param {EpisodeRow} episode */
  function leaders({ leaders, substations }) {
    const names = leaders.slice(0, NAMES_IN_ROW).map(({ name, share }) => `${name} (${number(share * 100, 0)} %)`).join(", ");
    return substations > NAMES_IN_ROW ? `${names} and ${substations - NAMES_IN_ROW} more` : names;
  }

  /** @type {Column<EpisodeRow>[]} */
  const COLUMNS = [
    ["Start (UTC)", (episode) => link(around(episode), time(episode.start))],
    ["End (UTC)", (episode) => (episode.end ? time(episode.end) : View.marked("alarm", "Open"))],
    ["Length (s)", (episode) => number(seconds(episode), 0), "number"],
    ["Peak index", (episode) => number(episode.peakIndex, 2), "number"],
    ["Swing (MW)", (episode) => number(episode.swingMw, 1), "number"],
    ["Extra reserve (MW)", (episode) => number(episode.reserveImpactMw, 1), "number"],
    ["Found", (episode) => (episode.backfilled ? "Afterwards" : "Live")],
    ["Substations", leaders, "prose"],
  ];

  /** @param {{ group: string, from: string, to: string }} range @param {EpisodeList} list */
  function showEpisodes(range, { episodes, more }) {
    const from = iso(Math.min(Date.parse(range.from), ...episodes.map((episode) => Date.parse(episode.start))));
    show("episodes", ...(episodes.length > 0 ? View.table(COLUMNS, episodes) : [View.note("None.")]),
      ...(more ? [View.note(`The newest ${episodes.length} are shown and shaded. The download has all.`)] : []));
    show("downloads",
      element("a", { href: Api.url("episodes.csv", { ...range, from }) }, "Download these (CSV)"),
      element("a", { href: Api.url("episodes.csv", { group: range.group, from: iso(0) }) }, "Download all (CSV)"));
  }

  /** @param {Panel[]} panels @param {EpisodeRow[]} episodes @param {number} from @param {number} to */
  async function draw(panels, episodes, from, to) {
    const bands = episodes.map((episode) => ({
      from: Math.max(from, Date.parse(episode.start)),
      to: Math.min(to, Date.parse(episode.through)),
      label: episodes.length > 8 ? "▲" : "▲ Episode",
      abnormal: true,
    }));
    await Plots.draw(plots, { kind: "time", panels, bands: bands.reverse(), range: [from, to], panelHeight: PANEL_HEIGHT });
    if (!isListening) {
      isListening = true;
      Plots.onZoom(plots, goTo);
    }
  }

  /** @param {Panel[]} earlier @param {Panel[]} later @returns {Panel[]} */
  const join = (earlier, later) => later.map((panel, row) => ({
    ...panel,
    series: panel.series.map((series, index) => {
      const before = earlier[row]?.series[index];
      return before ? { ...series, x: before.x.concat(series.x), y: before.y.concat(series.y) } : series;
    }),
  }));

  /** @param {Content} text */
  const caption = (text) => show("caption", element("span", {}, text));

  /** Reads a range part by part. The first time, it shows each part as it comes. @param {Place} at @param {number} from @param {number} to @param {boolean} isFirst @param {AbortSignal} left */
  async function load(at, from, to, isFirst, left) {
    const range = { group: at.group, from: iso(from), to: iso(to) };
    /** @param {string} route @param {Query} query */
    const get = (route, query) => Api.get(route, query, AbortSignal.any([left, AbortSignal.timeout(PATIENCE_MS)]));
    /** @type {EpisodeList} */
    const list = await get("episodes", range);
    showEpisodes(range, list);
    /** @type {PlotPart} */
    let read = { panels: [], resume: null };
    do {
      /** @type {PlotPart} */
      const part = await get("plots", { ...range, substation: at.substation, resume: read.resume });
      read = { panels: join(read.panels, part.panels), resume: part.resume };
      if (isFirst && read.resume) {
        caption(`Reading the history: ${number((100 * (Date.parse(read.resume) - from)) / (to - from), 0)} %`);
      }
      if (isFirst || (!read.resume && !isDragging)) {
        await draw(read.panels, list.episodes, from, to);
        left.throwIfAborted();
      }
    } while (read.resume);
    const isEmpty = read.panels[0].series.every((series) => series.x.length === 0);
    caption(`${at.from ? "Stored range, not live" : `Live, as of ${time(to)} UTC`}. ${isEmpty ? "Nothing is stored for it." : "Drag across a plot to zoom."}`);
  }

  /** @param {Place} at @param {() => number} now @param {AbortSignal} left */
  async function follow(at, now, left) {
    const span = 1000 * Number(at.seconds ?? SPANS["10 min"]);
    for (let isFirst = true; !left.aborted; ) {
      const to = at.to ? Date.parse(at.to) : now();
      const from = at.from ? Date.parse(at.from) : to - span;
      let pause = Math.max(SOONEST_MS, span / STRETCHES);
      try {
        if (!byId("range").contains(document.activeElement)) {
          [input("from").value, input("to").value] = [iso(from).slice(0, 19), iso(to).slice(0, 19)];
        }
        if (isFirst || !document.hidden) {
          await load(at, from, to, isFirst, left);
        }
        if (at.from) {
          return;
        }
        isFirst = false;
      } catch (error) {
        if (left.aborted) {
          return;
        }
        caption(View.marked("doubt", `The plots and episodes are not up to date. ${error instanceof Api.Refusal ? error.message : ""}`));
        pause = RETRY_MS;
      }
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  // A refresh would end the reader's drag.
  plots.addEventListener("pointerdown", () => (isDragging = true));
  ["pointerup", "pointercancel"].forEach((name) => addEventListener(name, () => (isDragging = false)));
  byId("range").addEventListener("submit", (event) => {
    event.preventDefault();
    goTo(input("from").valueAsNumber, input("to").valueAsNumber);
  });

  return {
    /** Shows a place until it is given another, or null. @param {Place | null} next @param {() => number} now The service's clock. */
    follow(next, now) {
      if (JSON.stringify(next) === JSON.stringify(place)) {
        return;
      }
      following.abort();
      following = new AbortController();
      if (next?.group !== place?.group) {
        show("episodes");
        show("downloads");
        Plots.clear(plots);
        isListening = false;
      }
      place = next;
      if (next) {
        const chosen = next.from ? 0 : Number(next.seconds ?? SPANS["10 min"]);
        show("spans", ...Object.entries(SPANS).map(([text, span]) =>
          link({ ...next, from: null, to: null, seconds: String(span) }, text, { "aria-current": String(span === chosen) })));
        caption("Reading the history");
        follow(next, now, following.signal);
      }
    },
  };
})();
