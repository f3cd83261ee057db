/** Why .NET would refuse a configuration file, or misread it, if it got one more element. */
import { DOCUMENT, type XmlNode } from "./tree.js";

/** Each child of these is a section, which may stand once. */
const GROUPS = /^(?:location|system\.(?:web|webServer|net|serviceModel))$/;

const isRoot = (node: XmlNode): boolean => node.parentNode?.nodeType === DOCUMENT;

function keyOf(element: XmlNode): string | undefined {
  return (element.attribute("key") ?? element.attribute("name"))?.toLowerCase();
}

/** Whether an `<add>` of that key stands with no `<remove>` or `<clear>` between it and the new one. */
function hasRival(key: string, neighbours: readonly XmlNode[]): boolean {
  const nearest = neighbours.find((each) => each.localName === "clear" || keyOf(each) === key);
  return nearest?.localName === "add";
}

/** `previous` is the element that the new one is to follow. */
export function faultOfAdding(
  file: string,
  parent: XmlNode,
  previous: XmlNode | null,
  model: XmlNode,
): string | undefined {
  if (!/\.config$/i.test(file)) return undefined;
  const { elements } = parent;
  const name = model.localName;
  const key = name === "add" ? keyOf(model) : undefined;
  if (key !== undefined) {
    const index = previous ? elements.indexOf(previous) + 1 : 0;
    const sides = [elements.slice(0, index).reverse(), elements.slice(index)];
    return sides.some((side) => hasRival(key, side))
      ? `<${parent.name}> now has two entries for ${key}, and .NET refuses that in most lists. Use ensureElement.`
      : undefined;
  }
  const isTop = isRoot(parent) && parent.localName === "configuration";
  if (!isTop && !GROUPS.test(parent.localName)) return undefined;
  if (isTop && (previous ? name : elements[0]?.localName) === "configSections")
    return "<configSections> is no longer the first element, so .NET refuses the file. Choose another position.";
  if (name !== "location" && elements.some((other) => other.name === model.name))
    return `<${parent.name}> now has two <${model.name}>, so .NET refuses the file. Add to the one that is there.`;
  return undefined;
}
