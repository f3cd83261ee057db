/** Tells which setting a line is about, so that two products' edits of one setting meet. */

const ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)\s*[=:]/;
const HOST = /^\s*(\d+(?:\.\d+){3}|[\da-f]*:[\da-f]*:[\da-f:.%]*)\s+([^\s#]+)/i;

/** Without the spaces that mean nothing. In a value they may mean something. */
export const normal = (line: string): string =>
  /[="']/.test(line) ? line.trim() : line.trim().replace(/\s+/g, " ");

/** The key of `key=value`, or the name in a line of a hosts file. */
export function nameOf(line: string): string | undefined {
  const [, address, host] = HOST.exec(line) ?? [];
  if (host) return `${host.toLowerCase()} ${address!.includes(":") ? "IPv6" : "IPv4"}`;
  return ASSIGNMENT.exec(line)?.[1];
}

/** The same, with the further names that a line of a hosts file can have. */
export function namesOf(line: string): string[] {
  const address = HOST.exec(line)?.[1];
  const [, ...hosts] = address ? wordsOf(line.split("#", 1)[0]!) : [];
  const lines = address ? hosts.map((host) => `${address} ${host}`) : [line];
  return lines.flatMap((each) => nameOf(each) ?? []);
}

const wordsOf = (line: string): string[] => normal(line).split(/\s+/);

/** The place of this very line. It lies in the place of its setting. */
export function placeOfLine(line: string): string[] {
  const name = nameOf(line);
  return [...(name === undefined ? wordsOf(line) : [name, normal(line)]), ""];
}

/** The place of a setting that gets this line in place of `old`: its name, or the words they share. */
export function placeOfSetting(line: string, old = ""): string[] {
  const name = nameOf(line);
  if (name !== undefined) return [name];
  const [words, others] = [wordsOf(line), wordsOf(old.replace(/^[\s#;]+/, ""))];
  const shared = words.findIndex((word, index) => word !== others[index]);
  return shared > 0 ? words.slice(0, shared) : placeOfLine(line);
}
