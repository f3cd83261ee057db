export const SYSTEM_SID = "S-1-5-18";
export const PROFILE_LIST = "HKLM\\Software\\Microsoft\\Windows NT\\CurrentVersion\\ProfileList";
