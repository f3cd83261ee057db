export type { EditOptions } from "./config/edit-file.js";
export { editIni, type IniDocument, type IniValue } from "./ini/index.js";
export { editJson, type JsonDocument, type JsonPath } from "./json/index.js";
export { importReg, type ImportRegOptions } from "./reg/index.js";
export { removeAppData, type RemoveAppDataOptions } from "./app-data/remove-app-data.js";
export type { ComClass } from "./com/declared.js";
export { undoRegasm } from "./com/regasm.js";
export { registerCom, type RegisterComOptions } from "./com/register-com.js";
