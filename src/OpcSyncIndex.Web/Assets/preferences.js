// @ts-check
/* exported Preferences */
/* global Plots */

/** The reader's theme and time zone. The browser remembers them, if it may. */
const Preferences = (() => {
  const MINUTE_MS = 60_000;
  const UTC = { name: "UTC", offset: () => 0 };
  const LOCAL = {
    name: Intl.DateTimeFormat().resolvedOptions().timeZone,
    /** @param {number} milliseconds */
    offset: (milliseconds) => -new Date(milliseconds).getTimezoneOffset() * MINUTE_MS,
  };

  /** @param {string} key */
  function recall(key) {
    try {
      return localStorage.getItem(key);
    } catch {
      return null;
    }
  }

  /** @param {string} key @param {string} value */
  function remember(key, value) {
    try {
      localStorage.setItem(key, value);
    } catch {
      // The choice then lasts until the page is closed.
    }
  }

  let isLocal = recall("zone") === "local";
  let isDark = (recall("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light")) === "dark";
  const zoneButton = /** @type {HTMLElement} */ (document.getElementById("zone"));
  const themeButton = /** @type {HTMLElement} */ (document.getElementById("theme"));

  /** @returns {Zone} */
  const zone = () => (isLocal ? LOCAL : UTC);

  function apply() {
    document.documentElement.dataset.theme = isDark ? "dark" : "light";
    themeButton.textContent = isDark ? "Light theme" : "Dark theme";
    zoneButton.textContent = isLocal ? "Show UTC" : "Show local time";
    Plots.useZone(zone());
    dispatchEvent(new Event("preferences"));
  }

  zoneButton.addEventListener("click", () => {
    isLocal = !isLocal;
    remember("zone", isLocal ? "local" : "utc");
    apply();
  });
  themeButton.addEventListener("click", () => {
    isDark = !isDark;
    remember("theme", isDark ? "dark" : "light");
    apply();
  });
  apply();

  return { zone };
})();
