// Numbers as people type and paste them.
(function (lagwise) {
  // A number as a spreadsheet shows it, or NaN. 1,234 could be either kind, and is read as the browser's language would.
  const COMMA_IS_DECIMAL = (1.5).toLocaleString(navigator.language).includes(",");
  function numberIn(cell, commas = COMMA_IS_DECIMAL) {
    let text = cell.replace(/[\s'’%$€£¥]/g, "").replace(/[−–]/g, "-").replace(/^\((.*)\)$/, "-$1");
    const grouped = /^[-+]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/.test(text) && !(commas && /^[^,.]*,\d{3}$/.test(text));
    if (grouped) text = text.replaceAll(",", "");
    else if (/^[-+]?\d{1,3}(\.\d{3})+,\d*$|^[-+]?\d{1,3}(\.\d{3}){2,}$/.test(text)) text = text.replaceAll(".", "");
    text = text.replace(",", ".");
    return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) && Math.abs(text) < 1e100 ? Number(text) : NaN;
  }

  // The rows of a pasted block as plain numbers, less a row of headings and a column of periods.
  function pastedBlock(text, periods) {
    let rows = text.replace(/[\r\n]+$/, "").split(/\r\n|[\r\n]/).map((row) => row.split("\t").map((cell) => cell.trim()));
    const isWords = (cell) => cell !== "" && isNaN(numberIn(cell));
    if (rows.length > 1 && rows[0].some(isWords) && rows[0].every((cell) => !cell || isWords(cell))) rows.shift();
    const dated = rows.every((row) => row.length > 1 && (isWords(row[0]) || periods.includes(row[0])));
    const first = dated ? periods.indexOf(rows[0][0]) : -1;
    if (dated) rows = rows.map((row) => row.slice(1));
    // One unmistakable cell settles the decimal mark for the whole block.
    const has = (pattern) => rows.some((row) => row.some((cell) => pattern.test(cell)));
    const commas = has(/,(\d{1,2}|\d{4,})\D*$/) || (COMMA_IS_DECIMAL && !has(/\.(\d{1,2}|\d{4,})\D*$/));
    const plain = function (cell) {
      const value = numberIn(commas ? cell.replace(/^(-?[1-9]\d{0,2})\.(\d{3})$/, "$1$2") : cell, commas);
      return isNaN(value) ? cell : String(value);
    };
    return { rows: rows.map((row) => row.map(plain)), first };
  }

  Object.assign(lagwise, { numberIn, pastedBlock });
})(window.lagwise);
