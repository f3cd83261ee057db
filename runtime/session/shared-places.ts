/** The folders and keys that many programs share. An empty property in a path often leads to one. */

const START_MENU = String.raw`Microsoft(?:\\Windows(?:\\Start Menu(?:\\Programs(?:\\Startup)?)?)?)?`;
const APP_DATA = String.raw`AppData(?:\\LocalLow|\\Local(?:\\Programs|\\Microsoft)?|\\Roaming(?:\\${START_MENU})?)?`;
const FOLDERS = [
  "",
  String.raw`Program Files(?: \(x86\))?(?:\\Common Files)?`,
  String.raw`ProgramData(?:\\${START_MENU})?`,
  String.raw`Windows(?:\\Fonts|\\(?:System32|SysWOW64|Sysnative)(?:\\drivers(?:\\etc)?)?)?`,
  String.raw`Users(?:\\Public|\\Default)?`,
  String.raw`Users\\[^\\]+\\(?:${APP_DATA}|(?:OneDrive[^\\]*\\)?(?:Desktop|Documents|Pictures)|Downloads|Favorites|Music|Videos)`,
];

const CLASSES = String.raw`Classes(?:\\WOW6432Node)?(?:\\CLSID|\\Interface|\\TypeLib|\\AppID|\\Record)?`;
const CURRENT_VERSION = String.raw`CurrentVersion(?:\\App Paths|\\Explorer|\\Installer|\\Policies|\\Run|\\RunOnce|\\Uninstall)?`;
const KEYS = [
  String.raw`[^\\]+`,
  String.raw`Software(?:\\WOW6432Node)?(?:\\Policies(?:\\Microsoft)?|\\${CLASSES}|\\Microsoft(?:\\Windows(?: NT)?(?:\\${CURRENT_VERSION})?)?)?`,
  String.raw`System\\(?:CurrentControlSet|ControlSet\d+)(?:\\Control(?:\\Class|\\Session Manager(?:\\Environment)?)?|\\Services(?:\\EventLog(?:\\Application|\\Security|\\System)?)?)?`,
];

/** Of a path without its drive. */
export const SYSTEM_FOLDER = new RegExp(`^(?:${FOLDERS.join("|")})$`, "i");
export const SYSTEM_KEY = new RegExp(
  String.raw`^(?:HKLM|HKU(?:\\[^\\]+)?)(?:\\(?:${KEYS.join("|")}))?$`,
  "i",
);
