// Slides for a meeting. Arrow keys step, F fills the screen, Escape leaves.
(function (lagwise) {
  const { createElement: h, useEffect, useState } = window.React;

  function toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen?.().catch(() => {});
  }

  lagwise.Slides = function ({ title, slides, back, config, dark }) {
    const [at, setAt] = useState(0);
    const last = slides.length - 1;
    const step = (by) => setAt((now) => Math.min(Math.max(now + by, 0), last));
    const leave = () => window.location.assign(back + window.location.search);

    useEffect(() => {
      const steps = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -last, End: last };
      function pressed(event) {
        if (event.ctrlKey || event.metaKey || event.altKey || (event.key === " " && event.target.closest("button"))) return;
        if (event.key in steps) step(steps[event.key]);
        else if (event.key === "Escape") leave();
        else if (event.key === "f") toggleFullScreen();
        else return;
        event.preventDefault();
      }
      document.addEventListener("keydown", pressed);
      document.title = title + " · Lagwise";
      return () => document.removeEventListener("keydown", pressed);
    }, [last]);

    const { headline, aside, figure, figures, step: name } = slides[Math.min(at, last)];
    const button = (text, onClick, more) => h("button", { key: text, className: "button", onClick, ...more }, text);
    return h("div", { className: "slides" },
      h("header", { "aria-live": "polite" }, h("h1", null, title), h("p", { className: "headline" }, headline), aside && h("p", { className: "soft" }, aside)),
      h(lagwise.Chart, { name: "slide", figure, label: `${title}: ${name}`, config, dark }),
      h("dl", { className: "figures" }, figures.map(([label, value]) => h("div", { key: label }, h("dt", null, label), h("dd", null, value)))),
      h("footer", null,
        h("nav", { "aria-label": "Slides" },
          button("←", () => step(-1), { "aria-label": "Previous slide" }),
          slides.map((slide, i) => button(slide.step, () => setAt(i), { "aria-pressed": i === at })),
          button("→", () => step(1), { "aria-label": "Next slide" })),
        h("div", { className: "buttons" }, button("Full screen", toggleFullScreen), button("Close", leave))));
  };
})(window.lagwise);
