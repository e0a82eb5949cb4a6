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
 * @typedef {{ name: string, offset: (milliseconds: number) => number }} Zone The offset is from UTC at a time, in milliseconds.
 */

/** Draws figures with plotly.js, in the colours of style.css. */
const Plots = (() => {
  const plotly = /** @type {any} */ (window).Plotly;
  const PANEL_HEIGHT = 140;
  const LEAST_PANEL_HEIGHT = 55;
  const NARROW = 640;
  const MOST_BAND_LABELS = 50;
  const INKS = 6;

  /** The room, in pixels, that a figure has on A4 and on Letter. */
  const PAPER = { width: 690, height: 820 };
  const MINUTE_MS = 60_000;

  /** The room, in pixels, that the frame and a legend take. */
  const MARGIN = { l: 62, r: 14, t: 30, b: 50 };
  const LETTER_WIDTH = 7.2;
  const SAMPLE_WIDTH = 50;
  const LINE_HEIGHT = 16;
  const ROW_PADDING = 4;
  const LEGEND_PADDING = 18;
  const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "x", "cross"];
  const CONFIG = {
    responsive: true,
    displaylogo: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"],
  };

  /** @type {Zone} */
  let zone = { name: "UTC", offset: () => 0 };

  /** What is drawn, and the offset from UTC of its time axis. @type {Map<HTMLElement, { figure: Figure, offset: number }>} */
  const drawn = new Map();

  /** The screen's theme, while a light one is being printed. @type {string | null} */
  let themeOfScreen = null;

  /** @param {string} name */
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

  /** Plotly reads markup in its labels. @param {string} label */
  const plain = (label) => label.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  /** A name in lines of at most so many letters, parted between words where it can be. @param {string} name @param {number} letters */
  const linesOf = (name, letters) => name.match(new RegExp(`.{1,${letters}}(?:$|(?<=[\\s._/-]))|.{1,${letters}}`, "gsu")) ?? [""];

  /** Plotly shows a number in the browser's zone, but a string as written. @param {number} milliseconds @param {number} offset */
  const wallClock = (milliseconds, offset) => new Date(milliseconds + offset).toISOString().slice(0, -1);

  /** Such as "UTC-05:00". @param {number} offset */
  const offsetName = (offset) => `UTC${offset < 0 ? "-" : "+"}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;

  /** A finger on a plot must scroll the page. */
  const canDrag = () => !matchMedia(`(pointer: coarse), (max-width: ${NARROW}px)`).matches;

  /**
   * A time axis keeps the offset of its end throughout, since an hour that a clock repeats would fold the curves. Its title then names it.
   * @param {TimeFigure} figure
   */
  function clockOf({ range, panels }) {
    const times = range ?? panels.flatMap((panel) => panel.series).flatMap(({ x }) => (x.length > 0 ? [x[0], x[x.length - 1]] : []));
    const last = Math.max(0, ...times);
    const offset = zone.offset(last);
    const isSteady = times.every((time) => [-1, 1].every((hours) => zone.offset(time + hours * 60 * MINUTE_MS) === offset));
    return { offset, name: isSteady ? zone.name : offsetName(offset) };
  }

  /** @param {Series} series @param {number} index @param {number} letters The longest line of its name. */
  function trace(series, index, letters) {
    const color = colour(series.abnormal ? "alarm" : `ink-${index % INKS}`);
    const name = linesOf(series.name, letters).map(plain).join("<br>");
    const common = { name, x: series.x, y: series.y, hoverlabel: { namelength: -1 } };
    if (series.style === "bars") {
      return { ...common, type: "bar", opacity: 0.65, marker: { color, pattern: { shape: series.abnormal ? "/" : "" } } };
    }
    return {
      ...common,
      type: "scatter",
      mode: series.style === "points" ? "lines+markers" : "lines",
      line: { color, width: 1.3, dash: series.style === "dashed" ? "dash" : "solid" },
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
      minorloglabels: "complete",
      automargin: true,
    };
  }

  function frame() {
    return {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colour("text") },
      paper_bgcolor: colour("surface"),
      plot_bgcolor: colour("surface"),
      margin: MARGIN,
      showlegend: true,
      dragmode: canDrag() ? "zoom" : false,
      width: themeOfScreen === null ? undefined : PAPER.width,
      // The reader's zoom survives new data.
      uirevision: "kept",
    };
  }

  /** @param {Band} band @param {number} offset */
  const shade = (band, offset) => ({
    type: "rect",
    layer: "below",
    yref: "paper",
    x0: wallClock(band.from, offset),
    x1: wallClock(band.to, offset),
    y0: 0,
    y1: 1,
    fillcolor: colour(band.abnormal ? "alarm-wash" : "wash"),
    // The outline keeps a short episode visible in a month of data.
    line: { width: band.abnormal ? 1 : 0, color: colour("alarm-wash") },
  });

  /** @param {Band} band @param {number} offset */
  const label = (band, offset) => ({
    text: plain(band.label),
    x: wallClock((band.from + band.to) / 2, offset),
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

  /** Plotly puts a legend's entries in one row if they fit, and else in equal columns. @param {Series[]} series @param {number} width @param {number} letters */
  function legendHeight(series, width, letters) {
    const widths = series.map(({ name }) => Math.min(name.length, letters) * LETTER_WIDTH + SAMPLE_WIDTH);
    const fitsOneRow = widths.reduce((sum, one) => sum + one, 0) <= width;
    const columns = fitsOneRow ? series.length : Math.max(1, Math.floor(width / Math.max(...widths)));
    const lines = Math.max(...series.map(({ name }) => linesOf(name, letters).length));
    return Math.ceil(series.length / columns) * (lines * LINE_HEIGHT + ROW_PADDING) + LEGEND_PADDING;
  }

  /** Each panel has its legend above it. @param {TimeFigure} figure @param {number} width @param {number} letters */
  function stacked(figure, width, letters) {
    const { panels, bands, range } = figure;
    const { offset, name } = clockOf(figure);
    const legends = panels.map((panel) => legendHeight(panel.series, width, letters));
    const ofLegends = legends.reduce((sum, legend) => sum + legend, 0);
    const onPaper = Math.max(LEAST_PANEL_HEIGHT, (PAPER.height - MARGIN.t - MARGIN.b - ofLegends) / panels.length);
    const panelHeight = Math.min(figure.panelHeight ?? PANEL_HEIGHT, themeOfScreen === null ? Infinity : onPaper);
    const height = ofLegends + panels.length * panelHeight;
    const timeAxis = { ...scale({ title: `Time (${name})` }), type: "date", anchor: `y${panels.length}`, mirror: false };
    /** @type {Record<string, unknown>} */
    const layout = {
      ...frame(),
      // An axis must not keep its scale when its place goes to another panel.
      ...(range && { uirevision: JSON.stringify([range, panels.map((panel) => panel.series.map((series) => series.name))]) }),
      height: height + MARGIN.t + MARGIN.b,
      hovermode: "x",
      xaxis: { ...timeAxis, ...(range && { range: range.map((time) => wallClock(time, offset)) }) },
      shapes: bands.map((band) => shade(band, offset)),
      annotations: width < NARROW - MARGIN.l - MARGIN.r ? [] : spaced(bands).map((band) => label(band, offset)),
    };
    let top = 1;
    const data = panels.flatMap((panel, row) => {
      const suffix = row === 0 ? "" : row + 1;
      top -= legends[row] / height;
      const bottom = Math.max(0, top - panelHeight / height);
      layout[`yaxis${suffix}`] = { ...scale(panel.y), domain: [bottom, top], fixedrange: true };
      layout[`legend${suffix}`] = { ...legendAbove(top), maxheight: legends[row] + LEGEND_PADDING };
      top = bottom;
      return panel.series.map((series, index) => ({
        ...trace(series, index, letters),
        x: series.x.map((time) => wallClock(time, offset)),
        yaxis: `y${suffix}`,
        legend: `legend${suffix}`,
      }));
    });
    return { data, layout };
  }

  /** @param {number} top */
  const legendAbove = (top) => ({ x: 0, y: top, yanchor: "bottom", orientation: "h", bgcolor: "rgba(0, 0, 0, 0)" });

  /** @param {XyFigure} figure @param {number} letters */
  const single = ({ x, y, series }, letters) => ({
    data: series.map((one, index) => trace(one, index, letters)),
    layout: { ...frame(), legend: legendAbove(1.02), height: 420, barmode: "overlay", bargap: 0.05, xaxis: scale(x), yaxis: scale(y) },
  });

  /** Draws the figure, or updates the one already there. @param {HTMLElement} element @param {Figure} figure @returns {Promise<unknown>} */
  function draw(element, figure) {
    drawn.set(element, { figure, offset: figure.kind === "time" ? clockOf(figure).offset : 0 });
    const width = (themeOfScreen === null ? element.clientWidth : PAPER.width) - MARGIN.l - MARGIN.r;
    const letters = Math.max(10, Math.floor((width - SAMPLE_WIDTH) / LETTER_WIDTH));
    const { data, layout } = figure.kind === "time" ? stacked(figure, width, letters) : single(figure, letters);
    // A figure with a range of its own is steered by its page.
    const steered = figure.kind === "time" && figure.range;
    return plotly.react(element, data, layout, steered ? { ...CONFIG, displayModeBar: false, doubleClick: false, showTips: false } : CONFIG);
  }

  /** A plot takes its width and colours when it is drawn, so paper needs a drawing of its own. @param {boolean} isForPaper */
  function redraw(isForPaper) {
    const { dataset } = document.documentElement;
    const theme = themeOfScreen ?? dataset.theme ?? "light";
    themeOfScreen = isForPaper ? theme : null;
    dataset.theme = isForPaper ? "light" : theme;
    drawn.forEach(({ figure }, element) => draw(element, figure));
  }

  addEventListener("beforeprint", () => redraw(true));
  addEventListener("afterprint", () => redraw(false));

  return {
    draw,
    canDrag,
    offsetName,

    /** Sets the zone of the time figures that are drawn from now on. @param {Zone} chosen */
    useZone(chosen) {
      zone = chosen;
    },

    /** Removes a figure and its listeners. @param {HTMLElement} element */
    clear(element) {
      drawn.delete(element);
      plotly.purge(element);
    },

    /** Tells when the reader zooms or pans a drawn time figure. @param {HTMLElement} element @param {(from: number, to: number) => void} listener */
    onZoom(element, listener) {
      /** Plotly leaves out the parts of a time that are zero. @param {string} text */
      const parse = (text) => Date.parse(`${text.replace(" ", "T")}${"0000-01-01T00:00:00".slice(text.length)}Z`) - (drawn.get(element)?.offset ?? 0);
      /** @type {any} */ (element).on("plotly_relayout", (/** @type {Record<string, string>} */ change) => {
        if (change["xaxis.range[0]"] && change["xaxis.range[1]"]) {
          listener(parse(change["xaxis.range[0]"]), parse(change["xaxis.range[1]"]));
        }
      });
    },

    /** Shows a stretch of a time figure. @param {HTMLElement} element @param {number} from @param {number} to */
    zoom(element, from, to) {
      plotly.relayout(element, { "xaxis.range": [from, to].map((time) => wallClock(time, drawn.get(element)?.offset ?? 0)) });
    },
  };
})();
