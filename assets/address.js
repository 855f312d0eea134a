// The address is the page's whole state. Everything that changes the view does so by changing the address.
window.lagwise = window.lagwise || {};

(function (lagwise) {
  const LONGEST = 2000;
  const stored = new Map();

  // It waits for the answer, since a link must be ready before it is followed or copied.
  const ask = (lagwise.ask = function (path, body) {
    const request = new XMLHttpRequest();
    const root = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    try {
      request.open(body ? "POST" : "GET", root + path, false);
      request.setRequestHeader("Content-Type", "application/octet-stream");
      request.send(body);
      return request.status === 200 ? JSON.parse(request.responseText) : null;
    } catch {
      return null;
    }
  });

  // The longest keys of a long address are kept on the server, and more=ID stands for them.
  lagwise.shortened = function (query) {
    const text = query.toString().replace(/^\?/, "").replaceAll("%2C", ",").replaceAll("%3A", ":");
    const answer = text.length > LONGEST && ask("settings", text);
    if (!answer) return text;
    stored.set(answer.id, answer.stored);
    return answer.query;
  };

  lagwise.query = function () {
    const query = new URLSearchParams(window.location.search);
    const id = query.get("more");
    if (id && !stored.has(id)) stored.set(id, ask("settings/" + encodeURIComponent(id))?.stored);
    if (!stored.get(id)) return query;
    query.delete("more");
    return new URLSearchParams([...new URLSearchParams(stored.get(id)), ...query]);
  };

  lagwise.shortPath = (path) => path.replace(/\?.*/s, (search) => "?" + lagwise.shortened(search));

  function shortenLink({ target }) {
    const link = target.closest?.("a[href]");
    if (link?.search?.length > LONGEST && link.origin === window.location.origin) link.setAttribute("href", lagwise.shortPath(link.getAttribute("href")));
  }
  for (const kind of ["pointerdown", "click"]) document.addEventListener(kind, shortenLink, true);

  lagwise.go = function (query) {
    const text = lagwise.shortened(query);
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

  lagwise.toggle = function (key, value) {
    const others = lagwise.query().getAll(key).filter((one) => one !== value);
    lagwise.change({ [key]: others.length < lagwise.query().getAll(key).length ? others : [...others, value] });
  };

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
