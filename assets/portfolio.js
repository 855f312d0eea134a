// The Portfolio page: the tick boxes that choose series, a run's progress, and the grid that fills as series are finished.
(function (lagwise) {
  const { createElement: h, useEffect, useState } = window.React;
  const PAUSE = 600;
  const [MOST_CHIPS, MOST_LISTED] = [12, 200];
  const count = (number) => number.toLocaleString("en");

  document.addEventListener("click", ({ target }) => document.getElementById(target.closest("[data-presses]")?.dataset.presses)?.click());

  // Several of a list. With a `prefix` they are the values of one key, and may be left out instead of taken.
  lagwise.Picker = function ({ name, label, help, options, prefix, unpicked, folded }) {
    const [, redraw] = useState(0);
    const [words, setWords] = useState("");
    const [wantsBut, setBut] = useState(false);
    const starts = (entry, sign) => entry.toLowerCase().startsWith((prefix + sign).toLowerCase());
    const isMine = (entry) => !prefix || starts(entry, "=") || starts(entry, "!=");
    // From the address itself, which may be newer than the answer that drew this.
    const mine = lagwise.query().getAll(name).filter(isMine);
    const but = Boolean(prefix) && (mine.length ? starts(mine[0], "!=") : wantsBut);
    const picked = mine.map((entry) => (prefix ? entry.slice(entry.indexOf("=", prefix.length) + 1) : entry));

    function set(values, leaveOut = but) {
      setBut(leaveOut);
      const entries = values.map((value) => (prefix ? prefix + (leaveOut ? "!=" : "=") + value : value));
      lagwise.change({ [name]: [...lagwise.query().getAll(name).filter((entry) => !isMine(entry)), ...entries] });
      setTimeout(() => redraw((times) => times + 1));
    }
    const box = ([value, text]) => h("label", { key: value },
      h("input", { type: "checkbox", checked: picked.includes(value), onChange: ({ target }) => set(target.checked ? [...picked, value] : picked.filter((one) => one !== value)) }),
      text);

    const long = folded || (Boolean(unpicked) && options.length > MOST_CHIPS);
    const found = options.filter(([, text]) => text.toLowerCase().includes(words.trim().toLowerCase()));
    const names = picked.map((value) => options.find(([key]) => key === value)?.[1] ?? value);
    const list = h("div", { className: long ? "picks long" : "picks" }, found.slice(0, MOST_LISTED).map(box),
      found.length > MOST_LISTED && h("p", { className: "soft" }, `Type to find the other ${count(found.length - MOST_LISTED)}.`),
      !found.length && h("p", { className: "soft" }, "Nothing has that in its name."));
    const sense = h("select", { value: String(but), "aria-label": `${label}: take or leave out`, onChange: ({ target }) => set(picked, target.value === "true") },
      h("option", { value: "false" }, "Only those ticked"), h("option", { value: "true" }, "All but those ticked"));
    return h("div", { className: "picker", "data-about": "data", role: "group", "aria-label": label },
      h("div", { className: "caption" }, label, lagwise.hint(help),
        picked.length > 0 ? [prefix && h("span", { key: "sense" }, sense), h("button", { key: "clear", type: "button", className: "link", onClick: () => set([], false) }, "Clear")]
          : !long && h("span", { className: "unpicked" }, unpicked)),
      long ? h("details", null,
        h("summary", null, names.length ? (but ? "All but " : "") + names.join(", ") : unpicked),
        h("input", { type: "search", placeholder: "Find", "aria-label": "Find in " + label, value: words, onChange: ({ target }) => setWords(target.value) }),
        list) : list);
  };

  // Asks until `take` returns false. It outlasts a server that is restarting.
  function useAsking(address, take, inputs) {
    const [lost, setLost] = useState(false);
    useEffect(() => {
      let [wanted, timer] = [true, null];
      async function ask() {
        let pause = 4 * PAUSE;
        try {
          const response = await fetch(address());
          if (!wanted) return;
          if (response.status >= 400 && response.status < 500) return drawAgain();
          const answer = await response.json();
          if (!wanted) return;
          setLost(false);
          pause = take(answer);
        } catch {
          setLost(true);
        }
        if (wanted && pause !== false) timer = setTimeout(ask, pause);
      }
      ask();
      return () => { wanted = false; clearTimeout(timer); };
    }, inputs);
    return lost;
  }

  const drawAgain = () => window.dash_clientside.set_props("again", { data: Date.now() });

  lagwise.RunProgress = function ({ url, first }) {
    const [{ words, done, total }, setStatus] = useState(first);
    const lost = useAsking(() => url, function (status) {
      setStatus(status);
      if (!status.active) drawAgain();
      return status.active && PAUSE;
    }, [url]);
    return h("label", { className: "progress" }, lost ? "The server is not answering. Trying again…" : words,
      h("progress", done ? { value: done, max: total } : null));
  };

  // Scrolls to what has just been asked for.
  lagwise.InView = () => h("span", { ref: window.React.useCallback((mark) => mark?.closest(".card").scrollIntoView({ block: "center" }), []), hidden: true });

  const arrived = { url: null, rows: new Map(), through: 0 }; // kept from tab to tab
  const inOrder = () => [...arrived.rows].sort(([a], [b]) => a - b).map(([, row]) => row);

  lagwise.RunGrid = function ({ url, state, ...table }) {
    if (arrived.url !== url) Object.assign(arrived, { url, rows: new Map(), through: 0 });
    const [, setThrough] = useState(0);
    const [waiting, setWaiting] = useState(true);
    const rows = window.React.useMemo(inOrder, [url, arrived.through]);
    useAsking(() => `${url}&after=${arrived.through}`, function ({ rows, through, done, active }) {
      for (const [position, row] of rows) arrived.rows.set(position, row);
      setThrough((arrived.through = through));
      setWaiting(active || through < done);
      return through < done ? 0 : active && PAUSE;
    }, [url, state]);
    return h("div", { className: "run-grid", "aria-busy": waiting },
      rows.length ? h(lagwise.Table, { ...table, key: url, rows, kept: url, marked: [], tall: true })
        : h("p", { className: "soft" }, waiting ? "Each series appears here as soon as it is forecast." : "No series was forecast."));
  };
})(window.lagwise);
