// @ts-check
/* exported Trend */
/* global Api, Format, Plots, TimeRange, View */

/** A group's stored range: its plots and its episodes. */
const Trend = (() => {
  const { byId, element, show, link } = View;
  const { figure, number, time } = Format;
  const { iso } = TimeRange;
  const STRETCHES = 1000;
  const SOONEST_MS = 1000;
  const RETRY_MS = 5000;
  const PATIENCE_MS = 60_000;
  const PANEL_HEIGHT = 105;

  const plots = byId("plots");
  /** @type {Place | null} */
  let place = null;
  let following = new AbortController();
  let isListening = false;
  let isDragging = false;

  /** @param {string | null} group @returns {Column<EpisodeRow>[]} */
  const columns = (group) => [
    ["Swing (MW)", (episode) => figure(episode.swingMw), "number"],
    [Format.zoned("Start"), (episode) => link({ group, episode: episode.start }, time(episode.start))],
    ["Duration", (episode) => {
      const duration = Format.between(episode.start, episode.through);
      return episode.end ? duration : View.marked("alarm", `Open, ${duration}`);
    }],
    ["Kind", Format.kind],
    ["Extra reserve (MW)", (episode) => figure(episode.reserveImpactMw), "number extra"],
    ["Found", (episode) => (episode.backfilled ? "Afterwards" : "Live"), "extra"],
    ["Substations", View.members, "prose"],
  ];

  /** @param {{ group: string | null, from: string, to: string }} range @param {EpisodeList} list */
  function showEpisodes(range, { episodes, more }) {
    const from = iso(Math.min(Date.parse(range.from), ...episodes.map((episode) => Date.parse(episode.start))));
    show("episodes", ...(episodes.length > 0 ? View.table(columns(range.group), episodes) : [View.note("None.")]),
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
      Plots.onZoom(plots, TimeRange.goTo);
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
    let read = { panels: [], swings: [], resume: null };
    do {
      /** @type {PlotPart} */
      const part = await get("plots", { ...range, substation: at.substation, resume: read.resume });
      read = { panels: join(read.panels, part.panels), swings: join(read.swings, part.swings), resume: part.resume };
      if (isFirst && read.resume) {
        caption(`Reading the history: ${number((100 * (Date.parse(read.resume) - from)) / (to - from), 0)} %`);
      }
      if (isFirst || (!read.resume && !isDragging)) {
        await draw([...read.swings, ...read.panels], list.episodes, from, to);
        left.throwIfAborted();
      }
    } while (read.resume);
    const isEmpty = read.panels[0].series.every((series) => series.x.length === 0);
    caption(`${at.from ? "Stored range, not live" : `Live, as of ${Format.zonedTime(to)}`}. ${isEmpty ? "Nothing is stored for it." : "Drag across a plot to zoom."}`);
  }

  /** @param {Place} at @param {() => number} now @param {AbortSignal} left */
  async function follow(at, now, left) {
    for (let isFirst = true; !left.aborted; ) {
      let pause = RETRY_MS;
      try {
        const { from, to } = TimeRange.show(at, now());
        if (isFirst || !document.hidden) {
          await load(at, from, to, isFirst, left);
        }
        if (at.from) {
          return;
        }
        isFirst = false;
        pause = Math.max(SOONEST_MS, (to - from) / STRETCHES);
      } catch (error) {
        if (left.aborted) {
          return;
        }
        caption(View.marked("doubt", `The plots and episodes are not up to date. ${error instanceof Api.Refusal ? error.message : ""}`));
      }
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  // A refresh would end the reader's drag.
  plots.addEventListener("pointerdown", () => (isDragging = true));
  ["pointerup", "pointercancel"].forEach((name) => addEventListener(name, () => (isDragging = false)));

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
        caption("Reading the history");
        follow(next, now, following.signal);
      }
    },
  };
})();
