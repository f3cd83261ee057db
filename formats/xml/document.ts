import {
  APP_SETTINGS,
  CONNECTION_STRINGS,
  DotnetLists,
  MODULES,
  type Surroundings,
} from "./dotnet.js";
import { faultOfAdding } from "./dotnet-faults.js";
import type { Edits } from "./edits.js";
import { isSame } from "./locate.js";
import { checkName, modelOf, textOf, type XmlElement, type XmlValue } from "./model.js";
import { whyClosed } from "./sections.js";
import { quote, select } from "./select.js";
import { ELEMENT, walk, type XmlNode } from "./tree.js";

/** Each edit is recorded against all its siblings, so their number must be bounded. */
const MATCH_LIMIT = 1000;
/** A last step such as `add[1]`. */
const BY_POSITION = /(?:^|\/)[\w.:*-]+\[\s*(?:\d+|last\(\))\s*\]\s*$/;

export interface XmlMatchOptions {
  /** Edits every match. Without it, a second match is an error. */
  all?: boolean;
}

/**
 * The file that `editXml` has open. Each `path` is XPath 1.0, and sees the edits made so far.
 *
 * @example
 * if (doc.exists("//cache")) doc.setAttribute("//cache", "size", 50);
 */
export class XmlDocument {
  readonly #document: XmlNode;
  readonly #edits: Edits;
  readonly #file: string;
  readonly #lists: DotnetLists;
  readonly #warn: Surroundings["warn"];
  readonly #prefixes = new Map<string, string>();

  constructor(document: XmlNode, edits: Edits, surroundings: Surroundings) {
    this.#lists = new DotnetLists(document, edits, surroundings);
    this.#warn = surroundings.warn;
    this.#document = document;
    this.#edits = edits;
    this.#file = edits.markup.file.path;
  }

  /** Lets paths and names use a prefix for a namespace, whichever one the file uses. */
  bindPrefix(prefix: string, namespace: string): void {
    this.#prefixes.set(prefix, namespace);
  }

  /** Any text as an XPath string: `` `//add[@key=${doc.quote(key)}]` ``. */
  quote(text: string): string {
    return quote(text);
  }

