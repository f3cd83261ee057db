import type { Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";

/**
 * Shows a document, or an http or https URL, in the user's own program for it, and tells whether
 * that started. The action needs `as: "user"`. A silent install opens nothing, and a failure to
 * open is a warning.
 *
 * @example
 * await openDocument(session, "https://example.com/welcome");
 */
export async function openDocument(session: Session, pathOrUrl: string): Promise<boolean> {
  checkSession("openDocument", session);
  return session.shell.open(pathOrUrl);
}
