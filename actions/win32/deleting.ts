/** For what nothing may put back. What `session.files` removes returns at a rollback or an uninstall. */
export const DELETE_CALLS = {
  library: "kernel32.dll",
  functions: { DeleteFileW: "int(str16)" },
} as const;
