/** Why the program that reads an INI file may not get what an edit meant. */
import type { Entry } from "../../formats/ini/dialect.js";
import { constantsIn, isPerSite, isSyntaxError } from "../../formats/ini/dialects/php.js";
import type { IniText, Line } from "../../formats/ini/text.js";
import { markOf } from "../../formats/text/byte-order-mark.js";
import { decodeFile, type Source } from "../../formats/text/encoding.js";
import type { DialectName } from "./dialects.js";

const NAME_A_DIALECT =
  'Say which program reads the file: pass dialect "windows", "php" or "python".';
const PYTHON = 'If Python reads the file, pass { dialect: "python" }.';
const PHP = 'If PHP reads the file, pass { dialect: "php" }.';

export interface Edited {
  ini: IniText;
  dialect?: DialectName;
  section: string;
  key: string;
}

const indentOf = ({ text }: Line): number => text.search(/\S/);

function signOfDialect(line: Line, next: Line | undefined): string | undefined {
  if (line.isHeader && line.section === "php") return `is the section [PHP]. ${PHP}`;
  if (line.key === undefined) return undefined;
  if (/^\s*[\w.-]+\s*:(?:\s|$)/.test(line.text)) return `has a colon in place of =. ${PYTHON}`;
  const isLoose = next?.key !== undefined && !next.text.includes("=");
  const isDeeper = next?.key !== undefined && indentOf(next) > indentOf(line);
  const spans = "seems to go on in the next line, which is not edited with it.";
  if (/^[^=]*=\s*"[^"]*$/.test(line.text) && next) return `${spans} ${PHP}`;
  if (isDeeper && (isLoose || /[=,\\]\s*$/.test(line.text))) return `${spans} ${PYTHON}`;
  if (isLoose && /=.*\\$/.test(line.text)) return `${spans} Use editLines for such a value.`;
  return undefined;
}

/** For a file with no dialect: the first sign that it has one. */
export function* aboutDialect(ini: IniText): Generator<string> {
  for (const [index, line] of ini.lines.entries()) {
    const sign = signOfDialect(line, ini.lines[index + 1]);
    if (!sign) continue;
    yield `line ${index + 1} ${sign}`;
    return;
  }
}

export function* aboutFile(
  ini: IniText,
  dialect: DialectName,
  { encoding, bytes }: Pick<Source, "encoding"> & { bytes: Buffer },
): Generator<string> {
  const { lines } = ini;
  const at = (line: Line): string => `line ${ini.numberOf(line)}`;
  if (dialect === "windows") {
    const [saved, hasMark] = [decodeFile(bytes, "").encoding, !!markOf(bytes)];
    // The mark of UTF-8 hides a header on the first line.
    const isMisread =
      (hasMark && lines[0]?.isHeader) ||
      (hasMark
        ? /[^\0-~]/.test(ini.toString())
        : saved !== encoding && bytes.some((byte) => byte > 0x7f));
    if (saved === "utf-8" ? isMisread : saved.startsWith("utf") && saved !== "utf-16le")
      yield `Windows misreads an INI file in ${saved}. Save it as UTF-16 LE, or in the ANSI code page.`;
  } else if (dialect === "python") {
    if (markOf(bytes))
      yield "the file has a byte order mark, which Python's configparser refuses unless the program asks for that encoding. Save it without one.";
    const seen = new Set<string>();
    const twin = lines.find(({ section, key, isHeader }) => {
      const isNamed = isHeader ? section !== "DEFAULT" : key !== undefined;
      return isNamed && seen.size === seen.add(JSON.stringify([section, key])).size;
    });
    if (twin)
      yield `${at(twin)} repeats a name, so Python's configparser refuses the file unless strict is off. Remove one of them.`;
    const stray = lines.find(({ section, key }) => section === "" && key !== undefined);
    if (stray)
      yield `${at(stray)} is in no section, so Python's configparser refuses the file. Move it.`;
  } else {
    if (/^utf-(?:16|32)/.test(encoding))
      yield `PHP cannot read ${encoding}. Save the file as UTF-8.`;
    const fault = lines.find((line) => line.key !== undefined && isSyntaxError(ini.entryOf(line)));
    if (fault)
      yield `${at(fault)} is a syntax error to PHP, which reads no further. Put its value in quotes.`;
  }
}

