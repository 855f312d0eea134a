// A whole view as one component. Dash spends longer on each component of an answer than React does on drawing it.
(function (lagwise) {
  const { createElement: h, useLayoutEffect, useRef } = window.React;
  const EDITORS = ["Form", "Futures", "Candidates", "Picker"];

  const childrenOf = (node) => [].concat(node?.props?.children ?? []);
  const holdsEditor = (node) => (node?.namespace === "lagwise" && EDITORS.includes(node.type)) || childrenOf(node).some(holdsEditor);

  // An answer may unfold it, but only the user folds it.
  function Details({ open, ...props }) {
    const details = useRef(null);
    useLayoutEffect(() => void (open && (details.current.open = true)), [open]);
    return h("details", { ...props, ref: details });
  }

  // Children that hold an editor are counted apart, so that what is being typed outlasts a table that appears above it.
  function element(node, key) {
    if (node === null || typeof node !== "object") return node;
    const { children, ...props } = node.props;
    if (props.href) props.href = window.dash_clientside.clean_url(props.href);
    const kind = node.namespace === "lagwise" ? lagwise[node.type] : node.type === "Details" ? Details : node.type.toLowerCase();
    let editors = 0;
    return h(kind, { key, ...props }, ...childrenOf(node).map((child) => element(child, holdsEditor(child) ? "editor" + editors++ : undefined)));
  }

  lagwise.Tree = ({ tree }) => element(tree);
})(window.lagwise);
