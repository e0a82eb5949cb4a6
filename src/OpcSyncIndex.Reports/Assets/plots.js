// @ts-check
/* exported Plots */

/**
 * @typedef {object} Series
 * @property {string} name
 * @property {number[]} x On a time axis, milliseconds since 1970 UTC.
 * @property {(number | null)[]} y A null breaks the line.
 * @property {"line" | "dashed" | "points" | "bars"} [style]
 * @property {boolean} [abnormal]
 *
 * @typedef {{ title: string, min?: number | null, max?: number | null, logarithmic?: boolean }} Axis
 * @typedef {{ y: Axis, series: Series[] }} Panel
 * @typedef {{ from: number, to: number, label: string, abnormal: boolean }} Band
 * @typedef {{ kind: "time", panels: Panel[], bands: Band[], range?: [number, number], panelHeight?: number }} TimeFigure
 * @typedef {{ kind: "xy", x: Axis, y: Axis, series: Series[] }} XyFigure
 * @typedef {TimeFigure | XyFigure} Figure
 */

/** Draws figures with plotly.js, in the colours of style.css. */
const Plots = (() => {
  const plotly = /** @type {any} */ (window).Plotly;
  const PANEL_HEIGHT = 165;
  const PANEL_GAP = 0.1;
  const NARROW = 640;
  const MOST_BAND_LABELS = 50;
  const DASHES = ["solid", "solid", "solid", "dot", "dot", "dot"];
  const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "x", "cross"];
  const CONFIG = {
    responsive: true,
    displaylogo: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"],
  };

  /** @param {string} name */
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

  /** Plotly reads markup in its labels. @param {string} label */
  const plain = (label) => label.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  /** Keeps the end, where tag paths differ. @param {string} name */
  const shorten = (name) => (name.length > 32 ? `…${name.slice(-31)}` : name);

  /** Plotly shows a number in the browser's zone, but a string as written. @param {number} milliseconds */
  const utc = (milliseconds) => new Date(milliseconds).toISOString().slice(0, -1);

  /** @param {Series} series @param {number} index */
  function trace(series, index) {
    const color = colour(series.abnormal ? "alarm" : `ink-${index % 3}`);
    const common = { name: plain(shorten(series.name)), x: series.x, y: series.y, hoverlabel: { namelength: -1 } };
    if (series.style === "bars") {
      return { ...common, type: "bar", opacity: 0.65, marker: { color, pattern: { shape: series.abnormal ? "/" : "" } } };
    }
    return {
      ...common,
      type: "scatter",
      mode: series.style === "points" ? "lines+markers" : "lines",
      line: { color, width: 1.2, dash: series.style === "dashed" ? "dash" : DASHES[index % DASHES.length] },
      marker: { color, size: 7, symbol: SYMBOLS[index % SYMBOLS.length] },
    };
  }

  /** @param {Axis} axis */
  function scale({ title, min = null, max = null, logarithmic = false }) {
    const range = [min, max].map((end) => (end !== null && logarithmic ? Math.log10(end) : end));
    return {
      title: { text: plain(title), standoff: 8 },
      type: logarithmic ? "log" : "linear",
      ...(min === null && max === null ? {} : { range }),
      gridcolor: colour("grid"),
      linecolor: colour("rule"),
      showline: true,
      mirror: true,
      zeroline: false,
      exponentformat: "none",
      automargin: true,
    };
  }

  function frame() {
    return {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colour("text") },
      paper_bgcolor: colour("surface"),
      plot_bgcolor: colour("surface"),
      margin: { l: 70, r: 170, t: 44, b: 50 },
      showlegend: true,
      // The reader's zoom survives new data.
      uirevision: "kept",
    };
  }

  /** @param {Band} band */
  const shade = (band) => ({
    type: "rect",
    layer: "below",
    yref: "paper",
    x0: utc(band.from),
    x1: utc(band.to),
    y0: 0,
    y1: 1,
    fillcolor: colour(band.abnormal ? "alarm-wash" : "wash"),
    // The outline keeps a short episode visible in a month of data.
    line: { width: band.abnormal ? 1 : 0, color: colour("alarm-wash") },
  });

  /** @param {Band} band */
  const label = (band) => ({
    text: plain(band.label),
    x: utc((band.from + band.to) / 2),
    y: 1,
    yref: "paper",
    yanchor: "bottom",
    showarrow: false,
    font: { size: 11, color: colour(band.abnormal ? "alarm" : "muted") },
  });

  /** The bands, in time order, whose labels have room. @param {Band[]} bands */
  function spaced(bands) {
    const room = (Math.max(...bands.map((band) => band.to)) - Math.min(...bands.map((band) => band.from))) / MOST_BAND_LABELS;
    let taken = -Infinity;
    return bands.filter((band) => {
      const middle = (band.from + band.to) / 2;
      const fits = middle - taken >= room;
      taken = fits ? middle : taken;
      return fits;
    });
  }

  /** @param {TimeFigure} figure @param {boolean} narrow Legends then lie above their panels. */
  function stacked({ panels, bands, range, panelHeight = PANEL_HEIGHT }, narrow) {
    const gap = narrow ? 3 * PANEL_GAP : PANEL_GAP;
    /** @type {Record<string, unknown>} */
    const layout = {
      ...frame(),
      ...(narrow && { margin: { l: 50, r: 10, t: 64, b: 50 } }),
      ...(range && { uirevision: range.join() }),
      height: panels.length * (narrow ? PANEL_HEIGHT : panelHeight) + 94,
      hovermode: "x",
      xaxis: { ...scale({ title: "Time (UTC)" }), type: "date", anchor: `y${panels.length}`, mirror: false, ...(range && { range: range.map(utc) }) },
      shapes: bands.map(shade),
      annotations: narrow ? [] : spaced(bands).map(label),
    };
    const data = panels.flatMap((panel, row) => {
      const suffix = row === 0 ? "" : row + 1;
      const pitch = 1 / (panels.length - gap);
      const top = 1 - row * pitch;
      const domain = [Math.max(0, top - (1 - gap) * pitch), top];
      layout[`yaxis${suffix}`] = { ...scale(panel.y), domain, fixedrange: true };
      layout[`legend${suffix}`] = narrow ? { x: 0, y: top, yanchor: "bottom", orientation: "h", font: { size: 10 } } : { x: 1.01, y: top, yanchor: "top" };
      return panel.series.map((series, index) => ({
        ...trace(series, index),
        x: series.x.map(utc),
        yaxis: `y${suffix}`,
        legend: `legend${suffix}`,
      }));
    });
    return { data, layout };
  }

  /** @param {XyFigure} figure */
  const single = ({ x, y, series }) => ({
    data: series.map(trace),
    layout: { ...frame(), height: 420, barmode: "overlay", bargap: 0.05, xaxis: scale(x), yaxis: scale(y) },
  });

  return {
    /** Draws the figure, or updates the one already there. @param {HTMLElement} element @param {Figure} figure @returns {Promise<unknown>} */
    draw(element, figure) {
      const { data, layout } = figure.kind === "time" ? stacked(figure, element.clientWidth < NARROW) : single(figure);
      // A figure with a range of its own is steered by its page.
      const steered = figure.kind === "time" && figure.range;
      return plotly.react(element, data, layout, steered ? { ...CONFIG, displayModeBar: false, doubleClick: false, showTips: false } : CONFIG);
    },

    /** Removes a figure and its listeners. @param {HTMLElement} element */
    clear: (element) => plotly.purge(element),

    /** Tells when the reader zooms or pans a drawn time figure. @param {HTMLElement} element @param {(from: number, to: number) => void} listener */
    onZoom(element, listener) {
      /** Plotly leaves out the parts of a time that are zero. @param {string} text */
      const parse = (text) => Date.parse(`${text.replace(" ", "T")}${"0000-01-01T00:00:00".slice(text.length)}Z`);
      /** @type {any} */ (element).on("plotly_relayout", (/** @type {Record<string, string>} */ change) => {
        if (change["xaxis.range[0]"] && change["xaxis.range[1]"]) {
          listener(parse(change["xaxis.range[0]"]), parse(change["xaxis.range[1]"]));
        }
      });
    },

    /** Shows a stretch of a time figure. @param {HTMLElement} element @param {number} from @param {number} to */
    zoom(element, from, to) {
      plotly.relayout(element, { "xaxis.range": [utc(from), utc(to)] });
    },
  };
})();
