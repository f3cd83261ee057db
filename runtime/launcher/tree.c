/* A tree that was moved aside may still be writable by a user, who could swap a folder in it for a
 * link at any moment. So each entry is opened relative to its parent's handle, never by path. */
#include "launcher.h"

#include <stdlib.h>
#include <winternl.h>

#define DEPTH_LIMIT 512
#define LISTING_SIZE 16384
#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)
#define ENTRY_RIGHTS (DELETE | SYNCHRONIZE | FILE_READ_ATTRIBUTES)

static HANDLE open_entry(HANDLE parent, const FILE_ID_BOTH_DIR_INFO *entry, ACCESS_MASK rights) {
  USHORT size = (USHORT)entry->FileNameLength;
  UNICODE_STRING name = {size, size, (wchar_t *)entry->FileName};
  OBJECT_ATTRIBUTES object = {.Length = sizeof object, .RootDirectory = parent, .ObjectName = &name};
  IO_STATUS_BLOCK status;
  HANDLE handle;
  ULONG options = FILE_OPEN_REPARSE_POINT | FILE_OPEN_FOR_BACKUP_INTENT | FILE_SYNCHRONOUS_IO_NONALERT;
  return NtOpenFile(&handle, rights, &object, &status, SHARE_ALL, options) >= 0 ? handle : NULL;
}

static bool mark_deleted(HANDLE handle) {
  /* FileDispositionInfoEx, from Windows 10 1809: delete, at once, even if read-only. */
  const FILE_INFO_BY_HANDLE_CLASS disposition_ex = 21;
  DWORD flags = 0x1 | 0x2 | 0x10;
  FILE_DISPOSITION_INFO disposition = {TRUE};
  return SetFileInformationByHandle(handle, disposition_ex, &flags, sizeof flags) ||
         SetFileInformationByHandle(handle, FileDispositionInfo, &disposition, sizeof disposition);
}

/* The boot-time delete goes by path, so the file first moves to where no user can redirect it. */
static bool bury(HANDLE file, const wchar_t *graveyard) {
  union {
    FILE_RENAME_INFO info;
    BYTE room[sizeof(FILE_RENAME_INFO) + PATH_SIZE * sizeof(wchar_t)];
  } rename = {0};
  wchar_t name[33], path[PATH_SIZE];
  if (!graveyard || !random_name(name) ||
      !FORMAT(path, L"%ls\\" NAME_PREFIX L"%ls.old", graveyard, name))
    return false;
  rename.info.FileNameLength = (DWORD)(wcslen(path) * sizeof *path);
  /* Windows reads the name up to its NUL, whatever the length says. */
  memcpy(rename.room + offsetof(FILE_RENAME_INFO, FileName), path,
         rename.info.FileNameLength + sizeof *path);
  return SetFileInformationByHandle(file, FileRenameInfo, &rename, sizeof rename) &&
         MoveFileExW(path, NULL, MOVEFILE_DELAY_UNTIL_REBOOT);
}

/* Wine lists a Unix symlink as a reparse point, yet opens, and would delete, its target. */
static bool is_wine_symlink(const FILE_ID_BOTH_DIR_INFO *listed, DWORD opened) {
  return listed->FileAttributes & ~opened & FILE_ATTRIBUTE_REPARSE_POINT;
}

static void empty_folder(HANDLE folder, const wchar_t *graveyard, int depth);

static void remove_entry(HANDLE parent, const FILE_ID_BOTH_DIR_INFO *entry, const wchar_t *graveyard,
                         int depth) {
  ACCESS_MASK rights = ENTRY_RIGHTS;
  if (entry->FileAttributes & FILE_ATTRIBUTE_DIRECTORY) rights |= FILE_LIST_DIRECTORY;
  HANDLE handle = open_entry(parent, entry, rights);
  FILE_ATTRIBUTE_TAG_INFO info;
  if (handle && GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &info, sizeof info) &&
      !is_wine_symlink(entry, info.FileAttributes)) {
    bool is_link =
        info.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT && IsReparseTagNameSurrogate(info.ReparseTag);
    bool is_folder = info.FileAttributes & FILE_ATTRIBUTE_DIRECTORY && !is_link;
    if (is_folder && depth < DEPTH_LIMIT) empty_folder(handle, graveyard, depth + 1);
    bool deleted = mark_deleted(handle);
    if (!deleted && info.FileAttributes & FILE_ATTRIBUTE_READONLY) {
      HANDLE writable = open_entry(parent, entry, ENTRY_RIGHTS | FILE_WRITE_ATTRIBUTES);
      FILE_BASIC_INFO normal = {.FileAttributes = FILE_ATTRIBUTE_NORMAL};
      deleted = writable && SetFileInformationByHandle(writable, FileBasicInfo, &normal, sizeof normal) &&
                mark_deleted(writable);
      close_handle(writable);
    }
    if (!deleted && !is_folder) bury(handle, graveyard);
  }
  close_handle(handle);
}

static bool is_dots(const FILE_ID_BOTH_DIR_INFO *entry) {
  size_t length = entry->FileNameLength / sizeof(wchar_t);
  return length <= 2 && wmemcmp(entry->FileName, L"..", length) == 0;
}

static void empty_folder(HANDLE folder, const wchar_t *graveyard, int depth) {
  BYTE *listing = malloc(LISTING_SIZE);
  while (listing && GetFileInformationByHandleEx(folder, FileIdBothDirectoryInfo, listing, LISTING_SIZE)) {
    for (BYTE *at = listing;;) {
      const FILE_ID_BOTH_DIR_INFO *entry = (const void *)at;
      if (!is_dots(entry)) remove_entry(folder, entry, graveyard, depth);
      if (entry->NextEntryOffset == 0) break;
      at += entry->NextEntryOffset;
    }
  }
  free(listing);
}

bool remove_tree(const wchar_t *path, const wchar_t *graveyard) {
  DWORD attributes = GetFileAttributesW(path);
  if (attributes == INVALID_FILE_ATTRIBUTES)
    return GetLastError() == ERROR_FILE_NOT_FOUND || GetLastError() == ERROR_PATH_NOT_FOUND;
  HANDLE folder = CreateFileW(path, ENTRY_RIGHTS | FILE_LIST_DIRECTORY, SHARE_ALL, NULL, OPEN_EXISTING,
                              FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT, NULL);
  if (folder == INVALID_HANDLE_VALUE) return false;
  if (!(attributes & FILE_ATTRIBUTE_REPARSE_POINT)) empty_folder(folder, graveyard, 0);
  bool deleted = mark_deleted(folder);
  close_handle(folder);
  return deleted;
}
