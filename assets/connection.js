// Talking to the server: downloads that can say why they failed, and a message when it cannot be reached.
(function (lagwise) {
  const UNREACHABLE = "The server cannot be reached. Your settings are safe in the address: reload when it is back.";
  const plainFetch = window.fetch;
  const latestCalls = new Map();
  let leaving = false;
  let lost = false;

  window.addEventListener("beforeunload", () => (leaving = true));
  window.addEventListener("pageshow", () => (leaving = false));

  // Dash itself says nothing when a callback fails. Nor does it hang up on a view that it no longer wants, which the
  // server would go on to work out.
  window.fetch = async function (url, options) {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const { output, inputs } = JSON.parse(options.body);
    const call = new AbortController();
    if (inputs.some((input) => input.id === "address")) {
      latestCalls.get(output)?.abort();
      latestCalls.set(output, call);
    }
    let response = null;
    try {
      const arriving = await plainFetch(url, { ...options, signal: call.signal });
      if (latestCalls.get(output) === call) latestCalls.delete(output);
      return (response = arriving);
    } catch (error) {
      if (call.signal.aborted) return new Response(null, { status: 204 });
      throw error;
    } finally {
      if (!call.signal.aborted) await report(response, output);
    }
  };

  async function report(response, output) {
    const failed = !response || response.status >= 400;
    if (failed && output === "outcome.data") lagwise.commandEnded();
    if (response?.status === 401) window.location.reload();
    else if (failed && !leaving) lagwise.say((response && (await reason(response.clone()))) || UNREACHABLE, true);
    else if (lost) lagwise.say("");
    lost = failed;
  }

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
