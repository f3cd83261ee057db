import { existsSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { copyExample, runLifeCycle } from "../support/example.js";
import { expand, localPath, readText, underWine, writeText } from "../support/index.js";

const THEIRS =
  '<Task xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">' +
  "<RegistrationInfo><Description>Theirs</Description></RegistrationInfo></Task>";

test("the scheduled-task example registers its installed script, and leaves no task or folder", () => {
  const folder = expand("%SystemRoot%\\system32\\Tasks\\Acme");
  const example = copyExample("scheduled-task");
  let installed;
  // Only Wine takes a file in that folder for a task.
  if (underWine) writeText(`${folder}\\Reminder`, THEIRS);

  runLifeCycle([example.build("1.0.0"), example.build("2.0.0")], {
    properties: { MINUTES: "10" },
    installed() {
      const xml = readFileSync(localPath(`${folder}\\Reminder`), underWine ? "utf8" : "utf16le");
      expect(xml).toContain('<Command>"C:\\Program Files\\Acme Reminder\\remind.cmd"</Command>');
      expect(xml).toContain("<Interval>PT10M</Interval>");
      expect(xml).toContain("<GroupId>S-1-5-32-545</GroupId>");
      const end = Date.parse(/<EndBoundary>(.*)</.exec(xml)![1]!);
      expect((end - Date.now()) / 86_400_000).toBeCloseTo(30, 1);
      expect(xml).toBe((installed ??= xml));
    },
    gone(after, { log }) {
      if (after === "rollback") expect(log).toContain("ScheduleReminder: ended: Success");
      expect(log.match(/ScheduleReminder: (?:warning|error).*|could not restore.*/g)).toBeNull();
      if (after === "rollback" && underWine) {
        expect(readText(`${folder}\\Reminder`)).toBe(THEIRS);
        rmSync(localPath(folder), { recursive: true });
      }
      expect(existsSync(localPath(folder))).toBe(false);
    },
  });
});
