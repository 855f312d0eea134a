// The forms of the Target tab. A choice applies at once, and a number when it is left or entered.
(function (lagwise) {
  const { createElement: h, useEffect, useRef } = window.React;

  function Field({ label, value, options, join, usual, clears, brings, only_if_changed, ...attributes }) {
    const control = useRef(null);
    // An answer may arrive while something newer is being typed. Otherwise the address has the last word.
    useEffect(() => {
      if (!control.current.dataset.typing) control.current.value = value ?? "";
    }, [value]);
    const shared = { ref: control, onInput: ({ target }) => options || (target.dataset.typing = true), ...attributes };
    const choices = options?.map(([key, text]) => h("option", { key, value: key }, text));
    return h("label", null, h("span", null, label), choices ? h("select", shared, choices) : h("input", shared));
  }

  // Fields of one name are the parts of one key, which is empty until all of them are filled.
  function keysOf(form, fields, edited) {
    const keys = Object.assign({}, ...fields.map((field) => field.brings));
    for (const { name, join, usual, only_if_changed } of fields) {
      if (only_if_changed && name !== edited) continue;
      const parts = [...form.querySelectorAll(`[name="${name}"]`)].map((control) => control.value);
      const text = parts.every(Boolean) ? parts.join(join) : "";
      keys[name] = text === usual ? "" : text;
    }
    const clears = fields.find((field) => field.name === edited)?.clears;
    return clears ? { ...keys, [clears]: "" } : keys;
  }

  lagwise.TargetForm = function ({ fields, button }) {
    const form = useRef(null);
    function send(event) {
      event.preventDefault();
      for (const control of form.current.elements) delete control.dataset.typing;
      if (!form.current.checkValidity()) return event.target.validity?.valid || event.target.reportValidity();
      // A key that keeps its place leaves the address as it is when nothing has changed.
      const query = lagwise.query();
      const changes = Object.entries(keysOf(form.current, fields, event.target.name));
      const news = changes.filter(([key, text]) => (query.get(key) ?? "") !== text);
      if (news.length) lagwise.change(Object.fromEntries(news));
    }
    // React's onChange fires at every keystroke; the browser's own event waits for the whole number.
    useEffect(() => {
      const element = form.current;
      if (!button) element.addEventListener("change", send);
      return () => element.removeEventListener("change", send);
    });
    return h("form", { ref: form, className: "form target-form", onSubmit: send },
      fields.map((field) => h(Field, { key: field.label, ...field })),
      button && h("button", { className: "button primary" }, button));
  };
})(window.lagwise);
