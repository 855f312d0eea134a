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
      request.open(body === undefined ? "GET" : "POST", root + path, false);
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

  lagwise.query = function (search = window.location.search) {
    const query = new URLSearchParams(search);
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

  lagwise.include = function (key, value, included) {
    const others = lagwise.query().getAll(key).filter((one) => one !== value);
    lagwise.change({ [key]: included ? [...others, value] : others });
  };

  // Whether two addresses are about different things, so that an edit of one means nothing to the other.
  lagwise.elsewhere = function (one, other) {
    const differs = (key) => one.get(key) !== other.get(key);
    return differs("run") || differs("item") || (one.has("data") && other.has("data") && differs("data"));
  };

  // The entries of a list, less one of each of `entries`.
  function without(list, entries) {
    const left = new Map();
    for (const entry of entries) left.set(entry, (left.get(entry) ?? 0) + 1);
    return list.filter((entry) => !(left.get(entry) > 0 && left.set(entry, left.get(entry) - 1)));
  }

  // The server made `wanted` from the address `base`, which may have been edited since. Their difference is a patch,
  // and it is laid over the address as it is now: a list gains and loses entries, and any other key is replaced.
  lagwise.follow = function (wanted, base) {
    const now = lagwise.query();
    if (lagwise.elsewhere(base, wanted) || lagwise.elsewhere(base, now)) return lagwise.go(wanted);
    const lists = document.getElementById("page").dataset.lists.split(" ");
    for (const key of new Set([...base.keys(), ...now.keys()])) {
      const [was, theirs, ours] = [base, wanted, now].map((query) => query.getAll(key));
      if (JSON.stringify(was) === JSON.stringify(ours)) continue;
      if (lists.includes(key)) {
        const kept = without(theirs, without(was, ours));
        lagwise.patched(wanted, { [key]: [...kept, ...without(without(ours, was), without(theirs, was))] });
      } else if (String(was) === String(theirs)) lagwise.patched(wanted, { [key]: ours });
    }
    lagwise.go(wanted);
  };

  // The address that the view around an element was drawn for.
  lagwise.drawnFor = (element) => lagwise.query(element.closest("[data-answers]")?.dataset.answers);

  // Until its successor arrives, a view of one series takes no edits, which would go to the series chosen since.
  // data-about names the keys that say what a view is of. Its tabs suit any series.
  function refuseIfLeft(event) {
    const view = event.target.closest("[data-about]");
    if (!view || event.target.closest(".tabs") || (event.type === "click" && !event.target.closest('a[href^="?"], [type=checkbox]'))) return;
    const [drawn, now] = [lagwise.drawnFor(view), lagwise.query()];
    if (view.dataset.about.split(" ").every((key) => drawn.get(key) === now.get(key))) return;
    event.preventDefault();
    event.stopPropagation();
    lagwise.say("Nothing was changed, since that belongs to the data that you have just left.");
  }
  for (const kind of ["click", "submit", "change"]) document.addEventListener(kind, refuseIfLeft, true);

  // A link within the page needs no reload. One with data-change names its own patch.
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
    else lagwise.follow(lagwise.query(link.getAttribute("href")), lagwise.drawnFor(link));
  });
})(window.lagwise);