  count(path: string): number {
    return select(this.#document, path, this.#prefixes, this.#file).length;
  }

  exists(path: string): boolean {
    return this.count(path) > 0;
  }

  /** `undefined` if the element has no such attribute. */
  getAttribute(path: string, name: string): string | undefined {
    const element = this.#one(path);
    return element.attribute(this.#rename(element, name, false));
  }

  setAttribute(path: string, name: string, value: XmlValue, options?: XmlMatchOptions): void {
    const text = textOf(value, checkName(name, this.#file), this.#file);
    for (const element of this.#some(path, options)) {
      const written = this.#rename(element, name, false);
      this.#checkPrefix(written, element);
      this.#edits.attribute(element, written, text);
    }
  }

  /** The element must exist; the attribute need not. */
  removeAttribute(path: string, name: string, options?: XmlMatchOptions): void {
    for (const element of this.#some(path, options)) {
      this.#edits.attribute(element, this.#rename(element, name, false), undefined);
    }
  }

  getText(path: string): string {
    return this.#one(path).text;
  }

  /** For an element with no elements in it. */
  setText(path: string, value: XmlValue, options?: XmlMatchOptions): void {
    const text = textOf(value, path, this.#file);
    for (const element of this.#some(path, options)) this.#edits.text(element, text);
  }

  removeText(path: string, options?: XmlMatchOptions): void {
    this.setText(path, "", options);
  }

  /** Adds an element in the match, or beside it, unless one just like it is there already. */
  addElement(
    path: string,
    element: XmlElement | string,
    { position = "last" }: { position?: "first" | "last" | "before" | "after" } = {},
  ): void {
    const match = this.#one(path);
    const parent =
      position === "before" || position === "after" ? this.#edits.parentOf(match) : match;
    const model = this.#model(parent, element);
    const places = {
      first: null,
      last: match.elements.at(-1) ?? null,
      before: match.previousElement,
      after: match,
    };
    if (!Object.hasOwn(places, position)) {
      this.#edits.refuse(`${position} is no position. Use first, last, before or after.`);
    }
    if (parent.elements.some((child) => isSame(child, model)))
      return this.#edits.noteFoundIn(parent, model);
    const fault = faultOfAdding(this.#file, parent, places[position], model);
    this.#edits.add(parent, places[position], model);
    if (fault) this.#warn(fault);
  }

  /** Gives the child that has the same name and `key` attribute these values, or adds it. */
  ensureElement(parentPath: string, element: XmlElement | string, key: string): void {
    const parent = this.#one(parentPath);
    const model = this.#model(parent, element);
    const keyName = this.#rename(parent, key, false);
    const id = model.attribute(keyName);
    if (id === undefined)
      this.#edits.refuse(`the new <${model.name}> lacks its key, ${key}. Add it.`);
    const [match, second] = parent.elements.filter(
      (child) => child.name === model.name && child.attribute(keyName) === id,
    );
    if (second) {
      const path = `${parentPath}/${model.name}[@${key}=${quote(id!)}]`;
      this.#edits.refuse(
        `${path} matches several elements, where one was meant. Remove the others.`,
      );
    }
    if (!match) return void this.#edits.append(parent, model);
    if (model.elements.length > 0) return this.#edits.replace(match, model);
    for (const { name, value } of model.attributes) this.#edits.attribute(match, name, value);
    if (model.text.trim() !== "") this.#edits.text(match, model.text);
  }

  replaceElement(path: string, element: XmlElement | string): void {
    const match = this.#one(path);
    this.#edits.replace(match, this.#model(this.#edits.parentOf(match), element));
  }

  /** Gives the number removed. No match is no error, since an upgrade runs the edit again. */
  removeElement(path: string, options?: XmlMatchOptions): number {
    const matches = this.#any(path, options);
    const hidden = matches.length === 0 && this.#whyHidden(path);
    if (hidden) this.#warn(`${path} matches no element. ${hidden}`);
    if (matches.length > 0 && BY_POSITION.test(path)) {
      this.#warn(
        `${path} removes whichever element stands there, so an upgrade would remove another. Choose it by an attribute.`,
      );
    }
    // Last first, so that a match inside another is still in the file when its turn comes.
    for (const element of matches.reverse()) this.#edits.remove(element);
    return matches.length;
  }

  getAppSetting(key: string): string | undefined {
    return this.#lists.get(APP_SETTINGS, key)?.attribute("value");
  }

  setAppSetting(key: string, value: XmlValue): void {
    this.#lists.set(APP_SETTINGS, key, { value });
  }

  removeAppSetting(key: string): void {
    this.#lists.remove(APP_SETTINGS, key);
  }

  getConnectionString(name: string): string | undefined {
    return this.#lists.get(CONNECTION_STRINGS, name)?.attribute("connectionString");
  }

  setConnectionString(name: string, connectionString: string, providerName?: string): void {
    const values = { connectionString, ...(providerName && { providerName }) };
    this.#lists.set(CONNECTION_STRINGS, name, values);
  }

  removeConnectionString(name: string): void {
    this.#lists.remove(CONNECTION_STRINGS, name);
  }

  /** A managed module in `system.webServer/modules`. */
  setIisModule(name: string, type: string, preCondition?: string): void {
    this.#lists.set(MODULES, name, {
      type,
      ...(preCondition && { preCondition }),
    });
  }

  removeIisModule(name: string): void {
    this.#lists.remove(MODULES, name);
  }

  /** Why a path may match nothing: it names a section that is encrypted or kept elsewhere. */
  #whyHidden(path: string): string | undefined {
    const names = new Set(path.match(/[\w.-]+/g));
    for (const node of walk(this.#document)) {
      const why = node.nodeType === ELEMENT && names.has(node.localName) && whyClosed(node);
      if (why) return why;
    }
    return undefined;
  }

  #any(path: string, { all = false }: XmlMatchOptions = {}): XmlNode[] {
    const matches = select(this.#document, path, this.#prefixes, this.#file);
    if (matches.some((match) => match.nodeType !== ELEMENT)) {
      this.#edits.refuse(`${path} matches something other than an element. End it at the element.`);
    }
    if (matches.length > (all ? MATCH_LIMIT : 1)) {
      const reason = all ? `over the limit of ${MATCH_LIMIT}` : "where one was meant";
      this.#edits.refuse(`${path} matches ${matches.length} elements, ${reason}. Narrow the path.`);
    }
    return matches;
  }

  #some(path: string, options?: XmlMatchOptions): XmlNode[] {
    const matches = this.#any(path, options);
    if (matches.length === 0) {
      const remedy = this.#whyHidden(path) ?? "Check the path, or ask doc.exists() first.";
      this.#edits.refuse(`${path} matches no element. ${remedy}`);
    }
    return matches;
  }

  #one(path: string): XmlNode {
    return this.#some(path)[0]!;
  }

  /** A name with a bound prefix, as the file would write it inside `scope`. */
  #rename(scope: XmlNode, name: string, isElement: boolean): string {
    const [prefix, local] = name.split(":");
    const namespace = local && this.#prefixes.get(prefix!);
    if (!namespace) return name;
    if (isElement && scope.namespaceOf("") === namespace) return local;
    for (let node: XmlNode | null = scope; node; node = node.parentNode) {
      const own = node.attributes.find(
        (a) => a.prefix === "xmlns" && scope.namespaceOf(a.localName) === namespace,
      );
      if (own) return `${own.localName}:${local}`;
    }
    return name;
  }

  #checkPrefix(name: string, ...scopes: XmlNode[]): void {
    const [prefix, local] = name.split(":") as [string, string?];
    if (local && prefix !== "xmlns" && !scopes.some((scope) => scope.namespaceOf(prefix))) {
      this.#edits.refuse(
        `the prefix of ${name} is not declared there. Set xmlns:${prefix} as well.`,
      );
    }
  }

  #model(parent: XmlNode, element: XmlElement | string): XmlNode {
    const model = modelOf(element, this.#file, (name, isElement) =>
      this.#rename(parent, name, isElement),
    );
    for (const node of walk(model)) {
      if (node.nodeType !== ELEMENT) continue;
      for (const { name } of [node, ...node.attributes]) this.#checkPrefix(name, node, parent);
    }
    return model;
  }
}
