// A table of ready-made text that sorts, filters and copies.
// A cell is a string, or { text, href, tone, spark, ahead, folded, indent, aside, picks, look, toggles, label, branch, sends }.
(function (lagwise) {
  const { createElement: h, useEffect, useMemo, useRef, useState } = window.React;
  const BATCH = 150;
  const UNFILTERED = { words: "", choices: {} };

  const textOf = (cell) => (typeof cell === "string" ? cell : cell.text);

  const collator = new Intl.Collator(undefined, { numeric: true });
  const sortKey = (text) => ({ text, value: Number(text.replace(/ to .*|[,%<>\s]/g, "").replaceAll("−", "-") || NaN) });
  const isBlank = ({ text }) => text === "" || text === "–";

  function compare(a, b) {
    if (isNaN(a.value) !== isNaN(b.value)) return isNaN(a.value) ? 1 : -1;
    return isNaN(a.value) ? collator.compare(a.text, b.text) : a.value - b.value;
  }

  // `choices` are by column. Every word that was typed must be somewhere in the row.
  function matching(rows, { words, choices }) {
    const wanted = words.toLowerCase().split(/\s+/).filter(Boolean);
    const chosen = Object.entries(choices).filter(([, value]) => value);
    return rows.map((_, i) => i).filter(function (i) {
      if (!chosen.every(([column, value]) => textOf(rows[i][column]) === value)) return false;
      const text = wanted.length && rows[i].map(textOf).join("\n").toLowerCase();
      return wanted.every((word) => text.includes(word));
    });
  }

  function Filters({ label, rows, filters, filter, setFilter, shown }) {
    const offered = useMemo(
      () => filters.map(([, column]) => [...new Set(rows.map((row) => textOf(row[column])))].filter(Boolean).sort(collator.compare)),
      [rows]);
    function choice([title, column], place) {
      const value = filter.choices[column] || "";
      const onChange = ({ target }) => setFilter({ ...filter, choices: { ...filter.choices, [column]: target.value } });
      const options = [...new Set([...offered[place], value])].filter(Boolean).map((text) => h("option", { key: text, value: text }, text));
      return options.length > 0 && h("label", { key: column, className: "field" }, h("span", { className: "caption" }, title),
        h("select", { value, onChange, "aria-label": title }, h("option", { value: "" }, "All"), options));
    }
    const onChange = ({ target }) => setFilter({ ...filter, words: target.value });
    const [some, all] = [shown, rows.length].map((count) => count.toLocaleString("en"));
    return h("div", { className: "form filters", role: "search", "aria-label": label },
      h("label", { className: "field" }, h("span", { className: "caption" }, "Find"), h("input", { type: "search", value: filter.words, onChange })),
      filters.map(choice),
      shown < rows.length && h("button", { type: "button", className: "link", onClick: () => setFilter(UNFILTERED) }, "Show all"),
      h("output", { className: "soft" }, shown < rows.length ? `${some} of ${all} rows` : `${all} row${all === "1" ? "" : "s"}`));
  }

  // With a name, the state is still there on coming back to the page.
  function useKept(name, initial) {
    const [value, set] = useState(() => (name && JSON.parse(sessionStorage.getItem(name))) || initial);
    useEffect(() => void (name && sessionStorage.setItem(name, JSON.stringify(value))), [value]);
    return [value, set];
  }

  // Plain minus signs and no separators, so that a spreadsheet takes numbers as numbers and never text as a formula.
  function forSpreadsheet(text) {
    if (/^−?[\d,]+(\.\d+)?(e[−+]\d+)?%?$/.test(text)) return text.replaceAll(",", "").replaceAll("−", "-");
    return text.replace(/\s+/g, " ").replace(/^(?=\s*[=+\-@"])/, "'");
  }

  // The clipboard API exists only on HTTPS and loopback, and an internal site may be neither.
  lagwise.copy = function (text) {
    if (navigator.clipboard) return navigator.clipboard.writeText(text);
    const area = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: text }));
    area.select();
    document.execCommand("copy");
    area.remove();
    return Promise.resolve();
  };

  // It shows a click at once. Waiting for the answer would invite a second click.
  function Tick({ text, toggles, label }) {
    const [ticked, setTicked] = useState(!!text);
    useEffect(() => setTicked(!!text), [toggles]); // each answer brings a new list
    function onChange({ target }) {
      setTicked(target.checked);
      lagwise.include(...toggles, target.checked);
    }
    return h("input", { type: "checkbox", checked: ticked, "aria-label": label, onChange });
  }

  // A row of a tree: its name chooses it, and its arrow folds what is below it.
  function Branch({ text, branch: { name, depth, open, chosen, bare } }) {
    const fold = () => lagwise.include("flip", name, !lagwise.query().getAll("flip").includes(name));
    function choose() {
      lagwise.change({ row: name });
      document.querySelector(".answer")?.scrollIntoView({ block: "nearest", behavior: "smooth" });
    }
    return h("span", { className: "branch", style: { paddingLeft: depth + "rem" } },
      typeof open === "boolean" ? h("button", { type: "button", className: "arrow", "aria-expanded": open, "aria-label": `Rows in ${name}`, onClick: fold })
        : !bare && h("span", { className: "arrow" }),
      h("button", { type: "button", className: "name", "aria-current": chosen || undefined, onClick: choose }, text));
  }

  function content(cell) {
    if (typeof cell === "string") return cell;
    if (cell.spark) {
      return h("svg", { className: "spark", viewBox: "0 0 100 24", "aria-hidden": true },
        h("path", { d: cell.spark }), cell.ahead && h("path", { d: cell.ahead, className: "ahead" }));
    }
    const style = cell.indent && { display: "inline-block", marginLeft: cell.indent + "rem" };
    const aside = cell.aside && h("small", { className: "soft" }, cell.aside);
    if (cell.href || style) return h(cell.href ? "a" : "span", { href: cell.href, style }, cell.text);
    if (cell.picks) return h("button", { type: "button", className: "picks-cell " + cell.look, onClick: () => lagwise.fill(cell.picks) }, cell.text, aside);
    if (cell.branch) return h(Branch, cell);
    if (cell.sends) return h("button", { type: "button", className: "link", onClick: () => lagwise.command(cell.sends) }, cell.text);
    if (cell.toggles) return h(Tick, cell);
    if (cell.folded) return h("details", { className: "folded" }, h("summary", null, cell.text));
    if (cell.aside) return h("span", null, cell.text, aside);
    return h("span", { className: "tone " + cell.tone }, cell.text);
  }

  // `filters` are [title, column] pairs. Cells beyond the headings are not shown, but can be filtered by.
  lagwise.Table = function ({ label, head, rows, text_columns, marked, dated, tall, filters, kept }) {
    const [sort, setSort] = useKept(kept && kept + ":sort", null);
    const [filter, setFilter] = useKept(kept && kept + ":filter", UNFILTERED);
    const scroller = useRef(null);
    const [count, setCount] = useState(BATCH);
    const [copied, setCopied] = useState(false);
    const order = useMemo(() => {
      const places = matching(rows, filter);
      if (!sort || sort.column >= head.length) return places;
      if (dated && sort.column === 0) return sort.sign > 0 ? places : places.reverse();
      const keys = rows.map((row) => sortKey(textOf(row[sort.column])));
      const blanksLast = (i, j) => (filters ? isBlank(keys[i]) - isBlank(keys[j]) : 0);
      return places.sort((i, j) => blanksLast(i, j) || sort.sign * compare(keys[i], keys[j]));
    }, [rows, sort, filter]);

    // Back at the top few rows need drawing, however many had been scrolled through.
    const afresh = (set) => function (value) {
      set(value);
      if (!filters) return;
      setCount(BATCH);
      scroller.current.scrollTop = 0;
    };
    const visible = (row) => (filters ? row.slice(0, head.length) : row);

    function copy() {
      const lines = [head, ...order.map((i) => visible(rows[i]))].map((row) => row.map(textOf).map(forSpreadsheet).join("\t"));
      lagwise.copy(lines.join("\n")).then(() => setCopied(true));
    }
    function more({ currentTarget: box }) {
      if (count < order.length && box.scrollTop + 2 * box.clientHeight > box.scrollHeight) setCount(count * 2);
    }
    const side = (column, cell = "") => (column >= text_columns ? undefined : textOf(cell).length > 20 ? "words" : "words short");
    const heading = (title, column) => {
      const sign = sort?.column === column ? sort.sign : 0;
      const onClick = () => afresh(setSort)(sign < 0 ? null : { column, sign: sign ? -1 : 1 });
      const props = { key: column, scope: title ? "col" : undefined, className: side(column) };
      if (sign) props["aria-sort"] = sign > 0 ? "ascending" : "descending";
      return title ? h("th", props, h("button", { type: "button", onClick }, title)) : h("td", props);
    };
    const line = (i) =>
      h("tr", { key: i, className: marked.includes(i) ? "marked" : undefined },
        visible(rows[i]).map((cell, column) => h("td", { key: column, className: side(column, cell) }, content(cell))));

    return h("div", { className: "table" },
      h("button", { type: "button", className: "copy", onClick: copy, onBlur: () => setCopied(false), "aria-label": "Copy " + label },
        copied ? "Copied" : "Copy"),
      filters && h(Filters, { label, rows, filters, filter, setFilter: afresh(setFilter), shown: order.length }),
      h("div", { ref: scroller, className: tall ? "scroll tall" : "scroll", tabIndex: 0, role: "group", "aria-label": label, onScroll: more },
        h("table", { "aria-label": label },
          h("thead", null, h("tr", null, head.map(heading))),
          h("tbody", null, order.slice(0, tall ? count : undefined).map(line)))));
  };
})(window.lagwise);
