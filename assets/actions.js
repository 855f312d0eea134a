// The masthead's Save, Share, Export and Present. They read the address when used, so they never need redrawing.
(function (lagwise) {
  const { createElement: h, useState } = window.React;
  const FORMATS = { html: "Report", xlsx: "Excel workbook", csv: "CSV", json: "JSON", lagwise: "Lagwise file" };
  const HINTS = {
    html: "One file to read, send or print",
    xlsx: "With a chart and every table",
    lagwise: "To open in another installation",
  };

  // What the open page is about: an analysis, a portfolio run, a saved one of either, or nothing.
  function subject(page) {
    const kind = document.querySelector("[data-saved-kind]")?.dataset.savedKind;
    if (page === "saved") return { file: "saved", formats: kind === "run" ? ["html", "xlsx", "csv", "json"] : Object.keys(FORMATS) };
    if (page === "portfolio") return { file: "portfolio", formats: lagwise.query().has("run") ? ["html", "xlsx", "csv", "json"] : [] };
    return { file: "forecast", formats: Object.keys(FORMATS) };
  }

  function Menu({ label, content }) {
    const [open, setOpen] = useState(false);
    return h("details", { className: "menu", onToggle: ({ target }) => setOpen(target.open) },
      h("summary", { className: "button" }, label),
      open && h("div", { className: "panel" }, content()));
  }

  function saveForm(page) {
    const name = document.querySelector("[data-saved-name]")?.dataset.savedName ?? document.querySelector("main h1")?.textContent ?? "";
    const fields = [
      { name: "name", label: "Name", value: name.slice(0, 120), required: true, maxLength: 120, autoFocus: true, onFocus: ({ target }) => target.select() },
      { name: "note", label: "Note", rows: 3, maxLength: 2000, placeholder: "What it is for, and what you assumed" },
    ];
    return [
      h(lagwise.Form, { key: "form", fields, button: "Save", command: page === "portfolio" ? "save-run" : "save-analysis" }),
      h("p", { key: "help", className: "footnote" }, "The same name adds a version. Earlier versions are kept."),
    ];
  }

  function exportList(page, root) {
    const { file, formats } = subject(page);
    if (!formats.length) return h("p", { className: "soft" }, "Start a run, and its results can be exported here.");
    const link = (format, query, text, hint) =>
      h("a", { key: text, href: `${root}download/${file}.${format}?${query}` }, text, hint && h("small", null, hint));
    const links = formats.map((format) => link(format, lagwise.query(), FORMATS[format], file !== "portfolio" && HINTS[format]));
    const compared = lagwise.patched(lagwise.query(), { tab: "compare" });
    if (file === "forecast") links.splice(1, 0, link("html", compared, "Report with comparison", "Adds the leaderboard of methods"));
    const picture = (format) => h("button", { key: format, onClick: () => (closeMenus(), lagwise.downloadChart(format)) }, "Chart as " + format.toUpperCase());
    return [...links, ...(document.querySelector(".chart") ? ["png", "svg"].map(picture) : [])];
  }

  // The server makes the link, from what its reader may see.
  function share(page) {
    const link = lagwise.ask(`share${page && "/" + page}${window.location.search}`, page === "saved" ? "" : undefined);
    if (!link) return lagwise.say("There is no forecast here to share.", true);
    const address = `${window.location.origin}${window.location.pathname}?${lagwise.shortened(link.query)}`.replace(/\?$/, "");
    lagwise.copy(address).then(() => lagwise.say("Link copied. " + link.words), () => lagwise.say("Copy this link: " + address, true));
  }

  // The page changes without a reload, which would end full screen.
  function present(root) {
    document.documentElement.requestFullscreen?.().catch(() => {});
    window.dash_clientside.set_props("address", { pathname: root + "present" });
  }

  lagwise.Actions = function ({ page, root, signed_in }) {
    const on = (...pages) => pages.includes(page);
    return h("div", { className: "actions", "data-page": page },
      on("", "portfolio") && h(Menu, { label: "Save", content: () => saveForm(page) }),
      on("", "portfolio", "saved") && h("button", { className: "button", onClick: () => share(page) }, "Share"),
      on("", "portfolio", "saved") && h(Menu, { label: "Export", content: () => exportList(page, root) }),
      on("", "portfolio", "saved") && h("button", { className: "button presents", onClick: () => present(root) }, "Present"),
      signed_in && h("form", { method: "post", action: root + "sign-out" }, h("button", { className: "link" }, "Sign out")));
  };

  function closeMenus(except) {
    for (const menu of document.querySelectorAll("details.menu[open]")) if (menu !== except) menu.open = false;
  }
  lagwise.closeMenus = closeMenus;
  document.addEventListener("pointerdown", ({ target }) => closeMenus(target.closest?.("details.menu")));
  document.addEventListener("keydown", function ({ key, target }) {
    if (key !== "Escape") return;
    target.closest?.("details.menu")?.firstChild.focus();
    closeMenus();
  });
})((window.lagwise = window.lagwise || {}));
