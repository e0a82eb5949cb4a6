// @ts-check
/* global Plots */

document.documentElement.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

// A long tag may break between its parts. The file itself keeps each name whole, so that it can be searched for.
for (const cell of document.querySelectorAll("td.text, .shares span:first-child")) {
  const parts = (cell.textContent ?? "").split(/(?<=[._/\\])(?=\p{L})/u);
  cell.replaceChildren(...parts.flatMap((part) => [part, document.createElement("wbr")]));
}

for (const figure of document.querySelectorAll("figure")) {
  const plot = /** @type {HTMLElement} */ (figure.querySelector(".plot"));
  Plots.draw(plot, JSON.parse(figure.querySelector("script")?.textContent ?? ""));
}

for (const button of document.querySelectorAll("button")) {
  button.addEventListener("click", () => {
    const plot = /** @type {HTMLElement} */ (document.querySelector(".plot"));
    const [from, to] = [Number(button.dataset.from), Number(button.dataset.to)];
    const margin = Math.max(to - from, 60_000);
    Plots.zoom(plot, from - margin, to + margin);
    plot.scrollIntoView({ behavior: "smooth" });
  });
}

// A cell names one region, or several with their MW.
document.getElementById("region")?.addEventListener("change", (event) => {
  /** @param {string} text */
  const plain = (text) => text.replace(/\u200e/g, "").replace(/\s+/g, " ");
  const wanted = plain(/** @type {HTMLSelectElement} */ (event.target).value);
  for (const table of document.querySelectorAll("table")) {
    const column = [...table.querySelectorAll("th")].findIndex((title) => ["Region", "By region"].includes(title.textContent ?? ""));
    for (const row of column < 0 ? [] : table.tBodies[0].rows) {
      const parts = plain(row.cells[column].textContent ?? "").split("; ");
      row.hidden = wanted !== "" && !parts.some((part) => part === wanted || part.replace(/ [\d.]+ MW$/, "") === wanted);
    }
  }
});
