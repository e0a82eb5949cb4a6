// @ts-check
/* exported Format */
/* global Plots, Preferences */

/** Numbers and times as text. What is not known is a dash. */
const Format = (() => {
  const UNKNOWN = "–";
  const MINUTE = 60;
  const HOUR = 3600;
  const DAY = 86_400;
  const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, useGrouping: false });
  const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0, useGrouping: false });

  /** The service keeps so many digits before it rounds, and a figure must read the same in its messages as here. */
  const EXACT_DIGITS = 15;

  /** @param {Reading | undefined} value @param {number} decimals */
  const number = (value, decimals) => value?.toFixed(decimals).replace(/^-(?=[0.]+$)/, "") ?? UNKNOWN;

  /** Three significant digits, or all whole ones, so that a small value is never 0.0. @param {Reading | undefined} value */
  function figure(value) {
    if (value === null || value === undefined) {
      return UNKNOWN;
    }
    return (Math.abs(value) >= 100 ? WHOLE : THREE_DIGITS).format(Number(value.toPrecision(EXACT_DIGITS)));
  }

  /** @param {Reading | undefined} value @param {string} unit */
  const amount = (value, unit) => (value === null || value === undefined ? UNKNOWN : `${figure(value)} ${unit}`);

  /** What the chosen zone's clocks show, as a form takes it. @param {number} milliseconds */
  const wallClock = (milliseconds) => new Date(milliseconds + Preferences.zone().offset(milliseconds)).toISOString().slice(0, 19);

  /** The moments at which the zone's clocks show a time, the earlier first. They are two when daylight saving ends. @param {number} shown As if in UTC. */
  function moments(shown) {
    const { offset } = Preferences.zone();
    const candidates = new Set([-DAY, DAY].map((seconds) => shown - offset(shown + 1000 * seconds)));
    const fitting = [...candidates].filter((moment) => moment + offset(moment) === shown);
    return fitting.length > 0 ? fitting : [shown - offset(shown)];
  }

  /** The zone's offset, if its clocks show this time twice. @param {number} milliseconds */
  function offsetIfRepeated(milliseconds) {
    const offset = Preferences.zone().offset(milliseconds);
    return moments(milliseconds + offset).length > 1 ? ` (${Plots.offsetName(offset)})` : "";
  }

  /** In the chosen zone, which it does not name. @param {string | number | null | undefined} when */
  function time(when) {
    if (when === null || when === undefined) {
      return UNKNOWN;
    }
    const milliseconds = new Date(when).getTime();
    return wallClock(milliseconds).replace("T", " ") + offsetIfRepeated(milliseconds);
  }

  /** @param {string | number | null | undefined} when */
  const zonedTime = (when) => `${time(when)} ${Preferences.zone().name}`;

  /** A column's title with the zone of its times. @param {string} title */
  const zoned = (title) => `${title} (${Preferences.zone().name})`;

  /** @param {number} seconds */
  function duration(seconds) {
    const whole = Math.max(0, Math.round(seconds));
    if (whole < MINUTE) {
      return `${whole} s`;
    }
    if (whole < HOUR) {
      return `${Math.floor(whole / MINUTE)} min ${whole % MINUTE} s`;
    }
    if (whole < DAY) {
      return `${Math.floor(whole / HOUR)} h ${Math.floor((whole % HOUR) / MINUTE)} min`;
    }
    return `${Math.floor(whole / DAY)} d ${Math.floor((whole % DAY) / HOUR)} h`;
  }

  /** @param {string} from @param {string} to */
  const between = (from, to) => duration((Date.parse(to) - Date.parse(from)) / 1000);

  /** @param {number} quantity @param {string} noun */
  const count = (quantity, noun) => `${quantity} ${noun}${quantity === 1 ? "" : "s"}`;

  /** Such as "cycle every 12.1 s". @param {EpisodeRow} episode */
  const kind = ({ kind, periodSeconds }) => (kind ?? "swing") + (periodSeconds === null ? "" : ` every ${figure(periodSeconds)} s`);

  return { number, figure, amount, wallClock, moments, offsetIfRepeated, time, zonedTime, zoned, duration, between, count, kind };
})();
