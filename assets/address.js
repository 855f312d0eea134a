// The address is the page's whole state. Everything that changes the view does so by changing the address.
window.lagwise = window.lagwise || {};

(function (lagwise) {
  lagwise.query = () => new URLSearchParams(window.location.search);

  lagwise.go = function (query) {
    const text = query.toString().replaceAll("%2C", ",").replaceAll("%3A", ":");
    const search = text ? "?" + text : "";
    if (search !== window.location.search) window.dash_clientside.set_props("address", { search });
  };

  // An empty value removes its key; a list repeats it.
  lagwise.patched = function (query, changes) {
    for (const [key, value] of Object.entries(changes)) {
      query.delete(key);
      for (const entry of [].concat(value ?? [])) if (entry !== "") query.append(key, entry);
    }
    return query;
  };

  lagwise.change = (changes) => lagwise.go(lagwise.patched(lagwise.query(), changes));

  // A link within the page needs no reload. One with data-change is laid over the address as it is now, which may be
  // newer than the view that holds the link.
  document.addEventListener("click", function (event) {
    if (event.target.closest("[data-back]")) return window.history.back();
    const toggle = event.target.closest("[data-toggles]");
    if (toggle) {
      return toggle.setAttribute("aria-expanded", document.getElementById(toggle.dataset.toggles).toggleAttribute("data-open"));
    }
    const link = event.target.closest('a[href^="?"]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (link.dataset.change) lagwise.change(JSON.parse(link.dataset.change));
    else lagwise.go(new URLSearchParams(link.getAttribute("href")));
  });
})(window.lagwise);
