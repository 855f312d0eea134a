// A view that is not finished shows how far it has got, and asks the server for the rest.
(function (lagwise) {
  const { createElement: h, useEffect } = window.React;

  lagwise.Progress = function ({ label, done, total, asked }) {
    // After a moment: Dash would hold back the controls' update for as long as another answer is awaited.
    useEffect(() => {
      const soon = setTimeout(() => window.dash_clientside.set_props("again", { data: asked }), 20);
      return () => clearTimeout(soon);
    }, [asked]);
    return h("label", { className: "progress" }, `${label}: ${done} of ${total}`, h("progress", { value: done, max: total }));
  };
})(window.lagwise);
