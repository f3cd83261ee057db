export type { EditOptions } from "./config/edit-file.js";
