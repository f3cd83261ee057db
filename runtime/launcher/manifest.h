/* Windows takes a 32-bit program with no requestedExecutionLevel for an installer if its name or its
 * version resource has a word such as "setup", and then will not start it unelevated. */
#ifndef MANIFEST_H
#define MANIFEST_H

#ifdef __i386__
#define RT_MANIFEST_ID "24"
#define PROCESS_MANIFEST_ID "1"
#define US_ENGLISH "1033"
#define IS_DIRECTORY "0x80000000"
#define ONE_ENTRY ".long 0, 0, 0\n .short 0, 1\n"

/* A resource tree has three levels of directories: type, name and language. */
__asm__(".section .rsrc, \"dr\"\n"
        ".balign 4\n"
        "1:" ONE_ENTRY ".long " RT_MANIFEST_ID ", 2f - 1b + " IS_DIRECTORY "\n"
        "2:" ONE_ENTRY ".long " PROCESS_MANIFEST_ID ", 3f - 1b + " IS_DIRECTORY "\n"
        "3:" ONE_ENTRY ".long " US_ENGLISH ", 4f - 1b\n"
        "4: .rva 5f\n .long 6f - 5f, 0, 0\n"
        "5: .ascii \"<assembly xmlns='urn:schemas-microsoft-com:asm.v1' manifestVersion='1.0'>"
        "<trustInfo xmlns='urn:schemas-microsoft-com:asm.v3'><security><requestedPrivileges>"
        "<requestedExecutionLevel level='asInvoker' uiAccess='false'/>"
        "</requestedPrivileges></security></trustInfo></assembly>\"\n"
        "6: .balign 4, 0\n"
        ".text\n");
#endif

#endif
