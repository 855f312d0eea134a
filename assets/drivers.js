// The Drivers tab's two editors: the list of candidates, and the grid of future values. Both write to the address.
(function (lagwise) {
  const { createElement: h, useEffect, useRef, useState } = window.React;
  const LONGEST_QUERY = 7500; // a server reads a request line of 8,190 bytes, and the rest is room for later changes
  const LISTED = 200;
  let refocus = null; // an answer redraws the view, which would drop a keyboard user at the top of the page

  // False where the result would be too long to reload or share.
  function applied(changes, form) {
    const query = lagwise.patched(lagwise.drawnFor(form), changes);
    if (query.toString().replace(/%2C|%3A/g, ",").length > LONGEST_QUERY) return false;
    refocus = form.className;
    const known = query.toString();
    lagwise.follow(query, lagwise.drawnFor(form));
    form.dataset.answers = known; // so that a correction made before the answer replaces this edit
    return true;
  }

  // `answer` is anything that comes anew with each.
  function useForm(answer) {
    const form = useRef(null);
    useEffect(() => {
      delete form.current.dataset.answers;
      if (refocus !== form.current.className) return;
      refocus = null;
      if (document.activeElement === document.body) form.current.querySelector("[type=submit]").focus({ preventScroll: true });
    }, [answer]);
    return form;
  }

  const select = (options, props) => h("select", props, options.map(([value, text]) => h("option", { key: value, value }, text)));
  const alert = (message) => message && h("p", { className: "drivers-fault", role: "alert" }, message);
  // Edits last for as long as what they are about stays the same.
  const editorOf = (subject, component) => (props) => h(component, { ...props, key: JSON.stringify(subject(props)) });

  const SIGNS = [["", "As correlated"], ["positive", "Positive"], ["negative", "Negative"]];

  lagwise.Candidates = editorOf(({ names, ticked, signs }) => [names, ticked, signs], function ({ names, ticked, signs, most }) {
    const [chosen, setChosen] = useState(() => new Set(names.filter((_, i) => ticked[i])));
    const [expected, setExpected] = useState(() => new Map(signs));
    const [filter, setFilter] = useState("");
    const [fault, setFault] = useState("");
    const form = useForm(names);
    const matching = names.filter((name) => name.toLowerCase().includes(filter.trim().toLowerCase()));
    const tick = (some, on) => setChosen(new Set(names.filter((name) => (some.has(name) ? on : chosen.has(name)))));

    function onSubmit(event) {
      event.preventDefault();
      if (!chosen.size) return setFault("Tick at least one series.");
      const byFilter = matching.length === chosen.size && matching.every((name) => chosen.has(name)) && !names.includes(filter.trim());
      const candidate = chosen.size === names.length ? [] : byFilter ? [filter.trim()] : [...chosen];
      const sign = [...expected].filter(([, word]) => word).map((pair) => pair.join("="));
      if (candidate.length > most || sign.length > most || !applied({ candidate, sign }, form.current)) {
        setFault("That is too many names for a link. Tick fewer, or tick just those that one filter finds.");
      }
    }
    const line = (name) =>
      h("li", { key: name },
        h("label", null, h("input", { type: "checkbox", checked: chosen.has(name), onChange: (e) => tick(new Set([name]), e.target.checked) }), name),
        select(SIGNS, {
          "aria-label": "Expected sign of " + name, value: expected.get(name) || "", disabled: !chosen.has(name),
          onChange: (e) => setExpected(new Map(expected).set(name, e.target.value)),
        }));
    const all = (text, on) => h("button", { type: "button", className: "link", onClick: () => tick(new Set(matching), on) }, text);

    return h("form", { className: "drivers-candidates", onSubmit, ref: form },
      h("div", { className: "buttons" },
        names.length > 8 && h("input", { type: "search", placeholder: "Filter", "aria-label": "Filter the candidates", value: filter, onChange: (e) => setFilter(e.target.value) }),
        all("Tick all", true), all("Untick all", false), h("span", { className: "footnote" }, "Expected sign")),
      h("ul", { "aria-label": "Candidate series" }, matching.slice(0, LISTED).map(line),
        matching.length > LISTED && h("li", { className: "footnote" }, `Filter to see the other ${(matching.length - LISTED).toLocaleString("en")}.`)),
      alert(fault),
      h("div", { className: "buttons" }, h("button", { type: "submit", className: "button" }, "Search again"),
        h("span", { className: "footnote" }, `${chosen.size.toLocaleString("en")} of ${names.length.toLocaleString("en")} ticked`)));
  });

  const HAS_AMOUNT = ["growth", "shift", "scale"];
  const isFaulty = (cell) => cell.trim() !== "" && isNaN(lagwise.numberIn(cell));

  // What follows NAME= in the address; empty where nothing is said.
  function rule({ name, mode, amount, typed }, periods, start) {
    if (mode === "typed") {
      const bad = typed.findIndex(isFaulty);
      if (bad >= 0) throw new Error(`“${typed[bad]}” for ${name} in ${periods[bad]} is not a number. Correct it, or clear the cell.`);
      const values = typed.map((cell) => (cell.trim() ? lagwise.numberIn(cell) : "")).join(",").replace(/,+$/, "");
      return values && `${values}@${start}`;
    }
    if (!HAS_AMOUNT.includes(mode)) return mode;
    const value = lagwise.numberIn(amount);
    if (isNaN(value)) throw new Error(`Give a number for ${name}, such as 2 or -1.5.`);
    if (mode === "growth" && (value <= -100 || value > 1000)) throw new Error("A growth rate must be above -100% and at most 1000%.");
    return mode === "growth" ? `${value}%` : `base${value < 0 ? "" : "+"}${value}${mode === "scale" ? "%" : ""}`;
  }

  const subject = ({ title, start, columns }) => [title, start, columns.map((column) => column.name)];
  const withEdit = (column, edit) =>
    edit ? { ...column, mode: edit.mode, amount: edit.amount, typed: column.typed.map((_, row) => edit.typed[row] ?? "") } : column;

  lagwise.Futures = editorOf(subject, function ({ title, kept, taken, longest_title, periods, start, columns: given }) {
    const [edits, setEdits] = useState([]);
    const [name, setName] = useState(title);
    const [fault, setFault] = useState("");
    const [aside, setAside] = useState("");
    const form = useForm(given);
    const sent = useRef(null);
    // An answer takes the place of the edits that were applied, and leaves later ones alone.
    useEffect(() => setEdits((now) => (now === sent.current ? [] : now)), [given]);
    const columns = given.map((column, at) => withEdit(column, edits[at]));
    useEffect(() => setAside(""), [given]);
    const change = (at, changes) => setEdits(columns.map((column, i) => (i === at ? { ...column, ...changes } : column)));

    // Typing over one value of an applied rule keeps the rule's other values.
    function withCells(column, at, cells) {
      const ruled = HAS_AMOUNT.includes(column.mode) && column.mode === given[at].mode && column.amount === given[at].amount;
      const typed = (ruled ? column.shown : column.mode === "typed" ? column.typed : column.typed.map(() => "")).map((cell, row) => cells[row] ?? cell);
      return { ...column, mode: "typed", typed };
    }
    function onPaste(event, row, at) {
      event.preventDefault();
      let { rows, first } = lagwise.pastedBlock(event.clipboardData.getData("text"), periods);
      if (rows.length === 1 && rows[0].length > columns.length - at) rows = rows[0].map((cell) => [cell]); // periods across
      let left = rows.flat().filter(Boolean).length;
      setEdits(columns.map(function (column, i) {
        const cells = {};
        rows.forEach(function (cellsOfRow, k) {
          const [place, cell] = [(first < 0 ? row : first) + k, cellsOfRow[i - at]];
          if (cell === undefined || place >= column.typed.length) return;
          cells[place] = cell;
          if (cell) left -= 1;
        });
        return Object.keys(cells).length ? withCells(column, i, cells) : column;
      }));
      setAside(left ? `The grid had no room for ${left} of the pasted values. A longer horizon adds rows.` : "");
    }
    function onKeyDown(event, row, at) {
      const { key, target, shiftKey } = event;
      if (key === "Enter" && (event.ctrlKey || event.metaKey)) return onSubmit(event);
      const whole = target.selectionEnd - target.selectionStart === target.value.length;
      const down = { ArrowDown: 1, ArrowUp: -1, Enter: shiftKey ? -1 : 1 }[key] || 0;
      const right = shiftKey ? 0 : key === "ArrowRight" && (whole || target.selectionStart === target.value.length) ? 1 : key === "ArrowLeft" && (whole || !target.selectionEnd) ? -1 : 0;
      if (!down && !right) return;
      const next = form.current.querySelector(`[data-cell="${row + down},${at + right}"]`);
      if (next || down) event.preventDefault();
      (next || (key === "Enter" ? form.current.querySelector("[type=submit]") : null))?.focus();
    }
    function entries() {
      const plans = columns.map((column) => [column.name, rule(column, periods, start)]).filter(([, text]) => text).map((pair) => pair.join("="));
      if (title === null) return { future: plans };
      const label = name.trim();
      if (!label || label.includes(":") || label.toLowerCase() === "base") throw new Error("Give the scenario a name other than Base, without a colon.");
      if (taken.includes(label)) throw new Error(`There is already a scenario called “${label}”. Choose another name.`);
      if (!plans.length) throw new Error("Change at least one driver, or the scenario is just the base.");
      const place = lagwise.drawnFor(form.current).getAll("scenario").findIndex((text) => !kept.includes(text)); // so that it keeps its colour
      return { scenario: kept.toSpliced(place < 0 ? kept.length : place, 0, ...plans.map((plan) => `${label}:${plan}`)), edit: label };
    }
    function onSubmit(event) {
      event.preventDefault();
      try {
        const fits = applied(entries(), form.current);
        if (fits) sent.current = edits;
        setFault(fits ? "" : "These are too many values for a link. Use fewer digits or a rule, or put them in your file, below the series' last row.");
      } catch (error) {
        setFault(error.message);
      }
    }

    const [focus, setFocus] = useState("0," + Math.max(given.findIndex((column) => column.typed.length), 0));
    function cell(column, at, row) {
      if (row >= column.typed.length) return h("td", { key: at, className: "unused", title: "Its lag puts this beyond the horizon" }, "not needed");
      const value = column.mode === "typed" ? column.typed[row] : "";
      const stale = column.mode !== "typed" && (column.mode !== given[at].mode || column.amount !== given[at].amount);
      return h("td", { key: at }, h("input", {
        value, placeholder: stale ? "…" : column.shown[row], autoComplete: "off", "data-cell": `${row},${at}`,
        tabIndex: focus === `${row},${at}` ? 0 : -1, "aria-label": `${column.name}, ${periods[row]}`, "aria-invalid": isFaulty(value),
        onFocus: (e) => (setFocus(`${row},${at}`), e.target.select()),
        onChange: (e) => change(at, withCells(column, at, { [row]: e.target.value })),
        onPaste: (e) => onPaste(e, row, at), onKeyDown: (e) => onKeyDown(e, row, at),
      }));
    }
    const heading = (column, at) =>
      h("th", { key: at, scope: "col" }, h("div", null, column.name),
        column.typed.length > 0 && h("div", { className: "rule" },
          select(column.modes, { "aria-label": "Future of " + column.name, value: column.mode, onChange: (e) => change(at, { mode: e.target.value }) }),
          HAS_AMOUNT.includes(column.mode) &&
            h("input", { "aria-label": "Amount for " + column.name, placeholder: "0", value: column.amount, onChange: (e) => change(at, { amount: e.target.value }) })));
    const edited = edits.length > 0 || name !== title;

    return h("form", { className: "drivers-futures", onSubmit, ref: form },
      title !== null && h("label", { className: "name" }, h("span", null, "Scenario name"),
        h("input", { value: name, maxLength: longest_title, placeholder: "Such as Recession", onChange: (e) => setName(e.target.value) })),
      h("div", { className: "scroll tall" }, h("table", { "aria-label": "Future values" },
        h("thead", null, h("tr", null, h("th", { scope: "col" }, "Period"), columns.map(heading))),
        h("tbody", null, periods.map((period, row) => h("tr", { key: row }, h("th", { scope: "row" }, period), columns.map((column, at) => cell(column, at, row))))))),
      alert(fault),
      h("div", { className: "buttons" },
        h("button", { type: "submit", className: "button primary" }, title === "" ? "Add scenario" : "Apply"),
        h("span", { className: "footnote", role: "status" }, aside || (edited ? "Not applied yet." : "Choose a rule, type over a value, or paste cells from a spreadsheet."))));
  });
})(window.lagwise);
