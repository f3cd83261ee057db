import { join } from "node:path";
import { customAction, input, z } from "msi-actions";
import { editJson } from "msi-actions/actions";

export const action = customAction(
  {
    data: {
      dir: "[__DIRECTORY__]",
      port: input("[PORT]", z.coerce.number().int().min(1).max(65535).default(8080)),
    },
  },
  async (session) => {
    const { dir, port } = session.data;
    session.log(`Setting the port to ${port}`);
    // Undone on rollback and on uninstall, with no further code.
    await editJson(session, join(dir, "settings.json"), (doc) => doc.set(["port"], port), {
      create: true,
    });
  },
);
