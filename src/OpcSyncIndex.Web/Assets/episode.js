// @ts-check
/* exported Episode */
/* global Alarms, Format, Plots, Regions, View */

/** One episode's own page. */
const Episode = (() => {
  const { byId, element, show, table, tile } = View;
  const { amount, figure, time, zoned } = Format;
  const CURVES_HEIGHT = 320;

  let drawn = "";

  /** @type {Column<MemberRow>[]} */
  const MEMBER_COLUMNS = [
    ["Largest part (MW)", (member) => figure(member.swingMw), "number"],
    ["Substation", (member) => member.name, "name"],
    ["Contact", (member) => member.contact ?? "–", "name"],
    ["Delay (s)", (member) => figure(member.delaySeconds), "number"],
    ["Share", (member) => `${Format.number(100 * member.share, 0)} %`, "number extra"],
  ];

  /** @type {Column<MemberRow>} */
  const REGION_COLUMN = ["Region", Regions.of, "name extra"];

  /** @returns {Column<AlarmEvent>[]} */
  const eventColumns = () => [
    [zoned("Time"), (event) => time(event.time)],
    ["State", Alarms.state],
    ["Priority", (event) => Alarms.priority(event.severity)],
    ["Message", (event) => event.message, "prose"],
    ["Last action", (event) => [event.user, event.comment].filter(Boolean).join(": "), "name"],
  ];

  /** @param {EpisodeRow} episode @param {boolean} isStale */
  function facts(episode, isStale) {
    const { start, end, through } = episode;
    const onset = episode.onset ?? start;
    const finish = episode.finish ?? end;
    return [
      tile("Peak swing", amount(episode.swingMw, "MW"), "What the members did together, peak to peak"),
      tile("Duration", View.live(isStale && !finish, Format.between(onset, finish ?? through)), finish ? "From onset to finish" : "So far"),
      tile("Period", amount(episode.periodSeconds, "s"), "As sampled: faster cycles alias"),
      tile("Peak reserve", amount(episode.reserveImpactMw, "MW"), "Beyond that of independent loads"),
      tile(zoned("Onset"), time(onset), `The alarm was raised at ${time(start).slice(11)}`),
      tile(zoned("Finish"), time(finish), end ? `The alarm cleared at ${time(end).slice(11)}` : "The alarm still stands"),
      ...(episode.regions.length > 0
        ? [tile("By region", View.live(isStale && !end, Regions.split(episode)), `The sums of the members' ${end ? "largest" : "present"} parts`, "wide")]
        : []),
    ];
  }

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
    /** @param {EpisodeDetail} detail @param {boolean} isStale Whether its group's data has stopped. @returns {Verdict} */
    verdict({ episode }, isStale) {
      const what = `${Format.kind(episode)} at ${Format.count(episode.substations, "substation")}, with a peak of ${figure(episode.swingMw)} MW`;
      const found = episode.backfilled ? " It was found afterwards, and raised no alarm." : "";
      if (isStale && !episode.end) {
        return { text: `Not current. When the data stopped, this was open: ${what}.`, tone: "doubtful" };
      }
      return { text: `${episode.end ? "Ended" : "Open"}: ${what}.${found}`, tone: episode.end ? "" : "abnormal" };
    },

    /** @param {EpisodeDetail} detail @param {boolean} isStale */
    async show(detail, isStale) {
      show("episode-facts", ...facts(detail.episode, isStale));
      show("members", ...table([...MEMBER_COLUMNS, ...(detail.episode.regions.length > 0 ? [REGION_COLUMN] : [])], detail.members));
      show("events", ...(detail.events.length > 0 ? table(eventColumns(), detail.events) : [View.note("No event is stored for it.")]));
      await draw(detail);
    },

    forget() {
      drawn = "";
      Plots.clear(byId("curves"));
    },
  };
})();
