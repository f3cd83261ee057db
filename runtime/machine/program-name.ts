/** What is wrong with a program's name on any machine, so that the fake one refuses it too. */
import { InputError } from "../define/errors.js";

/** Windows drops dots and spaces from the end of a name. */
export const BATCH_FILE = /\.(bat|cmd)[. ]*$/i;
/** A program with more words after it, or in quotes. */
const COMMAND_LINE = /^[^\\/]*\.exe\s+\S|\.exe\s+[-/]|"/i;

export function refuseBatchFile(program: string): void {
  if (!BATCH_FILE.test(program)) return;
  // Without "call", cmd.exe strips the outer quotes of a command that starts with one.
  throw new InputError(
    `Cannot run ${program}: a batch file needs a shell, which would read its arguments as ` +
      'commands. If you trust them all, run "cmd.exe" with ["/d", "/c", "call", file, ...arguments].',
  );
}

export function refuseCommandLine(program: string): void {
  if (!COMMAND_LINE.test(program)) return;
  throw new InputError(
    `Cannot run ${program}: that is a command line. Give the program alone, with no quotes, ` +
      'and then an array of its arguments: exec("sc.exe", ["query", "Acme"]).',
  );
}
