// @ts-check
/* global Plots */

document.documentElement.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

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
