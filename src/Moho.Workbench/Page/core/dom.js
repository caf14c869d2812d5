/**
 * Builds an element. Strings become text nodes, so nothing from a file is ever read as markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {NoInfer<Partial<HTMLElementTagNameMap[K]>>} properties
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function el(tag, properties = {}, ...children) {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

/**
 * @template {Element} T
 * @param {T} parent
 * @param {...Child} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  return parent;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Computes a value again only when one of its inputs is a different object.
 * @template T
 * @param {() => unknown[]} inputs
 * @param {() => T} compute
 * @returns {() => T}
 */
export function memo(inputs, compute) {
  /** @type {{ inputs: unknown[], value: T } | undefined} */
  let last;
  return () => {
    const now = inputs();
    if (!last || last.inputs.some((input, i) => input !== now[i])) {
      last = { inputs: now, value: compute() };
    }
    return last.value;
  };
}

/**
 * A part of the page that is rebuilt only when its inputs change. The focus stays on the same control.
 * @param {() => unknown[]} inputs
 * @param {() => Child[]} build
 * @param {HTMLElement} element
 */
export function region(inputs, build, element = el('div')) {
  const controls = () => /** @type {HTMLElement[]} */ ([...element.querySelectorAll('input, select')]);
  const render = memo(inputs, () => {
    const focused = controls().findIndex((control) => control === document.activeElement);
    fill(element, ...build());
    controls()[focused]?.focus();
  });
  return { element, render };
}
