// Talking to the server: downloads that can say why they failed, and a message when it cannot be reached.
(function (lagwise) {
  const UNREACHABLE = "The server cannot be reached. Your settings are safe in the address: reload when it is back.";
  const plainFetch = window.fetch;
  let leaving = false;
  let lost = false;

  window.addEventListener("beforeunload", () => (leaving = true));
  window.addEventListener("pageshow", () => (leaving = false));

  // Dash itself says nothing when a callback fails.
  window.fetch = async function (url, options) {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    let response = null;
    try {
      return (response = await plainFetch(url, options));
    } finally {
      const failed = !response || response.status >= 400;
      if (response?.status === 401) window.location.reload();
      else if (failed && !leaving) lagwise.say((response && (await reason(response.clone()))) || UNREACHABLE, true);
      else if (lost) lagwise.say("");
      lost = failed;
    }
  };

  const reason = (response) => response.json().then((answer) => answer.error?.message, () => null);

  async function download(url) {
    lagwise.closeMenus();
    const slow = setTimeout(() => lagwise.say("Preparing the file…"), 400);
    const response = await plainFetch(url).catch(() => null);
    clearTimeout(slow);
    if (!response?.ok) return lagwise.say((response && (await reason(response))) || UNREACHABLE, true);
    const header = response.headers.get("Content-Disposition");
    const name = decodeURIComponent((/filename\*=UTF-8''([^;]+)/.exec(header) || /filename="?([^";]+)/.exec(header))[1]);
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    lagwise.say("Downloaded " + name);
  }

  document.addEventListener("click", function (event) {
    const link = event.target.closest("a[href]");
    if (!link || !/\/download\/[^/]+$/.test(link.pathname) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    download(link.href);
  });
})(window.lagwise);
