// @ts-check
/* exported Group */
/* global View */

/** One group as it is now. Trend shows its past. */
const Group = (() => {
  const { element, show, number, time, marked, link } = View;
  const MOST_BARS = 20;
  const MOST_TAGS = 100;
  const MOST_CURVES = 6;

  /** @type {[string, Exclude<keyof GroupResults, "time">, number, string?][]} */
  const READINGS = [
    ["Synchronization Index", "synchronizationIndex", 2],
    ["Baseline", "baseline", 2],
    ["Evidence (alarm at 1)", "evidence", 2],
    ["Power", "aggregatePowerMw", 1, " MW"],
    ["Swing", "aggregateSwingMw", 1, " MW"],
    ["Extra reserve", "reserveImpactMw", 1, " MW"],
  ];

  /** @param {GroupStatus} group @returns {Verdict} */
  function verdict(group) {
    const sounding = group.alarms.filter(View.isSounding).map((alarm) => alarm.kind);
    const good = `${group.goodSubstations} of ${group.substations} tags are good.`;
    if (group.stale) {
      return { text: `No detection: an episode would go unseen. ${group.state === "noData" ? good : "Scans are overdue."}`, tone: "doubtful" };
    }
    const isInStep = group.alarms.some((alarm) => alarm.kind === "episode" && alarm.active);
    const parts = [
      isInStep && "Episode: substations are swinging in step.",
      sounding.includes("swing") && "The swing is above its limit.",
      group.state === "learning" ? "Learning: the episode alarm is not armed yet." : !isInStep && (group.state === "degraded" ? "Degraded: a tag is left out, or the windows still span a gap." : "Monitoring."),
      good,
    ];
    return { text: parts.filter(Boolean).join(" "), tone: sounding.length > 0 ? "abnormal" : group.state === "degraded" ? "doubtful" : "" };
  }

  /** @param {string} name @param {number} share @param {boolean} isAbnormal */
  function bar(name, share, isAbnormal) {
    const fill = element("i", {});
    fill.style.setProperty("--share", share.toFixed(3));
    return element("li", { class: isAbnormal ? "abnormal" : "" }, element("span", { title: name }, name), fill, element("span", {}, `${number(share * 100, 1)} %`));
  }

  /** A small group keeps its order, so that its bars stay put. @param {TagHealth[]} tags */
  function participation(tags) {
    const known = tags.filter((tag) => tag.participation !== null).map((tag) => ({ ...tag, share: tag.participation ?? 0 }));
    if (known.length > MOST_BARS) {
      known.sort((one, other) => other.share - one.share);
    }
    const others = known.splice(MOST_BARS);
    const bars = known.map((tag) => bar(tag.substation, tag.share, tag.inEpisode));
    if (others.length > 0) {
      bars.push(bar(View.count(others.length, "other"), others.reduce((sum, tag) => sum + tag.share, 0), false));
    }
    return element("section", { class: "card now" }, element("h3", {}, "Participation now"), bars.length > 0 ? element("ol", { class: "shares" }, ...bars) : View.note("Not known."));
  }

  /** @param {TagHealth} tag @param {Place} place */
  function plotLink({ substation }, place) {
    const others = place.substation.filter((name) => name !== substation);
    return others.length < place.substation.length
      ? link({ ...place, substation: others }, "Hide")
      : link({ ...place, substation: [...others, substation].slice(-MOST_CURVES) }, "Plot");
  }

  /** @param {TagHealth[]} tags @param {Place} place */
  function showTags(tags, place) {
    /** @param {TagHealth} tag */
    const urgency = (tag) => (tag.problem ? 2 : tag.inEpisode ? 1 : 0);
    /** @type {Column<TagHealth>[]} */
    const columns = [
      ["Substation", (tag) => tag.substation, "name"],
      ["Power (MW)", (tag) => number(tag.powerMw, 1), "number"],
      ["Sample of (UTC)", (tag) => time(tag.time)],
      ["State", (tag) => (tag.problem ? marked("doubt", tag.status === "Good" ? tag.problem : `${tag.status}: ${tag.problem}`) : tag.status), "prose"],
      ["Source", (tag) => tag.source, "name"],
      ["Node", (tag) => tag.node],
    ];
    if (tags.length > MOST_CURVES) {
      columns.splice(1, 0, ["Curve", (tag) => plotLink(tag, place)]);
    }
    const rows = View.found("find-tag", tags, (tag) => tag.substation).sort((one, other) => urgency(other) - urgency(one));
    show("tags", ...View.table(columns, rows, { most: MOST_TAGS }));
  }

  return {
    /** @param {GroupDetail} detail @param {Place} place @returns {Verdict} */
    show({ group, tags }, place) {
      View.showAlarms([group]);
      show("readings", ...READINGS.map(([title, key, decimals, unit = ""]) => {
        const value = group.results?.[key] ?? null;
        return element("div", {}, element("span", {}, title), element("b", {}, number(value, decimals) + (value === null ? "" : unit)));
      }));
      show("participation", participation(tags));
      showTags(tags, place);
      return verdict(group);
    },
  };
})();
