// @ts-check
/* global Api, Group, Overview, Trend, View */

// Follows the address, asks the service once a second, and says so when what is shown is no longer true.
(() => {
  const { byId, element, show, time } = View;
  const PERIOD_MS = 1000;
  const PATIENCE_MS = 5000;

  /** The service's time in its last answer, and the browser's then. The two clocks need not agree. @type {{ time: number, at: number } | null} */
  let heard = null;
  let newestScan = 0;
  let asking = new AbortController();

  /** Where a live range ends. A source's clock, and with it the scans, may run ahead of the service's. */
  const now = () => Math.max(newestScan, heard ? heard.time + performance.now() - heard.at : Date.now());

  /** Null for the overview. @returns {Place | null} */
  function currentPlace() {
    const address = new URLSearchParams(location.hash.slice(1));
    const group = address.get("group");
    return group === null ? null : { group, seconds: address.get("seconds"), from: address.get("from"), to: address.get("to"), substation: address.getAll("substation") };
  }

  /** @param {"" | "stale" | "lost"} state @param {string} text */
  function warn(state, text) {
    document.body.className = state;
    byId("banner").hidden = state === "";
    show("banner", document.createTextNode(text));
  }

  /** @param {string} heading @param {"overview" | "group" | null} part @param {Verdict} verdict */
  function present(heading, part, { text, tone }) {
    byId("overview").hidden = part !== "overview";
    byId("group").hidden = part !== "group";
    show("heading", document.createTextNode(heading));
    show("verdict", element("p", { class: `verdict ${tone}` }, text));
    document.title = `${{ "": "", abnormal: "▲ ", doubtful: "✖ " }[tone]}${heading} · OpcSyncIndex`;
  }

  /** @param {string} serviceTime */
  function hear(serviceTime) {
    heard = { time: Date.parse(serviceTime), at: performance.now() };
    show("clock", document.createTextNode(`${time(serviceTime)} UTC`));
  }

  /** @param {AbortSignal} signal */
  async function showOverview(signal) {
    /** @type {ServiceStatus} */
    const status = await Api.get("status", {}, signal);
    const stale = status.groups.filter((group) => group.stale).length;
    hear(status.time);
    present("All groups", "overview", Overview.show(status));
    warn(stale > 0 ? "stale" : "", stale > 0 ? `STALE DATA in ${stale} of ${View.count(status.groups.length, "group")}.` : "");
    Trend.follow(null, now);
  }

  /** @param {Place} place @param {AbortSignal} signal */
  async function showGroup(place, signal) {
    /** @type {GroupDetail} */
    const detail = await Api.get("group", { group: place.group }, signal);
    const { stale, results } = detail.group;
    hear(detail.time);
    newestScan = results ? Date.parse(results.time) : 0;
    present(place.group, "group", Group.show(detail, place));
    warn(stale ? "stale" : "", !stale ? "" : results ? `STALE DATA. The last results are of ${time(results.time)} UTC.` : "NO DATA has come for this group.");
    Trend.follow(place, now);
  }

  /** @param {unknown} error */
  function showFailure(error) {
    if (error instanceof Api.Refusal && error.status === 404) {
      present("No such group", null, { text: "The configuration has no group of this name.", tone: "doubtful" });
      show("alarms", View.link({}, "Show all groups"));
      warn("", "");
      Trend.follow(null, now);
      return;
    }
    const reason = error instanceof Api.Refusal ? error.message : "The service does not answer.";
    warn("lost", `CONNECTION LOST. ${reason} ${heard ? `Everything below is as of ${time(heard.time)} UTC.` : ""}`);
    document.title = "✖ Connection lost · OpcSyncIndex";
  }

  /** Starts asking afresh. */
  async function poll() {
    asking.abort();
    const { signal } = (asking = new AbortController());
    while (!signal.aborted) {
      const [place, patience] = [currentPlace(), AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)])];
      await (place ? showGroup(place, patience) : showOverview(patience)).catch((error) => signal.aborted || showFailure(error));
      await new Promise((resolve) => setTimeout(resolve, PERIOD_MS));
    }
  }

  // A hidden tab's timers are slowed, so one that is shown again asks at once.
  addEventListener("hashchange", poll);
  document.addEventListener("visibilitychange", poll);
  ["find-group", "find-tag"].forEach((id) => byId(id).addEventListener("input", poll));
  poll();
})();
