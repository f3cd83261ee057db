import { InputError, type FileInfo, type Session } from "../../runtime/index.js";

/** A path as Windows spells it. `place` names the option, for the error of a bad one. */
export function fullPath(session: Session, path: string, place: string): string {
  try {
    return session.files.resolve(path);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** `remedy` is a sentence with no full stop. */
export async function existingFile(
  session: Session,
  path: string,
  remedy = "Check the path, and that it is installed by then",
): Promise<FileInfo> {
  const info = await session.files.stat(path);
  if (info) return info;
  const hint = session.native.fake
    ? " If your package installs it, give it to the fake machine with --file or `files`."
    : "";
  throw new InputError(`${session.files.resolve(path)} does not exist. ${remedy}.${hint}`);
}

/** Whether `path` is `folder` or lies below it, in any letter case. */
export const isWithin = (path: string, folder: string): boolean =>
  `${path}\\`.toUpperCase().startsWith(folder.replace(/\\?$/, "\\").toUpperCase());
