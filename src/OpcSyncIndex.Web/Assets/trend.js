// @ts-check
/* exported Trend */
/* global Api, Format, Plots, Regions, TimeRange, View, Violations */

/** A group's stored range: its plots, its episodes and its violations. */
const Trend = (() => {
  const { byId, element, show, link } = View;
  const { figure, number, time } = Format;
  const { iso } = TimeRange;
  const STRETCHES = 1000;
  const SOONEST_MS = 1000;
  const RETRY_MS = 5000;
  const PATIENCE_MS = 60_000;
  const PANEL_HEIGHT = 105;

  /** A range that ended this lately may still gain scans, and its last violation may still go on. */
  const SETTLING_MS = 120_000;

  const plots = byId("plots");
  /** @type {Place | null} */
  let place = null;
  let following = new AbortController();
  let isListening = false;
  let isDragging = false;
  let isStale = false;

  /** @param {string | null} group @returns {Column<EpisodeRow>[]} */
  const columns = (group) => [
    ["Peak swing (MW)", (episode) => figure(episode.swingMw), "number"],
    [Format.zoned("Onset"), (episode) => link({ group, episode: episode.start }, time(episode.onset ?? episode.start))],
    ["Finish", (episode) => time(episode.finish ?? episode.end), "extra"],
    ["Duration", (episode) => {
      const duration = Format.between(episode.onset ?? episode.start, episode.finish ?? episode.through);
      return episode.end ? duration : View.live(isStale, View.marked("alarm", `Open, ${duration}`));
    }],
    ["Kind", Format.kind],
    ["Peak reserve (MW)", (episode) => figure(episode.reserveImpactMw), "number extra"],
    ["Found", (episode) => (episode.backfilled ? "Afterwards" : "Live"), "extra"],
    ["Substations", (episode) => View.live(isStale && !episode.end, [View.members(episode), Regions.split(episode)].filter(Boolean).join(". By region: ")), "prose"],
  ];

  /** @param {{ group: string | null, from: string, to: string }} range @param {EpisodeList} list */
  function showEpisodes(range, { episodes, more }) {
    const starts = episodes.map((episode) => Date.parse(episode.start));
    const from = iso(Math.min(Date.parse(range.from), ...starts));
    const to = iso(Math.max(Date.parse(range.to), ...starts.map((start) => start + 1)));
    show("episodes", ...(episodes.length > 0 ? View.table(columns(range.group), episodes) : [View.note("None.")]),
      ...(more ? [View.note(`The newest ${episodes.length} are shown and shaded. The download has all.`)] : []));
    show("downloads",
      element("a", { href: Api.url("episodes.csv", { ...range, from, to }) }, place?.region ? "Download these, of all regions (CSV)" : "Download these (CSV)"),
      element("a", { href: Api.url("episodes.csv", { group: range.group, from: iso(0) }) }, "Download all (CSV)"));
  }

  /** @param {string | null} group @param {ViolationList} list */
  function showViolations(group, { violations, more }) {
    const table = View.table(Violations.columns(() => true), violations.map((violation) => ({ group, violation })));
    show("violations", ...(violations.length > 0 ? [element("h2", {}, "Violations in this range"), ...table] : []),
      ...(more ? [View.note(`The newest ${violations.length} are shown. The summary's download has all.`)] : []));
  }

  /** @param {Panel[]} panels @param {EpisodeRow[]} episodes @param {number} from @param {number} to */
  async function draw(panels, episodes, from, to) {
    const bands = episodes.map((episode) => ({
      from: Math.max(from, Date.parse(episode.onset ?? episode.start)),
      to: Math.min(to, Date.parse(episode.finish ?? episode.through)),
      label: episodes.length > 8 ? "▲" : "▲ Episode",
      abnormal: true,
    })).filter((band) => band.from <= band.to);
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

  /** @param {string} route @param {Query} query @param {AbortSignal} left */
  const get = (route, query, left) => Api.get(route, query, AbortSignal.any([left, AbortSignal.timeout(PATIENCE_MS)]));

  /** @param {Place} at @param {number} from @param {number} to @param {AbortSignal} left */
  async function loadLists({ group, region }, from, to, left) {
    const range = { group, from: iso(from), to: iso(to) };
    /** @type {EpisodeList} */
    const list = await get("episodes", { ...range, region }, left);
    showEpisodes(range, list);
    showViolations(group, await get("violations", { ...range, region }, left));
    return list.episodes;
  }

  /**
   * Reads a range part by part. The first time, it shows each part as it comes.
   * @param {Place} at @param {{ from: number, to: number }} range @param {EpisodeRow[]} episodes @param {boolean} isFirst @param {AbortSignal} left
   */
  async function loadPlots(at, { from, to }, episodes, isFirst, left) {
    const query = { group: at.group, from: iso(from), to: iso(to), substation: at.substation };
    /** @type {PlotPart} */
    let read = { panels: [], swings: [], resume: null };
    do {
      /** @type {PlotPart} */
      const part = await get("plots", { ...query, resume: read.resume }, left);
      read = { panels: join(read.panels, part.panels), swings: join(read.swings, part.swings), resume: part.resume };
      if (isFirst && read.resume) {
        caption(`Reading the history: ${number((100 * (Date.parse(read.resume) - from)) / (to - from), 0)} %`);
      }
      if (isFirst || (!read.resume && !isDragging)) {
        await draw([...read.swings, ...read.panels], episodes, from, to);
        left.throwIfAborted();
      }
    } while (read.resume);
    const isEmpty = read.panels[0].series.every((series) => series.x.length === 0);
    const zoomHint = Plots.canDrag() ? "Drag across a plot to zoom." : "";
    caption(`${at.to ? "Stored range, not live" : `Live, as of ${Format.zonedTime(to)}`}. ${isEmpty ? "Nothing is stored for it." : zoomHint}`);
  }

  function clear() {
    ["episodes", "downloads", "violations"].forEach((id) => show(id));
    Plots.clear(plots);
    isListening = false;
  }

  /** Reads a range again for as long as it can change. @param {Place} at @param {() => number} now @param {AbortSignal} left */
  async function follow(at, now, left) {
    let drawnAt = 0;
    for (let isFirst = true; !left.aborted; ) {
      let pause = RETRY_MS;
      try {
        const range = TimeRange.show(at, now());
        if (!range) {
          clear();
          caption("Choose another range.");
          return;
        }
        const { from, to } = range;
        const stretch = (to - from) / STRETCHES;
        if (isFirst || !document.hidden) {
          const episodes = await loadLists(at, from, to, left);

          // A long range's plots change slowly, but its lists must not call an episode open that has ended.
          if (isFirst || performance.now() >= drawnAt + stretch) {
            await loadPlots(at, range, episodes, isFirst, left);
            drawnAt = performance.now();
          }
          if (episodes.every((episode) => episode.end) && to < now() - SETTLING_MS) {
            return;
          }
        }
        isFirst = false;
        pause = Math.min(RETRY_MS, Math.max(SOONEST_MS, stretch));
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
    /**
     * Shows a place until it is given another, or null.
     * @param {Place | null} next @param {() => number} now The service's clock. @param {boolean} stale Whether the group's data has stopped.
     */
    follow(next, now, stale = false) {
      if (JSON.stringify(next) === JSON.stringify(place) && stale === isStale) {
        return;
      }
      following.abort();
      following = new AbortController();
      if (next?.group !== place?.group) {
        clear();
      }
      place = next;
      isStale = stale;
      if (next) {
        caption("Reading the history");
        follow(next, now, following.signal);
      }
    },

    /** Leaves what is shown as it is. */
    stop: () => following.abort(),
  };
})();
