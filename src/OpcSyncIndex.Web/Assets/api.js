// @ts-check
/* exported Api */

/**
 * The routes' answers, as docs/page.md describes them. Times are ISO 8601 in UTC.
 *
 * @typedef {number | null} Reading Null if it is not known.
 * @typedef {{ kind: "episode" | "telemetry" | "swing" | "limit" | "source" | "store", active: boolean, acknowledged: boolean,
 *   shelved: boolean, suppressed: boolean, enabled: boolean, severity: number, since: string | null, message: string, test: boolean }} AlarmStatus
 * @typedef {{ time: string, synchronizationIndex: Reading, baseline: Reading, cusum: Reading, evidence: Reading, aggregatePowerMw: Reading,
 *   aggregateSwingMw: Reading, coincidenceFactor: Reading, reserveImpactMw: Reading }} GroupResults
 * @typedef {{ name: string, state: "learning" | "monitoring" | "degraded" | "noData", stale: boolean, substations: number,
 *   goodSubstations: number, results: GroupResults | null, alarms: AlarmStatus[], episodeSwingMw: Reading, openEpisodes: number,
 *   recentSwingMw: Reading, episodes: { start: string, summary: string }[], openViolations: number, violations: Violation[],
 *   outOfService: { substation: string, until: string, user: string }[] }} GroupStatus
 * @typedef {{ name: string, state: "connecting" | "connected" | "lost", endpoint: string | null, lastError: string | null,
 *   lastErrorTime: string | null, clockOffsetSeconds: Reading, lateSamples: number, lostSamples: number, badSamples: number }} SourceHealth
 * @typedef {{ use: "server" | "page" | "source", source: string | null, expires: string | null, problem: string | null }} CertificateHealth
 * @typedef {{ time: string, version: string, endpoint: string, serviceLevel: number, sessions: number, historyFailure: string | null,
 *   rejectedCertificates: number, groups: GroupStatus[], sources: SourceHealth[], certificates: CertificateHealth[],
 *   partners: { applicationUri: string, alive: boolean }[], alarms: AlarmStatus[] }} ServiceStatus
 * @typedef {{ substation: string, source: string, node: string, powerMw: Reading, time: string | null, status: string,
 *   problem: string | null, participation: Reading, inEpisode: boolean, swingMw: Reading, swingLimitMw: Reading, rampMw: Reading,
 *   rampLimitMw: Reading, inViolation: boolean, delay: string | null, contact: string | null, region: string | null }} TagHealth
 * @typedef {{ band: { name: string, fromHz: number, toHz: number, limitMw: Reading }, sumMw: Reading,
 *   amplitudesMw: Record<string, Reading>, uncertain: string[] }} BandStatus
 * @typedef {{ time: string, group: GroupStatus, tags: TagHealth[], episodes: EpisodeRow[], alarms: AlarmStatus[], bands: BandStatus[] }} GroupDetail
 * @typedef {{ start: string, end: string | null, through: string, peakIndex: Reading, swingMw: Reading, reserveImpactMw: Reading,
 *   backfilled: boolean, substations: number, leaders: { name: string, share: number, swingMw: Reading, presentSwingMw: Reading }[],
 *   kind: string | null, onset: string | null, finish: string | null, periodSeconds: Reading, presentSwingMw: Reading,
 *   regions: { name: string, swingMw: Reading }[] }} EpisodeRow
 * @typedef {{ name: string, share: number, swingMw: Reading, delaySeconds: Reading, contact: string | null, region: string | null }} MemberRow
 * @typedef {{ time: string, severity: number, message: string, active: boolean, acknowledged: boolean, shelved: boolean, enabled: boolean,
 *   user: string, comment: string }} AlarmEvent
 * @typedef {{ episode: EpisodeRow, members: MemberRow[], curves: Series[], events: AlarmEvent[] }} EpisodeDetail
 * @typedef {{ start: string, end: string, substation: string, ruleName: string, peakMw: number, limitMw: number }} Violation
 * @typedef {{ episodes: number, episodeSeconds: number, violations: number, hasLimits: boolean,
 *   groups: { name: string, watchedSeconds: number, former: boolean }[],
 *   regions: { name: string, episodes: number, episodeSeconds: number, largestMw: number, violations: number }[],
 *   days: { day: string, episodes: number, episodeSeconds: number, largestMw: number, violations: number }[],
 *   substations: { group: string, name: string, region: string | null,
 *     episodes: number, episodeSeconds: number, largestPartMw: number, swingViolations: number,
 *     rampViolations: number, bandViolations: number, peakSwingMw: number, peakRampMw: number, hasSwingLimit: boolean, hasRampLimit: boolean }[],
 *   worstEpisodes: { group: string, start: string, seconds: number, swingMw: number, summary: string, onset: string,
 *     finish: string | null, regions: string }[],
 *   worstViolations: { group: string, violation: Violation }[],
 *   pairs: { group: string, first: string, second: string, episodes: number, episodeSeconds: number }[] }} Summary
 * @typedef {{ episodes: EpisodeRow[], more: boolean }} EpisodeList
 * @typedef {{ violations: Violation[], more: boolean }} ViolationList
 * @typedef {{ panels: Panel[], swings: Panel[], resume: string | null }} PlotPart
 *
 * @typedef {Record<string, string | string[] | null>} Query A null leaves the parameter out.
 */

/** Asks the service. */
const Api = (() => {
  /** The service answered, but with a refusal. */
  class Refusal extends Error {
    /** @param {number} status @param {string} message */
    constructor(status, message) {
      super(message);
      this.status = status;
    }
  }

  /** @param {Query} query */
  const encode = (query) =>
    new URLSearchParams(Object.entries(query).flatMap(([name, values]) => [values ?? []].flat().map((value) => [name, value]))).toString();

  /** @param {string} route @param {Query} query */
  const url = (route, query) => `api/${route}?${encode(query)}`;

  /** @param {string} route @param {Query} query @param {AbortSignal} signal @returns {Promise<any>} */
  async function get(route, query, signal) {
    const response = await fetch(url(route, query), { signal });
    if (!response.ok) {
      throw new Refusal(response.status, (await response.text()).trim());
    }
    return response.json();
  }

  return { Refusal, encode, url, get };
})();
