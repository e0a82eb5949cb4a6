// @ts-check
/* global Alarms, Api, Episode, Format, Group, Overview, SummaryPage, TimeRange, Trend, View */

// Follows the address, asks the service once a second, and says so when what is shown is no longer true.
(() => {
  const { byId, element, link, show } = View;
  const PERIOD_MS = 1000;
  const PATIENCE_MS = 5000;
  const SEARCHES = ["find-group", "find-tag"];

  /** The stored pages change slowly, and may take a while to read. */
  const EPISODE_PERIOD_MS = 3000;
  const SUMMARY_PERIOD_MS = 30_000;
  const STORED_PATIENCE_MS = 60_000;

  /** The service's time in its last answer, and the browser's then. The two clocks need not agree. @type {{ time: number, at: number } | null} */
  let heard = null;
  let newestScan = 0;
  let storedDueAt = 0;
  let asking = new AbortController();
  let shownPage = pageOf(currentPlace());

  /** Where a live range ends. A source's clock, and with it the scans, may run ahead of the service's. */
  const now = () => Math.max(newestScan, heard ? heard.time + performance.now() - heard.at : Date.now());

  /** @param {AbortSignal} left @param {number} milliseconds */
  const within = (left, milliseconds) => AbortSignal.any([left, AbortSignal.timeout(milliseconds)]);

  /** @returns {Place} */
  function currentPlace() {
    const address = new URLSearchParams(location.hash.slice(1));
    return {
      view: address.get("view"),
      group: address.get("group"),
      episode: address.get("episode"),
      seconds: address.get("seconds"),
      from: address.get("from"),
      to: address.get("to"),
      substation: address.getAll("substation"),
      region: address.get("region"),
    };
  }

  /** What makes a place another page, as a range does not. @param {Place} place */
  function pageOf({ view, group, episode }) {
    return JSON.stringify([view, group, episode]);
  }

  /** @param {"" | "stale" | "lost"} state @param {string} text */
  function warn(state, text) {
    document.body.className = state;
    byId("banner").hidden = state === "";
    show("banner", document.createTextNode(text));
  }

  /** @param {string} heading @param {"overview" | "group" | "episode" | "summary" | "none"} part @param {Verdict} verdict */
  function present(heading, part, { text, tone }) {
    for (const section of document.querySelectorAll("[data-part]")) {
      section.toggleAttribute("hidden", !section.getAttribute("data-part")?.split(" ").includes(part));
    }
    const { group, seconds, from, to, region } = currentPlace();
    const range = { seconds, from, to, region };
    const toGroup = group !== null && ["episode", "summary"].includes(part) ? [link({ group, ...range }, from ? "Plots" : "Live")] : [];
    const toSummary = part === "summary" && group === null ? [] : [link({ view: "summary", group: part === "group" ? group : null, ...range }, "Summary")];
    show("places", ...toGroup, ...toSummary);
    show("heading", document.createTextNode(heading));
    show("verdict", element("p", { class: `verdict ${tone}` }, text));
    document.title = `${{ "": "", abnormal: "▲ ", doubtful: "✖ " }[tone]}${heading} · OpcSyncIndex`;
  }

  /** @param {string} serviceTime @param {GroupStatus[]} groups */
  function hear(serviceTime, groups) {
    heard = { time: Date.parse(serviceTime), at: performance.now() };
    newestScan = groups.reduce((newest, { results }) => Math.max(newest, results ? Date.parse(results.time) : 0), 0);
    show("clock", document.createTextNode(Format.zonedTime(serviceTime)));
  }

  /** @param {AbortSignal} left */
  async function askStatus(left) {
    /** @type {ServiceStatus} */
    const status = await Api.get("status", {}, within(left, PATIENCE_MS));
    const stale = status.groups.filter((group) => group.stale).length;
    const groups = Format.count(status.groups.length, "group");
    hear(status.time, status.groups);
    warn(stale > 0 ? "stale" : "", stale > 0 ? `${Alarms.cause(status.alarms)}STALE DATA in ${stale} of ${groups}.` : "");
    Trend.follow(null, now);
    return status;
  }

  /** @param {string} group @param {Place} place @param {AbortSignal} left */
  async function showGroup(group, place, left) {
    /** @type {GroupDetail} */
    const detail = await Api.get("group", { group }, within(left, PATIENCE_MS));
    const { stale, results } = detail.group;
    const staleText = results ? `STALE DATA. The last results are of ${Format.zonedTime(results.time)}.` : "NO DATA has come for this group.";
    hear(detail.time, [detail.group]);
    present(place.region === null ? group : `${group}: ${place.region}`, "group", Group.show(detail, place));
    warn(stale ? "stale" : "", stale ? Alarms.cause(detail.alarms) + staleText : "");
    Trend.follow(place, now, stale);
  }

  /** @param {Place} place @param {ServiceStatus} status @param {AbortSignal} left */
  async function showEpisode({ group, episode }, status, left) {
    const isStale = status.groups.find(({ name }) => name === group)?.stale ?? true;
    /** @type {EpisodeDetail} */
    const detail = await Api.get("episode", { group, start: episode }, within(left, STORED_PATIENCE_MS));
    present(`${group}: an episode`, "episode", Episode.verdict(detail, isStale));
    await Episode.show(detail, isStale);
    storedDueAt = performance.now() + EPISODE_PERIOD_MS;
  }

  /** @param {Place} place @param {AbortSignal} left */
  async function showSummary(place, left) {
    const heading = `Summary of ${place.group ?? "all groups"}${place.region === null ? "" : `: ${place.region}`}`;
    const shown = TimeRange.show(place, now());

    // One range's totals must never stand under another's dates.
    if (!byId("summary").hasChildNodes()) {
      present(heading, "summary", { text: shown ? "Reading the history" : "Choose another range.", tone: "" });
    }
    if (!shown) {
      return;
    }
    const range = { group: place.group, from: TimeRange.iso(shown.from), to: TimeRange.iso(shown.to) };
    /** @type {Summary} */
    const summary = await Api.get("summary", { ...range, region: place.region }, within(left, STORED_PATIENCE_MS));
    present(heading, "summary", SummaryPage.show(summary, place, range, (shown.to - shown.from) / 1000));
    storedDueAt = performance.now() + SUMMARY_PERIOD_MS;
  }

  /** @param {Place} place @param {AbortSignal} left */
  async function showPlace(place, left) {
    const isStored = place.view === "summary" || place.episode !== null;
    if (!isStored && place.group !== null) {
      await showGroup(place.group, place, left);
      return;
    }
    const status = await askStatus(left);
    if (!isStored) {
      present("All groups", "overview", Overview.show(status));
    } else if (performance.now() >= storedDueAt) {
      await (place.view === "summary" ? showSummary(place, left) : showEpisode(place, status, left));
    }
  }

  /** @param {unknown} error */
  function showFailure(error) {
    if (error instanceof Api.Refusal && [400, 404].includes(error.status)) {
      const hasWrongRange = error.status === 400 && currentPlace().view === "summary";
      present(hasWrongRange ? "Summary" : "Not found", hasWrongRange ? "summary" : "none", { text: error.message, tone: "doubtful" });
      warn("", "");
      Trend.follow(null, now);
      return;
    }
    const asOf = heard ? `Everything below is as of ${Format.zonedTime(heard.time)}.` : "";
    if (error instanceof Api.Refusal && error.status === 401) {
      // Asking again would only be one more wrong password.
      asking.abort();
      Trend.stop();
      warn("lost", `SIGNED OUT. The service no longer accepts your name and password. Reload the page to sign in. ${asOf}`);
      document.title = "✖ Signed out · OpcSyncIndex";
      return;
    }
    const reason = error instanceof Api.Refusal ? error.message : "The service does not answer.";
    warn("lost", `CONNECTION LOST. ${reason} ${asOf}`);
    document.title = "✖ Connection lost · OpcSyncIndex";
  }

  /** Starts asking afresh. */
  async function poll() {
    asking.abort();
    asking = new AbortController();
    storedDueAt = 0;
    const left = asking.signal;
    while (!left.aborted) {
      await showPlace(currentPlace(), left).catch((error) => left.aborted || showFailure(error));
      await new Promise((resolve) => setTimeout(resolve, PERIOD_MS));
    }
  }

  addEventListener("hashchange", () => {
    const page = pageOf(currentPlace());
    if (page !== shownPage) {
      shownPage = page;
      SEARCHES.forEach((id) => (View.input(id).value = ""));
      scrollTo(0, 0);
    }
    show("summary");
    Episode.forget();
    poll();
  });
  addEventListener("preferences", () => {
    Episode.forget();
    Trend.follow(null, now);
    poll();
  });

  // A hidden tab's timers are slowed, so one that is shown again asks at once.
  document.addEventListener("visibilitychange", poll);
  SEARCHES.forEach((id) => byId(id).addEventListener("input", poll));
  poll();
})();
