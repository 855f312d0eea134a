// Every form inside a view. A field is a key of the address or an argument of a command, so it needs no callback.
// dashboard/web/widgets/forms.py describes the fields.
(function (lagwise) {
  const { createElement: h, useEffect, useRef } = window.React;
  const TYPING_PAUSE = 250;
  let pause = null;

  lagwise.hint = (text) => text && h("span", { className: "hint", tabIndex: 0, role: "img", "aria-label": text });

  // A browser's own field for numbers drops a decimal comma without a word.
  function checkAmount(control, least) {
    const number = lagwise.numberIn(control.value);
    const fault = isNaN(number) ? "Give a number, such as 2.5." : number < least ? `Give a number of ${least} or more.` : "";
    control.setCustomValidity(control.value ? fault : "");
  }

  // `answer` changes whenever the field must be set again, though its value be the same as last time.
  function Field({ label, help, value, answer, options, amount, least, lines, live, usual, join, clears, brings, ...attributes }) {
    const control = useRef(null);
    const ticks = attributes.type === "checkbox";
    // An answer may arrive while something newer is being typed. Otherwise it has the last word.
    useEffect(() => {
      if (value === undefined || control.current.dataset.typing) return;
      if (ticks) control.current.checked = value === "true";
      else control.current.value = value ?? "";
      control.current.setCustomValidity("");
    }, [value, answer]);
    if (ticks) return h("label", { className: "tick" }, h("input", { ref: control, ...attributes }), label);
    function onInput({ target }) {
      if (!options) target.dataset.typing = true;
      if (amount) checkAmount(target, least);
    }
    const onBlur = ({ target }) => delete target.dataset.typing;
    const props = { ref: control, defaultValue: value ?? undefined, onInput, onBlur, "aria-label": label, className: amount && "amount", ...attributes };
    const choices = options?.map(([key, text]) => h("option", { key, value: key }, text));
    return h("label", { className: "field" },
      h("span", { className: "caption" }, label, lagwise.hint(help)),
      h(choices ? "select" : attributes.rows ? "textarea" : "input", props, choices));
  }

  // Two columns pasted from a spreadsheet read as NAME=NUMBER.
  const entries = (text) => text.split("\n").map((line) => line.trim().replace(/\s*[\t=]\s*(?=[^\t=]*$)/, "=")).filter(Boolean);

  // Fields of one name are the parts of one key, which is empty until all of them are filled.
  function valueOf(form, { name, type, lines, join, usual }) {
    const controls = [...form.querySelectorAll(`[name="${name}"]`)];
    if (type === "checkbox") return controls[0].checked ? "true" : "";
    if (lines) return entries(controls[0].value);
    const parts = controls.map(({ value, className }) => (value && className === "amount" ? String(lagwise.numberIn(value)) : value));
    const text = parts.every(Boolean) ? parts.join(join) : "";
    return text === usual ? "" : text;
  }

  const spansDates = (kind) => kind === "RP" || kind === "exclude";
  const added = (key, entry) => ({ [key]: [...lagwise.query().getAll(key), entry] });
  const changeText = ({ how, size, reason }) =>
    `${how === "value" ? "=" : size < 0 ? "" : "+"}${Number(size)}${how === "percent" ? "%" : ""}:${reason}`;

  // A composer turns several fields into one key of the address.
  const composers = {
    adjustment: ({ first, last, ...change }) => added("adjust", `${first}${last ? ".." + last : ""}:${changeText(change)}`),
    plan: ({ which, period, ...change }) => ({ change: `${which}@${period}:${changeText(change)}` }),
    launch: ({ "item-name": item, like, date, "item-size": size, measure, ramp }) => ({ launch: `${item}=${like}@${date}:${size}${measure}:${ramp || 1}` }),
    event: function ({ kind, "event-date": first, "event-end": last, "event-name": name }) {
      const when = spansDates(kind) && last ? `${first}..${last}` : first;
      return kind === "exclude" ? added("exclude", when) : added("event", [kind, when, name].filter(Boolean).join(":"));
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

  // Only keys that change are touched, so that the address stays as it is when none does.
  function setKeys(values, clears = []) {
    const query = lagwise.query();
    const news = Object.entries(values).filter(([key, value]) => String(query.getAll(key)) !== String(value ?? ""));
    if (news.length) lagwise.change(Object.fromEntries([...news, ...clears.map((key) => [key, null])]));
  }

  // Without a `button`, a choice applies at once, and what is typed when it is entered or left: never half a number.
  lagwise.Form = function ({ fields, button, composer, command, danger, together, fixed }) {
    const form = useRef(null);
    const begun = useRef(false); // its button was pressed, and the answer will take the button away
    useEffect(() => void (begun.current = false), [fields]);

    // A command acts on the view's settings too, so one of them that is refused holds it up.
    function faultySetting() {
      const settings = form.current.closest("[data-answers]")?.querySelectorAll(".form[data-applies] :invalid") ?? [];
      return [...settings].find((control) => !control.validity.valueMissing || control.validity.badInput);
    }

    // What has been typed since stays, as does all of it if the command is refused.
    function sendCommand(values, controls) {
      const own = controls.filter((control) => control.type === "text" && !("value" in fields.find((field) => field.name === control.name)));
      const sent = own.map((control) => control.value);
      lagwise.command({ ...values, command }, function () {
        own.forEach((control, at) => control.value === sent[at] && (control.value = ""));
        if (form.current?.closest(".menu")) lagwise.closeMenus();
      });
    }

    function send(edited) {
      const sent = together || !edited ? fields : [edited];
      const controls = [...form.current.elements].filter((control) => sent.some((field) => field.name === control.name));
      const faulty = controls.find((control) => !control.checkValidity());
      if (faulty) return faulty.name === edited?.name && faulty.reportValidity();
      if (!edited?.live) for (const control of controls) delete control.dataset.typing;
      const own = Object.fromEntries(sent.map((field) => [field.name, valueOf(form.current, field)]));
      const values = Object.assign({}, ...sent.map((field) => field.brings), composer ? composers[composer](own) : own, fixed);
      if (command) return faultySetting()?.reportValidity() ?? sendCommand(values, controls);
      begun.current = together;
      setKeys(values, edited?.clears);
      if (composer) form.current.reset();
    }

    // React's onChange fires at every keystroke; the browser's own event waits for the whole number.
    useEffect(() => {
      const element = form.current;
      const fieldOf = ({ target }) => fields.find((field) => field.name === target.name);
      element.onchange = (event) => void ((!button || begun.current) && send(fieldOf(event)));
      element.oninput = function (event) {
        if (button) return;
        clearTimeout(pause);
        if (fieldOf(event).live) pause = setTimeout(() => form.current && send(fieldOf(event)), TYPING_PAUSE);
      };
      return () => (element.onchange = element.oninput = null);
    });

    function onSubmit(event) {
      event.preventDefault();
      if (button) send();
    }

    // A field that applies by itself and was given no value shows its key of the address.
    function shown(field) {
      if (button || "value" in field) return field.value;
      return field.lines ? lagwise.query().getAll(field.name).join("\n") : lagwise.query().get(field.name) ?? field.usual ?? "";
    }
    return h("form", { ref: form, className: "form", "data-applies": button ? undefined : "", onSubmit },
      fields.map((field) => h(Field, { ...field, key: field.name + field.label, value: shown(field), answer: button || field.join ? null : fields })),
      button && h("button", { className: danger ? "button danger" : "button primary" }, button));
  };
})(window.lagwise);
