/** Checks what an author passes in, and makes new elements of it. */
import { InputError } from "../../runtime/define/errors.js";
import { parseDocument } from "./parse.js";
import { ELEMENT, TEXT, XmlNode } from "./tree.js";

const NAME = /^(?:[\p{L}_][\p{L}\p{M}\p{Nd}_.-]*:)?[\p{L}_][\p{L}\p{M}\p{Nd}_.-]*$/u;

/** Written as text, and escaped. */
export type XmlValue = string | number | boolean;

/**
 * A new element, whose values need no escaping.
 *
 * @example
 * doc.addElement("//servers", { name: "server", attributes: { port: 80 }, text: session.data.host });
 */
export interface XmlElement {
  name: string;
  attributes?: Record<string, XmlValue>;
  text?: XmlValue;
  children?: XmlElement[];
}

export function textOf(value: XmlValue, place: string, file: string): string {
  if (["string", "number", "boolean"].includes(typeof value)) return String(value);
  const kind = value === null ? "null" : typeof value;
  throw new InputError(
    `${file}: the value for ${place} is ${kind}. Pass a string, a number or a boolean.`,
  );
}

export function checkName(name: string, file: string): string {
  if (typeof name === "string" && NAME.test(name)) return name;
  throw new InputError(
    `${file}: ${JSON.stringify(name)} is not an XML name. Use letters, digits, _, - and dots.`,
  );
}

/** `rename` gives a name the prefix that the file uses. */
export function modelOf(
  element: XmlElement | string,
  file: string,
  rename: (name: string, isElement: boolean) => string = (name) => name,
): XmlNode {
  if (typeof element === "string") {
    const model = parseDocument(element, `${file}: the new element`, false).firstChild!;
    model.parentNode = null;
    return model;
  }
  const { name, attributes = {}, text = "", children = [], ...others } = element;
  const lost = Object.entries(others).find(([, value]) => typeof value === "object")?.[0];
  if (lost) {
    throw new InputError(
      `${file}: the new <${String(name)}> has a field ${lost}. Give name, attributes, text and children.`,
    );
  }
  const model = new XmlNode(ELEMENT, rename(checkName(name, file), true));
  const entries = Object.entries(attributes).map(([key, value]) => [
    rename(checkName(key, file), false),
    textOf(value, key, file),
  ]);
  model.setAttributes(Object.fromEntries(entries) as Record<string, string>);
  if (text !== "") {
    const content = new XmlNode(TEXT, "#text", textOf(text, name, file));
    content.head = content.value;
    model.insertAfter(null, content);
  }
  for (const child of children) model.insertAfter(model.lastChild, modelOf(child, file, rename));
  return model;
}
