// @ts-check
/* exported Group */
/* global Alarms, Format, Outages, Regions, View */

/** One group as it is now. Trend shows its past. */
const Group = (() => {
  const { element, show, marked, live, link, tile } = View;
  const { amount, figure, number } = Format;
  const MOST_BARS = 10;
  const MOST_TAGS = 100;
  const MOST_CURVES = 6;

  /** @param {GroupStatus} group */
  function stateText(group) {
    if (group.state === "learning") {
      return "Learning: the episode alarm is not armed yet.";
    }
    if (group.openEpisodes > 0) {
      return `${Format.count(group.openEpisodes, "episode")}: substations are moving in step.`;
    }
    return group.state === "degraded" ? "Degraded: a tag is left out, or the windows still span a gap." : "Monitoring.";
  }

  /** @param {GroupStatus} group @param {AlarmStatus[]} shared @returns {Verdict} */
  function verdict(group, shared) {
    const sounding = group.alarms.filter(Alarms.isSounding).map((alarm) => alarm.kind);
    const good = `${Outages.goodTags(group)} tags are good.`;
    if (group.stale) {
      return { text: `${Alarms.cause(shared)}No detection: an episode would go unseen. ${group.state === "noData" ? good : "Scans are overdue."}`, tone: "doubtful" };
    }
    const parts = [
      stateText(group),
      sounding.includes("swing") && "The swing is above its limit.",
      sounding.includes("limit") && "A substation has broken its limit.",
      good,
      Outages.sentence([group]),
    ];
    const calmTone = group.state === "degraded" ? "doubtful" : "";
    return { text: parts.filter(Boolean).join(" "), tone: sounding.length > 0 ? "abnormal" : calmTone };
  }

  /** @param {EpisodeRow} episode @param {GroupStatus} group */
  function openEpisode(episode, group) {
    const severity = group.alarms.find((alarm) => alarm.kind === "episode")?.severity;
    const facts = [
      Format.kind(episode),
      severity !== undefined && `${Alarms.priority(severity).toLowerCase()} priority`,
      `${group.stale ? "open when the data stopped, " : ""}${Format.between(episode.onset ?? episode.start, episode.through)} since its onset`,
      `peak ${amount(episode.swingMw, "MW")}`,
    ];
    return element("section", { class: "lead" },
      element("b", {}, live(group.stale, amount(episode.presentSwingMw, "MW"))),
      element("div", {},
        element("p", {}, facts.filter(Boolean).join(" · ")),
        element("p", {}, live(group.stale, View.members(episode)), " ", link({ group: group.name, episode: episode.start }, "Whom to call")),
        ...(episode.regions.length > 0 ? [element("p", {}, live(group.stale, `By region: ${Regions.split(episode)}`))] : [])));
  }

  /** @param {GroupStatus} group */
  function readings({ results, recentSwingMw, stale }) {
    const isCalibrating = results !== null && results.baseline === null;
    const baseline = isCalibrating ? "" : ` Usually ${number(results?.baseline, 2)}.`;
    return [
      ["Recent swing", amount(recentSwingMw, "MW"), "The whole group's largest swing in the last minute"],
      ["Extra reserve", amount(results?.reserveImpactMw, "MW"), "For the whole group, beyond what independent loads would need"],
      ["Power", amount(results?.aggregatePowerMw, "MW"), "The sum of the good tags in service"],
      ["Evidence", number(results?.evidence, 2), "Raises the episode alarm at 1"],
      ["Synchronization Index", number(results?.synchronizationIndex, 2),
        `The share of movement in one pattern. One busy substation also lifts it, with no episode.${baseline}`],
      ["CUSUM", isCalibrating ? "Calibrating" : number(results?.cusum, 2),
        "Adds up the index's excess over its usual value, so it too can be high with no episode."],
    ].map(([title, value, meaning]) => tile(title, live(stale, value), meaning));
  }

  /** @param {string} name @param {number} share @param {boolean} isAbnormal @param {boolean} isStale */
  function bar(name, share, isAbnormal, isStale) {
    const fill = element("i", {});
    fill.style.setProperty("--share", share.toFixed(3));
    const percent = element("span", {}, live(isStale, `${number(share * 100, 1)} %`));
    return element("li", { class: isAbnormal ? "abnormal" : "" }, element("span", {}, name), fill, percent);
  }

  /** A small group keeps its order, so that its bars stay put. @param {TagHealth[]} tags @param {boolean} isStale */
  function participation(tags, isStale) {
    const known = tags.filter((tag) => tag.participation !== null).map((tag) => ({ ...tag, share: tag.participation ?? 0 }));
    if (known.length > MOST_BARS) {
      known.sort((one, other) => other.share - one.share);
    }
    const others = known.splice(MOST_BARS);
    const bars = known.map((tag) => bar(tag.substation, tag.share, tag.inEpisode, isStale));
    if (others.length > 0) {
      bars.push(bar(Format.count(others.length, "other"), others.reduce((sum, tag) => sum + tag.share, 0), false, isStale));
    }
    const list = bars.length > 0 ? element("ol", { class: "shares" }, ...bars) : View.note("Not known.");
    return element("section", { class: "card" }, element("h2", {}, isStale ? "Participation, last known" : "Participation now"), list);
  }

  /** @param {TagHealth} tag @param {Place} place */
  function plotLink({ substation }, place) {
    const others = place.substation.filter((name) => name !== substation);
    return others.length < place.substation.length
      ? link({ ...place, substation: others }, "Hide")
      : link({ ...place, substation: [...others, substation].slice(-MOST_CURVES) }, "Plot");
  }

  /** @param {Reading} megawatts @param {Reading} limit */
  function againstLimit(megawatts, limit) {
    if (limit === null) {
      return figure(megawatts);
    }
    const text = `${figure(megawatts)} of ${figure(limit)}`;
    return (megawatts ?? 0) > limit ? marked("alarm", text) : text;
  }

  /** @param {TagHealth} tag */
  function tagState(tag) {
    if (tag.problem) {
      return marked("doubt", tag.status === "Good" ? tag.problem : `${tag.status}: ${tag.problem}`);
    }
    return tag.delay ? `${tag.status}. ${tag.delay}` : tag.status;
  }

  /** @param {BandStatus} status @param {boolean} isStale */
  function bandTile({ band, sumMw, uncertain }, isStale) {
    const doubt = uncertain.length > 0 ? ` Uncertain for ${Format.count(uncertain.length, "substation")}.` : "";
    const meaning = `The summed load's amplitude from ${band.fromHz} to ${band.toHz} Hz. An indication, and no certificate.${doubt}`;
    return tile(`Band ${band.name}`, live(isStale, amount(sumMw, "MW")), meaning);
  }

  /** @param {BandStatus} status @param {boolean} isStale @returns {Column<TagHealth>} */
  function bandColumn({ band, amplitudesMw, uncertain }, isStale) {
    /** @param {TagHealth} tag */
    function cell({ substation }) {
      const megawatts = amplitudesMw[substation] ?? null;
      const reading = live(isStale && megawatts !== null, againstLimit(megawatts, megawatts === null ? null : band.limitMw));
      return uncertain.includes(substation) ? element("span", {}, reading, " ", marked("doubt", "Uncertain")) : reading;
    }
    return [`${band.name} (MW)`, cell, "number"];
  }

  /** @param {TagHealth[]} tags @param {BandStatus[]} bands @param {Place} place @param {GroupStatus} group */
  function showTags(tags, bands, place, { stale: isStale, outOfService }) {
    /** @param {TagHealth} tag */
    const isOut = (tag) => outOfService.some((outage) => outage.substation === tag.substation);
    /** @param {TagHealth} tag @param {Reading} value @param {Content} content */
    const ofTag = (tag, value, content) => live(value !== null && (isStale || tag.powerMw === null), content);
    /** @param {TagHealth} tag */
    const urgency = (tag) => 4 * Number(tag.problem !== null) + 2 * Number(tag.inViolation) + Number(tag.inEpisode);
    /** @type {Column<TagHealth>[]} */
    const columns = [
      ["Substation", (tag) => (tag.inViolation || tag.inEpisode ? marked("alarm", tag.substation) : tag.substation), "name"],
      ["Swing (MW)", (tag) => ofTag(tag, tag.swingMw, againstLimit(tag.swingMw, tag.swingLimitMw)), "number"],
      ["Ramp (MW)", (tag) => ofTag(tag, tag.rampMw, againstLimit(tag.rampMw, tag.rampLimitMw)), "number"],
      ["Power (MW)", (tag) => figure(tag.powerMw), "number"],
      ["State", (tag) => (isOut(tag) ? marked("doubt", `Out of service. ${tag.status}`) : tagState(tag)), "name"],
      ["Contact", (tag) => tag.contact ?? "", "name"],
      [Format.zoned("Sample of"), (tag) => Format.time(tag.time), "extra"],
      ["Source", (tag) => tag.source, "name extra"],
      ["Node", (tag) => tag.node, "name extra"],
    ];
    if (tags.length > MOST_CURVES) {
      columns.splice(4, 0, ["Curve", (tag) => plotLink(tag, place)]);
    }
    columns.splice(3, 0, ...bands.map((band) => bandColumn(band, isStale)));
    if (tags.some((tag) => tag.region)) {
      columns.splice(1, 0, ["Region", Regions.of, "name extra"]);
    }
    const rows = View.found("find-tag", tags, (tag) => tag.substation).sort((one, other) => urgency(other) - urgency(one));
    show("tags", ...View.table(columns, rows, { most: MOST_TAGS }));
  }

  return {
    /** @param {GroupDetail} detail @param {Place} place @returns {Verdict} */
    show(detail, place) {
      const { time, group, episodes, alarms, bands } = detail;
      const tags = detail.tags.filter((tag) => place.region === null || Regions.of(tag) === place.region);
      const largestFirst = [...episodes].sort((one, other) => (other.presentSwingMw ?? 0) - (one.presentSwingMw ?? 0));
      show("open-episodes", ...largestFirst.map((episode) => openEpisode(episode, group)));
      Alarms.show([group], alarms, time);
      Outages.show([group]);
      Regions.show(detail, place);
      show("readings", ...readings(group), ...bands.map((band) => bandTile(band, group.stale)));
      show("participation", participation(tags, group.stale));
      showTags(tags, bands, place, group);
      return verdict(group, alarms);
    },
  };
})();