const PHP_LIST = /^(?:zend_)?extension$|\[\]$/;

function belowPerSite(ini: IniText): string {
  const header = ini.lines.find((line) => isPerSite(line.section))!;
  return `stands below ${header.text.trim()} in line ${ini.numberOf(header)}, so PHP uses it only for that folder or host. Move that section to the end of the file.`;
}

/** In its own settings PHP heeds no section, but for those of one path or host. */
function* aboutPhp({ ini, dialect, section, key }: Edited): Generator<string> {
  const own = ini.winner(section, key);
  const name = ini.dialect.foldKey(key);
  const twin = ini
    .section(section)
    .find((line) => line.key !== name && line.key?.toLowerCase() === name.toLowerCase());
  if (twin) yield `is not ${twin.key}, since PHP heeds letter case. Check the spelling.`;
  if (dialect !== "php.ini" && ini.section("PHP").length === 0) return;
  if (isPerSite(section)) return;
  const end = ini.lines.findIndex((line) => isPerSite(line.section));
  const general = end < 0 ? ini.lines : ini.lines.slice(0, end);
  if (own && !general.includes(own)) return yield belowPerSite(ini);
  const last = general.findLast((line) => line.key === name);
  if (last && last !== own && !PHP_LIST.test(name))
    yield `is also set in line ${ini.numberOf(last)}, under [${last.section}]. PHP takes that one, whatever the section. Edit it there.`;
}

function* aboutPhpChange(old: Entry, now: Entry): Generator<string> {
  if (PHP_LIST.test(now.name))
    yield `is a list, and ${now.value} has taken the place of ${old.value}. To have both, use add.`;
  const kept = constantsIn(now);
  const lost = constantsIn(old).find((name) => now.value.includes(name) && !kept.includes(name));
  if (lost && now.quote)
    yield `had the constant ${lost}, which is now plain text. To keep a constant, use editLines.`;
}

const isPhp = (dialect?: DialectName): boolean => dialect === "php" || dialect === "php.ini";

/** After a value was set. `old` is the text of the line that it replaced. */
export function* aboutSet(edited: Edited, value: string, old?: string): Generator<string> {
  const { ini, dialect, section, key } = edited;
  const entry = old === undefined ? undefined : ini.dialect.entryOf(old);
  if (isPhp(dialect)) {
    yield* aboutPhp(edited);
    const line = ini.winner(section, key);
    if (entry && line && line.text !== old) yield* aboutPhpChange(entry, ini.entryOf(line));
  }
  if (dialect === "python" && value.includes("%"))
    yield "holds %, which Python's ConfigParser takes for a reference unless its interpolation is off. If it is on, write %% for each %.";
  if (dialect) return;
  if (ini.find(section, key).length > 1)
    yield `is repeated. The first is set, but PHP and Python read the last. ${NAME_A_DIALECT}`;
  const mayBeList =
    entry && !entry.quote && !/^(?:[\d.]*|true|false|on|off|yes|no)$/i.test(entry.value);
  if (mayBeList && /^\s+;/.test(entry.tail))
    yield `keeps the text after " ;" as a comment, but Windows and Python read it as part of the value. ${NAME_A_DIALECT}`;
}

export function* aboutAdd({ ini, dialect, section, key }: Edited): Generator<string> {
  if (dialect === "php.ini" && !isPerSite(section)) {
    const above = ini.lines.slice(0, ini.lines.indexOf(ini.winner(section, key)!));
    if (above.some((line) => isPerSite(line.section))) yield belowPerSite(ini);
  }
  if (dialect === "windows" && ini.find(section, key).length > 1)
    yield "is repeated, and GetPrivateProfileString reads only the first. To change that one, use set.";
}

export function* aboutRemove(edited: Edited): Generator<string> {
  const { ini, dialect, key } = edited;
  if (isPhp(dialect)) yield* aboutPhp(edited);
  if (dialect === "python" && ini.winner("DEFAULT", key))
    yield "is still inherited from [DEFAULT]. Remove it there too, or set it.";
}
