import { statSync } from "node:fs";
import { win32 } from "node:path";
import { InputError } from "../../../define/errors.js";
import { BATCH_FILE, refuseBatchFile, refuseCommandLine } from "../../program-name.js";

const ENDINGS = [".exe", ".com"];
const BATCH_ENDINGS = [".bat", ".cmd"];
const FULL_PATH = /^([a-z]:[\\/]|[\\/]{2})/i;

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function placesFor(program: string, cwd: string | undefined): string[] {
  if (FULL_PATH.test(program)) return [win32.normalize(program)];
  if (!/[\\/:]/.test(program)) {
    const folders = (process.env.PATH ?? "").split(";").filter((folder) => FULL_PATH.test(folder));
    return folders.map((folder) => win32.join(folder, program));
  }
  if (cwd !== undefined && FULL_PATH.test(cwd)) return [win32.resolve(cwd, program)];
  refuseCommandLine(program);
  throw new InputError(`Cannot run ${program}: the path is not full. Give its full path.`);
}

/** The full path. Windows would also search the working folder, where a user may have written. */
export function findProgram(program: string, cwd: string | undefined): string {
  const places = placesFor(program, cwd);
  const search = (endings: string[]) =>
    places.flatMap((place) => endings.map((ending) => place + ending)).find(isFile);
  const found = BATCH_FILE.test(program)
    ? program
    : (search(win32.extname(program) ? ["", ...ENDINGS] : ENDINGS) ?? search(BATCH_ENDINGS));
  if (found === undefined) {
    refuseCommandLine(program);
    throw new InputError(
      FULL_PATH.test(program)
        ? `Cannot run ${program}: it does not exist. Check the path, and that it is installed by then.`
        : `Cannot run ${program}: it was not found in ${places.map(win32.dirname).join(", ")}. ` +
            "Give its full path.",
    );
  }
  refuseBatchFile(found);
  return found;
}
