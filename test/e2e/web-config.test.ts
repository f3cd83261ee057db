import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { copyExample, runLifeCycle } from "../support/example.js";
import { localPath, readText, snapshotFiles, writeText } from "../support/index.js";

const SITE = `C:\\Site-${randomUUID().slice(0, 8)}`;
const at = (name) => `${SITE}\\${name}`;
const SETTINGS = '{\r\n  // Kept.\r\n  "Audit": { "Port": 1 }\r\n}\r\n';
const THEIRS = "\t\t<add key='Theirs' value='2'/>\r\n";
const config = (settings = "", sections = "") =>
  "<configuration>\r\n\t<appSettings>\r\n\t\t<add key='Title' value='Shop'/>\r\n" +
  `${settings}\t</appSettings>\r\n${sections}</configuration>\r\n`;
const OURS = "\t\t<add key='AuditPort' value='9000'/>\r\n";
const MODULES =
  "\t<system.webServer>\r\n\t\t<modules>\r\n" +
  "\t\t\t<add name='AcmeAudit' type='Acme.Audit.Module, Acme.Audit' preCondition='managedHandler'/>\r\n" +
  "\t\t</modules>\r\n\t</system.webServer>\r\n";

test("the web-config example edits a site, and takes out only its own edits", () => {
  onTestFinished(() => rmSync(localPath(SITE), { recursive: true, force: true }));
  writeText(at("web.config"), config());
  writeText(at("appsettings.json"), SETTINGS);
  const example = copyExample("web-config");

  runLifeCycle([example.build("1.0.0"), example.build("2.0.0")], {
    properties: { SITEDIR: SITE, PORT: "9000" },
    installed(after) {
      expect(readText(at("web.config"))).toBe(
        config(after === "install" ? OURS : OURS + THEIRS, MODULES),
      );
      expect(readText(at("appsettings.json"))).toBe(SETTINGS.replace("1", "9000"));
      expect(readText(at("audit.ini"))).toMatch(/\[Audit\]\s+Port ?= ?9000/);
      writeText(at("web.config"), config(OURS + THEIRS, MODULES));
    },
    gone(after, { log }) {
      if (after === "rollback") expect(log).toContain("ConfigureSite");
      expect(snapshotFiles(SITE)).toEqual({
        "web.config": config(after === "rollback" ? "" : THEIRS),
        "appsettings.json": SETTINGS,
      });
    },
  });
});
