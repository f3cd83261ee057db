/** A folder's value ends in a backslash, and most programs read `\"` as a quote within an argument. */
import type { Database } from "../../../formats/msi/database.js";
import { unwrap } from "../../payload/executable.js";
import { warning, type Finding } from "./finding.js";
import { Code, Origin, type CustomAction, type Package } from "./package.js";
import { Type } from "../../plan/rows.js";
import { STANDARD_FOLDERS } from "./standard-names.js";

const QUOTED = /"[^"]*"/g;
const LAST_REFERENCE = /\[(\$?[\w.]+)\]"$/;
/** These exports take their CustomActionData for a command line. */
const RUNS_DATA = /^(?:Wix|CA)(?:Quiet|Silent)Exec/;

/** Our own reads `\"` as a backslash and a closing quote. */
function isOurExe(database: Database, { code, origin, source }: CustomAction): boolean {
  const exe = code === Code.exe && origin === Origin.binary && database.stream(`Binary.${source}`);
  return !!exe && unwrap(exe) !== undefined;
}

export function* quotedFolders({ actions, directories, database }: Package): Iterable<Finding> {
  for (const action of actions.values()) {
    const feedsCommand =
      action.base === Type.setProperty && RUNS_DATA.test(actions.get(action.source)?.target ?? "");
    if (action.code !== Code.exe && !feedsCommand) continue;
    for (const [quoted] of action.target.matchAll(QUOTED)) {
      const name = LAST_REFERENCE.exec(quoted)?.[1] ?? "";
      if (!name.startsWith("$") && !directories.has(name) && !STANDARD_FOLDERS.has(name)) continue;
      if (isOurExe(database, action)) continue;
      yield warning(
        "quoted-folder",
        action,
        `[${name}] ends in a backslash, which escapes the quote after it.`,
        `Write ${quoted.slice(0, -1)}." instead.`,
      );
    }
  }
}
