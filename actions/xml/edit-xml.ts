import { defineEditor, type Editor, type Format } from "../config/edit-file.js";
import { XmlDocument } from "../../formats/xml/document.js";
import { Edits } from "../../formats/xml/edits.js";
import { Markup } from "../../formats/xml/markup.js";
import { parseDocument } from "../../formats/xml/parse.js";
import type { Undo } from "../../formats/xml/undo.js";
import { revertibleXml } from "./revertible.js";
import { surroundingsOf } from "./surroundings.js";

export const xmlFormat: Format<XmlDocument, Undo> = {
  ...revertibleXml,
  open(source, { warn }) {
    const tree = parseDocument(source.text, source.path);
    const edits = new Edits(new Markup(source));
    const surroundings = surroundingsOf(source, tree.firstChild!, warn);
    return {
      document: new XmlDocument(tree, edits, surroundings),
      load: surroundings.load,
      text: () => tree.source,
      undos: () => edits.undos,
      found: () => edits.found,
    };
  },
};

/**
 * Edits an XML file, and leaves every other byte as it is. Rollback and uninstall undo the edit.
 *
 * @example
 * await editXml(session, join(session.data.dir, "web.config"), (doc) => {
 *   doc.setAppSetting("Port", session.data.port);
 *   doc.setAttribute("/configuration/system.web/compilation", "debug", false);
 * });
 */
export const editXml: Editor<XmlDocument> = defineEditor("editXml", xmlFormat);
