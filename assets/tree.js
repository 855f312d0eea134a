// A whole view as one component. Dash spends longer on each component of an answer than React does on drawing it.
(function (lagwise) {
  function element(node) {
    if (node === null || typeof node !== "object") return node;
    const { children, ...props } = node.props;
    if (props.href) props.href = window.dash_clientside.clean_url(props.href);
    const kind = node.namespace === "lagwise" ? lagwise[node.type] : node.type.toLowerCase();
    return window.React.createElement(kind, props, ...[].concat(children ?? []).map(element));
  }

  lagwise.Tree = ({ tree }) => element(tree);
})(window.lagwise);
