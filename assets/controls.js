// Keeps the side panel's controls and the address in step. The server says what each shows and what it resets.
window.dash_clientside = window.dash_clientside || {};

(function (lagwise) {
  const TRIPLES = { order: ["p", "d", "q"], seasonal: ["P", "D", "Q"] };
  const RECOMMENDED = "combination";
  let shown = {};
  let panel = null;
  let state = null;

  const text = (value) => JSON.stringify([].concat(value ?? []).map(String).filter(Boolean));

  function edit(query, name, value) {
    const rule = state.rules[name] || {};
    if (rule.required && text(value) === "[]") return;
    if (rule.resets === "all") for (const key of [...query.keys()]) if (key !== "tab") query.delete(key);
    if (rule.plain && !rule.plain.includes(value)) query.set("method", RECOMMENDED); // the textbook samples teach ARIMA
    // Touching one automatic choice keeps the others as they stand, so that only this one changes.
    if (rule.lands && !(query.has("order") && (query.get("method") || "arima") === "arima")) {
      lagwise.patched(query, state.chosen);
    }
    if (Array.isArray(rule.resets)) rule.resets.forEach((key) => query.delete(key));
    const triple = Object.keys(TRIPLES).find((key) => TRIPLES[key].includes(name));
    if (triple) query.set(triple, TRIPLES[triple].map((part) => shown[part].value || 0).join(","));
    else lagwise.patched(query, { [name]: String(value) === String(rule.usual) ? null : value });
    // A drift that is carried into a second difference would become an accelerating trend, which nobody asked for.
    if (["d", "D"].includes(name) && Number(shown.d.value) + Number(shown.D.value) > 1) query.delete("constant");
  }

  window.dash_clientside.controls = {
    edited: function () {
      if (!state || !panel.isConnected) return;
      const query = lagwise.query();
      let changed = false;
      for (const { id, value } of window.dash_clientside.callback_context.inputs_list[0]) {
        const known = shown[id.setting];
        if (!known || text(known.value) === text(value)) continue;
        known.value = value;
        // The server knows which of an upload's series is the one to open on.
        if (state.rules[id.setting]?.samples?.includes(value) === false && value) {
          return lagwise.command({ command: "open-data", data: value, tab: query.get("tab") });
        }
        const before = query.toString();
        edit(query, id.setting, value);
        changed = changed || query.toString() !== before;
      }
      if (changed) lagwise.go(query);
    },

    // An answer to an address that has since changed would undo what the user has just typed.
    show: function (answer) {
      const { set_props, no_update } = window.dash_clientside;
      if (!answer || answer.search !== window.location.search) return no_update;
      if (!panel?.isConnected) [panel, shown, state] = [document.getElementById("controls"), {}, null]; // back from another page
      if (!panel) return no_update;
      const sameLists = state?.data === answer.data;
      state = { ...state, ...answer };
      for (const [name, props] of Object.entries(answer.props || {})) {
        const known = (shown[name] = shown[name] || {});
        const news = Object.entries(props).filter(([key, value]) => JSON.stringify(known[key]) !== JSON.stringify(value));
        if (!news.length) continue;
        Object.assign(known, props);
        set_props({ setting: name }, Object.fromEntries(news));
      }
      Object.assign(panel.dataset, { show: state.sections.join(" "), answers: answer.search });
      document.getElementById("auto").setAttribute("aria-pressed", state.sections.includes("automatic"));
      document.title = state.title;
      return sameLists ? no_update : answer.data;
    },

    open: function (imported) {
      if (!imported?.data || imported.data === lagwise.query().get("data")) return;
      // A file added to the open data set leaves the series, the model and the tab as they were.
      if (imported.base) lagwise.change({ data: imported.data });
      else {
        const series = document.getElementById("controls") && imported.series; // a portfolio takes them all
        lagwise.go(lagwise.patched(new URLSearchParams(), { data: imported.data, method: RECOMMENDED, series }));
      }
    },

    auto: function () {
      if (state) lagwise.change(state.automatic);
    },
  };
})(window.lagwise);
