import type { Cases } from "./case.js";
import { fileCases, linkCases, registryCases } from "./machine.js";
import { sessionCases } from "./session.js";
import { programCases, windowsCases } from "./windows.js";

/** What the fake machine and the real one must both pass, by title. */
export const SHARED_LISTS: Record<string, Cases> = {
  files: fileCases,
  links: linkCases,
  registry: registryCases,
  session: sessionCases,
};

/** What the real machine must pass. The fake runs no programs, and keeps no access lists. */
export const WINDOWS_LISTS: Record<string, Cases> = {
  ...SHARED_LISTS,
  "Windows alone": windowsCases,
  programs: programCases,
};
