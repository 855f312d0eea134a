// A forecast chart that adds the recommended forecast when it arrives. Each is asked for once, whatever the model.
(function (lagwise) {
  const { createElement: h, Fragment, useEffect, useMemo, useState } = window.React;
  const arrived = new Map();
  const MOST_KEPT = 20;
  const AFTER_THE_CHART = 250;

  lagwise.Beside = function ({ url, chart, speaks_below, ours, href }) {
    const [, redraw] = useState(0);
    useEffect(() => {
      if (arrived.has(url)) return;
      const timer = setTimeout(async function () {
        if (arrived.size >= MOST_KEPT) arrived.delete(arrived.keys().next().value);
        arrived.set(url, {});
        try {
          const response = await fetch(lagwise.shortPath(url));
          if (response.ok) arrived.set(url, await response.json());
          window.dispatchEvent(new Event("recommended"));
        } catch {
          arrived.delete(url); // the forecast stands without it, and the next view asks again
        }
      }, AFTER_THE_CHART);
      return () => clearTimeout(timer);
    }, [url]);
    useEffect(() => {
      const heard = () => redraw((times) => times + 1);
      window.addEventListener("recommended", heard);
      return () => window.removeEventListener("recommended", heard);
    }, []);

    const { trace, error, miss } = arrived.get(url) || {};
    const figure = useMemo(() => (trace ? { ...chart.figure, data: [...chart.figure.data, trace] } : chart.figure), [chart.figure, trace]);
    return h(Fragment, null,
      h(lagwise.Chart, { ...chart, figure }),
      error != null && error < speaks_below && h("p", { className: "better" },
        `The recommended forecast did much better in the same test: it missed by ${miss}, against ${ours}. `,
        h("a", { href }, "Use it")));
  };
})(window.lagwise);
