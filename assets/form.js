// Small forms inside a view. Each field is a key of the address, so they need no callback of their own.
(function (lagwise) {
  const { createElement: h } = window.React;

  let pause = null;

  function field({ name, label, value, options, live, ...attributes }, onChange) {
    const shared = { name, defaultValue: value ?? "", onChange, ...attributes };
    const choices = options && options.map(([key, text]) => h("option", { key, value: key }, text));
    return h("label", { key: live ? name : name + ":" + value }, h("span", null, label), choices ? h("select", shared, choices) : h(attributes.rows ? "textarea" : "input", shared));
  }

  const spansDates = (kind) => kind === "RP" || kind === "exclude";

  const changeText = ({ how, size, reason }) =>
    `${how === "value" ? "=" : size < 0 ? "" : "+"}${Number(size)}${how === "percent" ? "%" : ""}:${reason}`;

  // A composer turns several fields into one key of the address.
  const composers = {
    adjustment: function ({ first, last, ...change }) {
      return { adjust: [...lagwise.query().getAll("adjust"), `${first}${last ? ".." + last : ""}:${changeText(change)}`] };
    },
    plan: ({ row, period, ...change }) => ({ change: `${row}@${period}:${changeText(change)}` }),
    event: function ({ kind, "event-date": first, "event-end": last, "event-name": name }) {
      const when = spansDates(kind) && last ? `${first}..${last}` : first;
      const [key, text] = kind === "exclude" ? ["exclude", when] : ["event", [kind, when, name].filter(Boolean).join(":")];
      return { [key]: [...lagwise.query().getAll(key), text] };
    },
  };

  lagwise.pick = function (name, date) {
    const start = document.querySelector(`.form [name="${name}"]`);
    const { kind, "event-end": end } = start.form.elements;
    const target = end && spansDates(kind.value) && start.value && !end.value ? end : start;
    if (end) end.value = "";
    target.value = date;
    target.focus();
  };

  // Fills in the fields of these names, and moves on to the next of their form.
  lagwise.fill = function (values) {
    const controls = Object.keys(values).map((name) => document.querySelector(`.form [name="${name}"]`));
    for (const control of controls) control.value = values[control.name];
    controls[0].form.querySelector("input").select();
    controls[0].form.scrollIntoView({ block: "nearest" });
  };

  // Without a `button` each change applies at once. `fixed` is sent along with the fields.
  lagwise.Form = function ({ fields, button, composer, command, danger, fixed }) {
    const compose = composers[composer] || ((values) => values);
    const deliver = command ? (values) => lagwise.command({ ...values, command }) : lagwise.change;
    const send = (form) => deliver({ ...compose(Object.fromEntries(new FormData(form))), ...fixed });
    function onSubmit(event) {
      event.preventDefault();
      send(event.target);
      if (composer && !command) event.target.reset(); // a command may be refused, and is then sent again
    }
    // A `live` field keeps the cursor while its answers come, and waits for a pause in the typing.
    function changed({ target }) {
      clearTimeout(pause);
      const apply = () => target.form?.checkValidity() && send(target.form);
      if (fields.some((one) => one.live && one.name === target.name)) pause = setTimeout(apply, 250);
      else apply();
    }
    const atOnce = button ? undefined : changed;
    return h("form", { className: "form", onSubmit },
      fields.map((one) => field(one, atOnce)),
      button && h("button", { className: danger ? "button danger" : "button primary" }, button));
  };
})(window.lagwise);
