// @ts-check
/* exported Overview */
/* global Alarms, Format, Outages, View */

/** Every group, with alarms first, and the health of what they depend on. */
const Overview = (() => {
  const { element, show, marked, live, link, table } = View;
  const { count, figure, number, time } = Format;
  const STATES = { learning: "Learning", monitoring: "Monitoring", degraded: "Degraded", noData: "No data" };
  const MOST_GROUPS = 500;

  /** @param {GroupStatus} group */
  function state(group) {
    if (group.stale) {
      return marked("doubt", group.results ? "Stale" : "No data");
    }
    return group.state === "degraded" ? marked("doubt", STATES.degraded) : STATES[group.state];
  }

  /** @returns {Column<GroupStatus>[]} */
  const groupColumns = () => [
    ["Group", (group) => link({ group: group.name }, group.name), "name"],
    ["Episode (MW)", (group) => (group.episodeSwingMw === null ? "" : live(group.stale, marked("alarm", figure(group.episodeSwingMw)))), "number"],
    ["Recent swing (MW)", (group) => live(group.stale, figure(group.recentSwingMw)), "number"],
    ["State", state],
    ["Alarms", (group) => element("span", {}, ...group.alarms.filter(Alarms.isSounding).flatMap((alarm) => [Alarms.name(alarm), " "])), "extra"],
    ["Power (MW)", (group) => live(group.stale, figure(group.results?.aggregatePowerMw)), "number extra"],
    ["Good tags", Outages.goodTags, "extra"],
    ["Evidence (alarm at 1)", (group) => live(group.stale, number(group.results?.evidence, 2)), "number extra"],
    ["Index", (group) => live(group.stale, number(group.results?.synchronizationIndex, 2)), "number extra"],
    [Format.zoned("Results of"), (group) => time(group.results?.time), "extra"],
  ];

  /** @type {Column<SourceHealth>[]} */
  const SOURCE_COLUMNS = [
    ["Source", (source) => source.name, "name"],
    ["State", (source) => (source.state === "connected" ? "Connected" : marked("doubt", source.state === "lost" ? "Lost" : "Connecting"))],
    ["Endpoint", (source) => source.endpoint ?? "–"],
    ["Clock ahead (s)", (source) => number(source.clockOffsetSeconds, 2), "number"],
    ["Late samples", (source) => String(source.lateSamples), "number"],
    ["Lost", (source) => String(source.lostSamples), "number"],
    ["Bad", (source) => String(source.badSamples), "number"],
    ["Last error", (source) => (source.lastError ? `${Format.zonedTime(source.lastErrorTime)}: ${source.lastError}` : "None"), "prose"],
  ];

  /** @type {Column<CertificateHealth>[]} */
  const CERTIFICATE_COLUMNS = [
    ["Of", ({ use, source }) => ({ server: "This service", page: "This page", source: `Source ${source}` })[use], "name"],
    ["Expires", (certificate) => time(certificate.expires).slice(0, 10)],
    ["State", ({ problem }) => (problem ? marked("alarm", problem) : "Good"), "prose"],
  ];

  /** @param {GroupStatus} group */
  const urgency = (group) => Math.max(group.stale ? 1500 : 0, ...group.alarms.map(Alarms.urgency));

  /** @param {ServiceStatus} status @returns {Verdict} */
  function verdict({ groups, sources, certificates, alarms: shared }) {
    const alarms = [...shared, ...groups.flatMap((group) => group.alarms)].filter(Alarms.isSounding).length;
    const current = groups.filter((group) => !group.stale);
    const largestMw = Math.max(0, ...current.map((group) => group.episodeSwingMw ?? 0));
    const open = current.reduce((sum, group) => sum + group.openEpisodes, 0);
    const interrupted = groups.filter((group) => group.stale && group.openEpisodes > 0).length;
    const stale = groups.filter((group) => group.stale).length;
    const learning = groups.filter((group) => !group.stale && group.state === "learning").length;
    const lost = sources.filter((source) => source.state === "lost").length;
    const armed = groups.length - stale - learning;
    const parts = [
      lost > 0 && `${count(lost, "source")} lost.`,
      stale > 0 && `No detection in ${count(stale, "group")}.`,
      interrupted > 0 && "An episode was open when the data stopped.",
      largestMw > 0 && `${figure(largestMw)} MW are moving in step${open > 1 ? `, in the largest of ${open} episodes` : ""}.`,
      alarms > 0 ? `${count(alarms, "active alarm")}.` : "No active alarm.",
      Outages.sentence(groups),
      learning > 0 && `${count(learning, "group")} still learning.`,
      armed > 0 && `${count(armed, "group")} armed.`,
      certificates.some((certificate) => certificate.problem) && "A certificate needs attention.",
    ];
    return { text: parts.filter(Boolean).join(" "), tone: alarms > 0 ? "abnormal" : stale + lost > 0 ? "doubtful" : "" };
  }

  /** @param {ServiceStatus} status @returns {[string, Content][]} */
  const facts = (status) => [
    ["OPC UA server", status.endpoint],
    ["Sessions", String(status.sessions)],
    ["Service level", `${status.serviceLevel} of 255`],
    ["History", status.historyFailure ? marked("alarm", `Not stored: ${status.historyFailure}`) : "Being stored"],
    ...status.partners.map(({ applicationUri, alive }) => /** @type {[string, Content]} */ (
      ["Partner", alive ? `${applicationUri} is running` : marked("alarm", `${applicationUri} is not heard from`)])),
    ["Version", status.version.replace(/(\+\w{7})\w+/, "$1")],
  ];

  return {
    /** @param {ServiceStatus} status @returns {Verdict} */
    show(status) {
      const groups = View.found("find-group", status.groups, (group) => group.name).sort((one, other) => urgency(other) - urgency(one));
      const rejected = status.rejectedCertificates;
      Alarms.show(status.groups, status.alarms, status.time);
      Outages.show(status.groups);
      show("groups", ...table(groupColumns(), groups, { most: MOST_GROUPS, rowStyle: (group) => (group.stale ? "stale" : "") }));
      show("sources", ...table(SOURCE_COLUMNS, status.sources));
      show("certificates", ...table(CERTIFICATE_COLUMNS, status.certificates),
        ...(rejected > 0 ? [View.note(`${count(rejected, "certificate")} rejected. To see which, run: opcsyncindex certs list`)] : []));
      show("service", ...facts(status).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
      return verdict(status);
    },
  };
})();
