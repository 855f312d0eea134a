// Sends a file once, as it is, and tells the page its id. A file may be dropped anywhere on the page.
(function (lagwise) {
  const { createElement: h, useEffect, useState } = window.React;

  lagwise.Upload = function ({ label, hint, url, limit, too_large, adds, command, takes_drops, className }) {
    const [busy, setBusy] = useState(false);

    async function send(file) {
      if (!file) return;
      function report(result) {
        if (!command) window.dash_clientside.set_props("uploaded", { data: { ...result, adds, at: Date.now() } });
        else if (result.error) lagwise.say(result.error, true);
        else lagwise.command({ ...command, ...result });
      }
      if (file.size > limit) return report({ error: too_large });
      setBusy(true);
      try {
        const headers = { "Content-Type": "application/octet-stream" };
        const response = await fetch(`${url}?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file, headers });
        const answer = response.status === 413 ? { error: { message: too_large } } : await response.json();
        report(answer.error ? { error: answer.error.message } : answer);
      } catch {
        report({ error: "The file did not reach the server. Check that it is a file and not a folder, and try again." });
      }
      setBusy(false);
    }

    useEffect(() => {
      if (!takes_drops) return;
      function dragged(event) {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        document.body.classList.toggle("dropping", event.type === "dragover");
        if (event.type === "drop") send(event.dataTransfer.files[0]);
      }
      const events = ["dragover", "dragleave", "drop"];
      events.forEach((name) => document.addEventListener(name, dragged));
      return () => events.forEach((name) => document.removeEventListener(name, dragged));
    }, []);

    function chosen({ target }) {
      send(target.files[0]).then(() => (target.value = ""));
    }
    return h("label", { className },
      h("input", { type: "file", className: "unseen", onChange: chosen }),
      h("span", null, busy ? "Uploading…" : label),
      hint && h("small", null, hint));
  };
})(window.lagwise);
