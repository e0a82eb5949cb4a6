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
