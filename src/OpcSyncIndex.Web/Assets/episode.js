// @ts-check
/* exported Episode */
/* global Alarms, Format, Plots, View */

/** One episode's own page. */
const Episode = (() => {
  const { byId, element, show, table, tile } = View;
  const { amount, figure, time, zoned } = Format;
  const CURVES_HEIGHT = 320;

  let drawn = "";

  /** @type {Column<MemberRow>[]} */
  const MEMBER_COLUMNS = [
    ["Swing (MW)", (member) => figure(member.swingMw), "number"],
    ["Substation", (member) => member.name, "name"],
    ["Contact", (member) => member.contact ?? "–", "name"],
    ["Delay (s)", (member) => figure(member.delaySeconds), "number"],
    ["Share", (member) => `${Format.number(100 * member.share, 0)} %`, "number extra"],
  ];

  /** @returns {Column<AlarmEvent>[]} */
  const eventColumns = () => [
    [zoned("Time"), (event) => time(event.time)],
    ["State", Alarms.state],
    ["Priority", (event) => Alarms.priority(event.severity)],
    ["Message", (event) => event.message, "prose"],
    ["Last action", (event) => [event.user, event.comment].filter(Boolean).join(": "), "name"],
  ];

  /** @param {EpisodeRow} episode */
  const facts = (episode) => [
    tile("Peak swing", amount(episode.swingMw, "MW"), "The members' summed load, peak to peak"),
    tile("Duration", Format.between(episode.start, episode.through), episode.end ? "Of the alarm" : "So far"),
    tile("Period", amount(episode.periodSeconds, "s"), "As sampled: faster cycles alias"),
    tile("Extra reserve", amount(episode.reserveImpactMw, "MW"), "Beyond that of independent loads"),
    tile(zoned("Onset"), time(episode.onset), `The alarm was raised at ${time(episode.start).slice(11)}`),
    tile(zoned("Finish"), time(episode.finish), episode.end ? `The alarm cleared at ${time(episode.end).slice(11)}` : "Not yet known"),
  ];

  /** Redraws only what is new, so that the reader's zoom stays. @param {EpisodeDetail} detail */
  async function draw({ curves, members }) {
    const which = curves.length < members.length ? `The ${curves.length} largest members'` : "The members'";
    show("curves-caption", element("span", {}, `${which} loads, each less its mean and moved back by its delay. A long episode shows its last part.`));
    const latest = JSON.stringify(curves);
    if (latest !== drawn) {
      drawn = latest;
      await Plots.draw(byId("curves"), { kind: "time", panels: [{ y: { title: "MW" }, series: curves }], bands: [], panelHeight: CURVES_HEIGHT });
    }
  }

  return {
    /** @param {EpisodeDetail} detail @returns {Verdict} */
    verdict({ episode }) {
      const what = `${figure(episode.swingMw)} MW ${Format.kind(episode)} at ${Format.count(episode.substations, "substation")}`;
      const found = episode.backfilled ? " It was found afterwards, and raised no alarm." : "";
      return { text: `${episode.end ? "Ended" : "Open"}: ${what}.${found}`, tone: episode.end ? "" : "abnormal" };
    },

    /** @param {EpisodeDetail} detail */
    async show(detail) {
      show("episode-facts", ...facts(detail.episode));
      show("members", ...table(MEMBER_COLUMNS, detail.members));
      show("events", ...(detail.events.length > 0 ? table(eventColumns(), detail.events) : [View.note("No event is stored for it.")]));
      await draw(detail);
    },

    forget() {
      drawn = "";
      Plots.clear(byId("curves"));
    },
  };
})();
