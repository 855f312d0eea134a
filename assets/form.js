// Small forms inside a view. Each field is a key of the address, so they need no callback of their own.
(function (lagwise) {
  const { createElement: h } = window.React;

  function field({ name, label, value, options, ...attributes }, onChange) {
    const shared = { name, defaultValue: value ?? "", onChange, ...attributes };
    const choices = options && Object.entries(options).map(([key, text]) => h("option", { key, value: key }, text));
    return h("label", { key: name + ":" + value }, h("span", null, label), choices ? h("select", shared, choices) : h("input", shared));
  }

  // Without a `button` each change applies at once. `fixed` is sent along with the fields.
  lagwise.Form = function ({ fields, button, fixed }) {
    const send = (form) => lagwise.change({ ...Object.fromEntries(new FormData(form)), ...fixed });
    function onSubmit(event) {
      event.preventDefault();
      send(event.target);
    }
    const atOnce = button ? undefined : ({ target }) => target.form.checkValidity() && send(target.form);
    return h("form", { className: "form", onSubmit },
      fields.map((one) => field(one, atOnce)),
      button && h("button", { className: "button primary" }, button));
  };
})(window.lagwise);
