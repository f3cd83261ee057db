import type { Session, View } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";

const STATE_KEY = "registerCom.regasm";

type Run = { program: string; file: string };

export async function runRegasm(
  session: Session,
  file: string,
  view: View,
  runtimeVersion: string,
): Promise<void> {
  const folder = `${process.env.SystemRoot ?? "C:\\Windows"}\\Microsoft.NET`;
  const framework = view === 64 ? "Framework64" : "Framework";
  const version = runtimeVersion.startsWith("v4.") ? "v4.0.30319" : "v2.0.50727";
  const program = `${folder}\\${framework}\\${version}\\RegAsm.exe`;
  const others = (session.state.get<Run[]>(STATE_KEY) ?? []).filter(
    (run) => run.program !== program || run.file !== file,
  );
  session.state.set(STATE_KEY, [...others, { program, file }]);
  await session.exec(program, [file, "/codebase", "/nologo"]);
}

/**
 * Runs `regasm /unregister` on each assembly that this action registered with `regasm: true`, which
 * calls its ComUnregisterFunction. A failure is a warning.
 *
 * @example
 * customAction({ rollback: undoRegasm, uninstall: undoRegasm }, (session) =>
 *   registerCom(session, { file: "C:\\Acme\\Acme.dll", regasm: true }),
 * );
 */
export async function undoRegasm(session: Session): Promise<void> {
  checkSession("undoRegasm", session);
  for (const { program, file } of (session.state.get<Run[]>(STATE_KEY) ?? []).toReversed()) {
    await session
      .exec(program, [file, "/unregister", "/nologo"])
      .catch((error: Error) => session.warn(`${file} is not unregistered: ${error.message}`));
  }
}
