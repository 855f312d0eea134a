// A plotly chart that follows the page's theme, and that lets the charts on screen be drawn first.
(function (lagwise) {
  const { createElement, useLayoutEffect, useRef } = window.React;
  const plots = new Map(); // by name: a new answer redraws the old plot in place, with no blank between
  const waiting = new Set();
  let timer = null;

  const isDark = () => document.documentElement.dataset.mantineColorScheme === "dark";
  const isNarrow = (plot) => plot.drawnWidth < 480;

  // The still picture gives way to the first live chart, or to someone who is already using the page.
  const dropOpening = () => document.getElementById("opening")?.remove();
  for (const type of ["click", "keydown", "drop"]) document.addEventListener(type, dropOpening, { once: true, capture: true });

  // An entity counts as one letter.
  const lengthOf = (text) => (text.match(/&#?\w+;|./gu) || []).length;

  // A title too long for two lines is left out, since the heading above the chart has it.
  function fitTitle(title, room) {
    if (lengthOf(title.text) <= room) return;
    const words = title.text.split(" ");
    const splits = words.map((_, at) => [words.slice(0, at).join(" "), words.slice(at).join(" ")]);
    const longer = (lines) => Math.max(...lines.map(lengthOf));
    const best = splits.sort((one, other) => longer(one) - longer(other))[0];
    title.text = longer(best) <= room ? best.join("<br>") : "";
  }

  function withDownloads(config) {
    const button = (format) => ({
      name: format,
      title: "Download as " + format.toUpperCase(),
      icon: { svg: `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><text x="12" y="16" text-anchor="middle" font-size="11" font-weight="700">${format.toUpperCase()}</text></svg>` },
      click: (plot) => window.Plotly.downloadImage(plot, { format, scale: format === "png" ? 2 : 1, filename: plot.chartProps.label.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) }),
    });
    return { ...config, modeBarButtons: [[button("png"), button("svg"), "resetScale2d"]] };
  }

  lagwise.downloadChart = function (format) {
    const plot = document.querySelector(".chart .js-plotly-plot");
    if (!plot) return lagwise.say("There is no chart in this view.", true);
    withDownloads({}).modeBarButtons[0].find((button) => button.name === format).click(plot);
  };

  function draw(plot) {
    waiting.delete(plot);
    if (!plot.isConnected) return;
    const { figure, config, dark } = plot.chartProps;
    const height = (plot.drawnHeight = plot.parentNode.clientHeight);
    const colours = isDark() ? dark : {};
    const [text, before] = [JSON.stringify(figure), plot.drawnAs];
    plot.drawnAs = [text, isDark(), height, plot.parentNode.clientWidth, getComputedStyle(plot).fontSize].join();
    if (plot.drawnAs === before) return finish(plot);
    const { data, layout } = JSON.parse(text.replace(/#[0-9a-f]{6}|rgba\([^)]*\)/g, (c) => colours[c] || c));
    const font = { ...layout.font, size: parseFloat(getComputedStyle(plot).fontSize) };
    if (font.size > 15) for (const { line } of data) if (line?.width) line.width *= font.size / 13; // on a slide
    plot.drawnWidth = plot.parentNode.clientWidth;
    const narrow = isNarrow(plot) ? { dragmode: false } : {}; // a finger on a chart should scroll the page
    for (const key in layout) if (/^[xy]axis/.test(key)) layout[key].title.font = { size: font.size };
    fitTitle(layout.yaxis.title, (height - 70) / (0.56 * font.size));
    if (plot.drawnWidth < 700 && layout.legend.orientation === "v") layout.legend = { orientation: "h", y: 1.01, yanchor: "bottom" };
    if (isNarrow(plot)) Object.assign(layout.legend, { maxheight: 400, font: { size: 10.5 } }, layout.legend.orientation === "h" && { x: -0.2 });
    window.Plotly.react(plot, data, { ...layout, ...narrow, font, width: plot.drawnWidth, height }, withDownloads(config)).then(function () {
      finish(plot);
      plot.removeAllListeners("plotly_click");
      plot.on("plotly_click", (event) => follow(plot, event.points));
    });
  }

  function finish(plot) {
    plot.parentNode?.setAttribute("aria-busy", waiting.has(plot));
    dropOpening();
    makeRoomForLegend(plot);
  }

  // In a narrow chart the legend takes several rows, which would squeeze the plot. Growing draws it again.
  function makeRoomForLegend(plot) {
    const legend = isNarrow(plot) && plot.querySelector(".legend .bg");
    plot.parentNode?.style.setProperty("--legend", (legend ? Math.max(legend.getAttribute("height") - 50, 0) : 0) + "px");
  }

  // A point may carry an address; or the chart names a form field that takes the clicked date.
  function follow(plot, points) {
    const linked = points.find((point) => String(point.customdata).startsWith("?"));
    if (linked) lagwise.go(new URLSearchParams(linked.customdata));
    else if (plot.chartProps.picks) lagwise.pick(plot.chartProps.picks, points[0].x);
  }

  function drawNext() {
    if (!window.Plotly) return void (timer = setTimeout(drawNext, 20)); // it loads beside the rest of the page
    const onScreen = [...waiting].filter(function (plot) {
      const box = plot.parentNode?.getBoundingClientRect();
      return !box || (box.bottom > 0 && box.top < window.innerHeight);
    });
    (onScreen.length ? onScreen : [...waiting].slice(0, 1)).forEach(draw);
    timer = waiting.size ? setTimeout(drawNext, 30) : null;
  }

  function schedule(plot) {
    plot.parentNode?.setAttribute("aria-busy", true);
    waiting.add(plot);
    clearTimeout(timer);
    timer = setTimeout(drawNext, 0);
  }

  const resizes = new ResizeObserver(function (entries) {
    for (const { target } of entries) {
      const plot = target.firstChild;
      if (plot && target.clientWidth && (plot.drawnWidth !== target.clientWidth || plot.drawnHeight !== target.clientHeight)) schedule(plot);
    }
  });
  new MutationObserver(() => plots.forEach(schedule)).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme"],
  });

  lagwise.Chart = function (props) {
    const holder = useRef(null);
    useLayoutEffect(() => {
      if (!plots.has(props.name)) plots.set(props.name, document.createElement("div"));
      const plot = plots.get(props.name);
      const element = holder.current;
      plot.chartProps = props;
      if (element.firstChild !== plot) element.replaceChildren(plot);
      schedule(plot);
      resizes.observe(element);
      return () => resizes.unobserve(element);
    }, [props.figure, props.name]);
    return createElement("div", {
      ref: holder,
      className: "chart",
      role: "figure",
      "aria-label": props.label,
      "data-chart": props.name,
      style: { "--height": props.height },
    });
  };
})(window.lagwise);
