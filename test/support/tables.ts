import { tempFolder, tool } from "./scratch.js";

/** Every table's rows as msiinfo exports them, sorted. */
export function tablesOf(path: string): Record<string, string[]> {
  // msiinfo writes each Binary row's stream into the working folder.
  const folder = tempFolder();
  const names = tool("msiinfo", ["tables", path]).trim().split(/\r?\n/);
  const rowsOf = (name: string) =>
    tool("msiinfo", ["export", path, name], folder).split("\r\n").slice(3, -1).sort();
  return Object.fromEntries(names.map((name) => [name, rowsOf(name)]));
}

/** The rows that are gone or changed, apart from the package code and the list of secure properties. */
export function lostRows(before: string, after: string): string[] {
  const now = tablesOf(after);
  return Object.entries(tablesOf(before))
    .flatMap(([name, rows]) =>
      rows.filter((row) => !now[name]?.includes(row)).map((row) => `${name}\t${row}`),
    )
    .filter((row) => !/^(?:_SummaryInformation\t9|Property\tSecureCustomProperties)\t/.test(row));
}
