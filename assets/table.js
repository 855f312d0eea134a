// A table of ready-made text that sorts and copies. A cell is a string, or { text, href, tone, spark }.
(function (lagwise) {
  const { createElement: h, useMemo, useState } = window.React;
  const BATCH = 150;

  const textOf = (cell) => (typeof cell === "string" ? cell : cell.text);

  function compare(a, b) {
    const [x, y] = [a, b].map((text) => Number(text.replace(/ to .*|[,%<>\s]/g, "").replaceAll("−", "-") || NaN));
    if (isNaN(x) !== isNaN(y)) return isNaN(x) ? 1 : -1;
    return isNaN(x) ? a.localeCompare(b, undefined, { numeric: true }) : x - y;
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

  function content(cell) {
    if (typeof cell === "string") return cell;
    if (cell.spark) return h("svg", { className: "spark", viewBox: "0 0 100 24", "aria-hidden": true }, h("path", { d: cell.spark }));
    if (cell.href) return h("a", { href: cell.href }, cell.text);
    return h("span", { className: "tone " + cell.tone }, cell.text);
  }

  lagwise.Table = function ({ label, head, rows, text_columns, marked, dated, tall }) {
    const [sort, setSort] = useState(null);
    const [count, setCount] = useState(BATCH);
    const [copied, setCopied] = useState(false);
    const order = useMemo(() => {
      const places = rows.map((_, i) => i);
      if (!sort || sort.column >= head.length) return places;
      const at = (i) => textOf(rows[i][sort.column]);
      return places.sort((i, j) => sort.sign * (dated && sort.column === 0 ? i - j : compare(at(i), at(j))));
    }, [rows, sort]);

    function copy() {
      const lines = [head, ...order.map((i) => rows[i])].map((row) => row.map(textOf).map(forSpreadsheet).join("\t"));
      lagwise.copy(lines.join("\n")).then(() => setCopied(true));
    }
    function more({ currentTarget: box }) {
      if (count < rows.length && box.scrollTop + 2 * box.clientHeight > box.scrollHeight) setCount(count * 2);
    }
    const side = (column, cell = "") => (column >= text_columns ? undefined : textOf(cell).length > 20 ? "words" : "words short");
    const heading = (title, column) => {
      const sign = sort?.column === column ? sort.sign : 0;
      const onClick = () => setSort(sign < 0 ? null : { column, sign: sign ? -1 : 1 });
      const props = { key: column, scope: "col", className: side(column) };
      if (sign) props["aria-sort"] = sign > 0 ? "ascending" : "descending";
      return title ? h("th", props, h("button", { type: "button", onClick }, title)) : h("td", props);
    };
    const line = (i) =>
      h("tr", { key: i, className: marked.includes(i) ? "marked" : undefined },
        rows[i].map((cell, column) => h("td", { key: column, className: side(column, cell) }, content(cell))));

    return h("div", { className: "table" },
      h("button", { type: "button", className: "copy", onClick: copy, onBlur: () => setCopied(false), "aria-label": "Copy " + label },
        copied ? "Copied" : "Copy"),
      h("div", { className: tall ? "scroll tall" : "scroll", tabIndex: 0, role: "group", "aria-label": label, onScroll: more },
        h("table", { "aria-label": label },
          h("thead", null, h("tr", null, head.map(heading))),
          h("tbody", null, order.slice(0, tall ? count : undefined).map(line)))));
  };
})(window.lagwise);
