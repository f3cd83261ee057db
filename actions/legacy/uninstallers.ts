/** Telling NSIS's and Inno Setup's uninstallers from others, and running them to their end. */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, win32 } from "node:path";
import { InputError, type Session } from "../../runtime/index.js";

export interface Uninstall {
  program: string;
  args: readonly string[];
  accept?: readonly number[];
}

const INNO_SILENT = ["/VERYSILENT", "/SUPPRESSMSGBOXES", "/NORESTART"];
const INNO_WAIT_MS = 30_000;
const POLL_MS = 100;
/** In the header of the data that follows an NSIS program's code. */
const NSIS_MARK = "NullsoftInst";
const NSIS_LIMIT = 64 * 1024 * 1024;

export const isInno = (key: string, program: string): boolean =>
  /_is1$/i.test(key) || /\\unins\d{3}\.exe$/i.test(program);

/** On the fake machine, a test's file that is no program at all will do. */
export async function isNsis({ files, native }: Session, program: string): Promise<boolean> {
  if (((await files.stat(program))?.size ?? 0) > NSIS_LIMIT) return false;
  const bytes = await files.read(program);
  return bytes.includes(NSIS_MARK) || (!!native.fake && bytes.toString("latin1", 0, 2) !== "MZ");
}

/** It exits while its copy has yet to delete it and its folder. */
export async function runInno(
  session: Session,
  { program, args, accept }: Uninstall,
): Promise<void> {
  await session.exec(program, [...args, ...INNO_SILENT], { accept });
  if (session.native.fake) return;
  const isThere = () => session.files.exists(program).catch(() => true);
  for (const end = Date.now() + INNO_WAIT_MS; Date.now() < end && (await isThere());) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    session.signal.throwIfAborted();
  }
}

/**
 * Left to itself it starts a copy and exits, so we start the copy, and can wait for it. Run in its own
 * folder, it could not delete itself, and one that ends that folder's programs would end itself.
 */
export async function runNsis(
  session: Session,
  { program, args, accept }: Uninstall,
): Promise<void> {
  const folder = win32.dirname(program);
  // It takes the rest of its command line as the folder, and no quotes.
  const words = `_?=${folder}`.split(" ");
  if (words.includes("")) {
    throw new InputError(
      `Cannot run ${program}: its folder has two spaces in a row, which cannot be passed to it. Uninstall it by hand.`,
    );
  }
  const run = (file: string) => session.exec(file, [...args, "/S", ...words], { accept });
  if (session.native.fake) return void (await run(program));
  // An elevated host has a temporary folder of its own, where no user can write.
  const temporary = await mkdtemp(join(tmpdir(), "msi-actions-nsis-"));
  try {
    // NSIS's own name for the copy. A script that ends its product's programs by name spares it.
    const copy = join(temporary, "Un_A.exe");
    await writeFile(copy, await session.files.read(program));
    await run(copy);
  } finally {
    await rm(temporary, { recursive: true, force: true }).catch(() => undefined);
  }
}
