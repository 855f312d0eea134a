// A command changes what is stored, so it goes to the server and not into the address. Its answer is a brief message.
window.dash_clientside = window.dash_clientside || {};

(function (lagwise) {
  const CARRIED = "lagwise-message";
  const toast = Object.assign(document.createElement("div"), { id: "toast" });
  let timer = null;
  let refused = false;
  const waiting = [];

  toast.setAttribute("role", "status");
  toast.addEventListener("click", () => toast.replaceChildren());
  document.body.append(toast);

  // A failure stays until it is clicked or replaced.
  lagwise.say = function (message, failed) {
    const notice = Object.assign(document.createElement("div"), { className: "notice " + (failed ? "poor" : "good"), textContent: message });
    toast.replaceChildren(...(message ? [notice] : []));
    clearTimeout(timer);
    if (!failed) timer = setTimeout(() => toast.replaceChildren(), Math.max(5000, 60 * (message?.length || 0)));
  };

  // Dash drops an answer once the next is asked for, so commands go one at a time. A double click sends one.
  lagwise.command = function (values, onSuccess) {
    if (waiting.some((one) => JSON.stringify(one.values) === JSON.stringify(values))) return;
    waiting.push({ values, onSuccess, search: window.location.search });
    if (waiting.length === 1) send();
  };

  // One that had to wait builds on those before it, unless the page has turned to something else.
  function send() {
    const [next] = waiting;
    if (!next) return;
    if (!lagwise.elsewhere(lagwise.query(next.search), lagwise.query())) next.search = window.location.search;
    window.dash_clientside.set_props("command", { data: { ...next.values, search: next.search, at: Date.now() } });
  }

  // The next is sent after a moment, in which the address takes this one's answer.
  lagwise.commandEnded = () => setTimeout(() => (waiting.shift(), send()), 20);

  window.dash_clientside.commands = {
    done: function ({ message, failed, go, at }) {
      const { search, onSuccess } = waiting[0] ?? {};
      const base = lagwise.query(search);
      lagwise.commandEnded();
      if (message || !refused) lagwise.say(message, failed);
      refused = failed && waiting.length > 1; // the next answer must not wipe the reason away unread
      if (failed) return;
      onSuccess?.();
      if (go && !go.startsWith("?")) {
        sessionStorage.setItem(CARRIED, message);
        return window.location.assign(lagwise.shortPath(go));
      }
      // An edit of something that has since been left does not lead back to it.
      const wanted = go && new URLSearchParams(go);
      if (wanted && (lagwise.elsewhere(base, wanted) || !lagwise.elsewhere(base, lagwise.query()))) lagwise.follow(wanted, base);
      window.dash_clientside.set_props("again", { data: at });
    },
  };

  lagwise.say(sessionStorage.getItem(CARRIED));
  sessionStorage.removeItem(CARRIED);
})(window.lagwise);
