// A command changes what is stored, so it goes to the server and not into the address. Its answer is a brief message.
window.dash_clientside = window.dash_clientside || {};

(function (lagwise) {
  const CARRIED = "lagwise-message";
  const toast = Object.assign(document.createElement("div"), { id: "toast" });
  let timer = null;
  let underWay = null;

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

  // A double click sends it once.
  lagwise.command = function (values) {
    const text = JSON.stringify(values);
    if (underWay?.text === text && Date.now() - underWay.at < 5000) return;
    underWay = { text, at: Date.now() };
    window.dash_clientside.set_props("command", { data: { ...values, search: window.location.search, at: underWay.at } });
  };

  window.dash_clientside.commands = {
    done: function ({ message, failed, go, at }) {
      underWay = null;
      lagwise.say(message, failed);
      if (failed) return;
      lagwise.closeMenus();
      if (go && !go.startsWith("?")) {
        sessionStorage.setItem(CARRIED, message);
        return window.location.assign(lagwise.shortPath(go));
      }
      if (go) lagwise.go(new URLSearchParams(go));
      window.dash_clientside.set_props("again", { data: at });
    },
  };

  lagwise.say(sessionStorage.getItem(CARRIED));
  sessionStorage.removeItem(CARRIED);
})(window.lagwise);
