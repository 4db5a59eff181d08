/* Finds the Python in which twt_bnb is installed, from where this library lies. It runs no other program. */
#include <Python.h>

#include "find.h"

#define TEXT_OF(number) #number
#define VERSION_OF(major, between, minor) TEXT_OF(major) between TEXT_OF(minor)
#define VERSION(between) VERSION_OF(PY_MAJOR_VERSION, between, PY_MINOR_VERSION)

#ifdef _WIN32
#include <windows.h>
#define PATH_SEPARATOR ";"
#define PROGRAM "python.exe"
#define LIBRARY "python" VERSION("") ".dll"
static const char *const PROGRAMS[] = {"Scripts/" PROGRAM, PROGRAM}, *const LIBRARIES[] = {LIBRARY};

typedef wchar_t WidePath[LONGEST_PATH];

static const wchar_t *wide(const char *path, WidePath room) {
    if (!MultiByteToWideChar(CP_UTF8, 0, path, -1, room, LONGEST_PATH)) room[0] = 0;
    for (wchar_t *at = room; *at; at++) *at = *at == '/' ? '\\' : *at;
    return room;
}

static bool narrow(const wchar_t *text, Path path) {
    return text && WideCharToMultiByte(CP_UTF8, 0, text, -1, path, LONGEST_PATH, NULL, NULL);
}

static bool own_path(Path path) {
    HMODULE module;
    WidePath found;
    DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    return GetModuleHandleExW(flags, (const wchar_t *)PROGRAMS, &module)
           && GetModuleFileNameW(module, found, LONGEST_PATH) && narrow(found, path);
}

static bool variable(const char *name, Path value) { return narrow(_wgetenv(wide(name, (WidePath){0})), value); }
static FILE *opened(const char *path) { return _wfopen(wide(path, (WidePath){0}), L"rb"); }
static bool resolve(const char *path, Path real) { return strcpy(real, path); }

static void *load(const char *path) {
    return LoadLibraryExW(wide(path, (WidePath){0}), NULL, strchr(path, '/') ? LOAD_WITH_ALTERED_SEARCH_PATH : 0);
}

void *loaded_python(void) { return GetModuleHandleA(LIBRARY); }
void *symbol_of(void *library, const char *name) { return (void *)GetProcAddress(library, name); }
#else
#include <dlfcn.h>
#define PATH_SEPARATOR ":"
#define PROGRAM "python" VERSION(".")
#ifdef __APPLE__
#define LIBRARY "libpython" VERSION(".") ".dylib"
#else
#define LIBRARY "libpython" VERSION(".") ".so.1.0"
#endif
static const char *const PROGRAMS[] = {"bin/" PROGRAM}, *const LIBRARIES[] = {"../lib/" LIBRARY, "../lib64/" LIBRARY};

static bool resolve(const char *path, Path real) {
    char *found = realpath(path, NULL);
    bool fits = found && snprintf(real, LONGEST_PATH, "%s", found) < LONGEST_PATH;
    free(found);
    return fits;
}

static bool own_path(Path path) {
    Dl_info found;
    return dladdr(PROGRAMS, &found) && resolve(found.dli_fname, path);
}

static bool variable(const char *name, Path value) {
    return getenv(name) && snprintf(value, LONGEST_PATH, "%s", getenv(name)) >= 0;
}

static FILE *opened(const char *path) { return fopen(path, "rb"); }

/* Global, as Python's extensions look for its functions in the process. */
static void *load(const char *path) { return dlopen(path, RTLD_NOW | RTLD_GLOBAL); }

void *loaded_python(void) { return dlsym(RTLD_DEFAULT, "Py_IsInitialized") ? dlopen(NULL, RTLD_NOW) : NULL; }
void *symbol_of(void *library, const char *name) { return dlsym(library, name); }
#endif

enum { PACKAGES_DEPTH = 3 }; /* of site-packages in an environment, at most */

static bool go_up(Path path) {
    char *last = NULL;
    for (char *at = path; *at; at++) last = *at == '/' || (*at == '\\' && *PATH_SEPARATOR == ';') ? at : last;
    if (last) *last = 0;
    return last;
}

static bool join(const char *folder, const char *name, Path path) {
    return snprintf(path, LONGEST_PATH, "%s/%s", folder, name) < LONGEST_PATH;
}

static bool exists(const char *path) {
    FILE *file = opened(path);
    if (file) fclose(file);
    return file;
}

bool find_packages(Path packages) { return own_path(packages) && go_up(packages) && go_up(packages) && go_up(packages); }

bool find_program(const Path packages, Path program) {
    Path folder, searched;
    if (variable("TWT_BNB_PYTHON", program) && *program) return exists(program);
    strcpy(folder, packages);
    for (int depth = 0; depth < PACKAGES_DEPTH && go_up(folder); depth++)
        for (size_t at = 0; at < sizeof PROGRAMS / sizeof *PROGRAMS; at++)
            if (join(folder, PROGRAMS[at], program) && exists(program)) return true;
    for (char *at = variable("PATH", searched) ? searched : ""; *at;) {
        size_t length = strcspn(at, PATH_SEPARATOR);
        snprintf(folder, LONGEST_PATH, "%.*s", (int)length, at);
        if (length && join(folder, PROGRAM, program) && exists(program)) return true;
        at += length + (at[length] != 0);
    }
    *program = 0;
    return true;
}

/* The folder of the true program. A virtual environment names it in a file beside its own. */
static bool find_home(const Path program, Path home) {
    Path line;
    FILE *file = NULL;
    bool found = false;
    strcpy(home, program);
    if (go_up(home) && join(home, "../pyvenv.cfg", line)) file = opened(line);
    while (file && !found && fgets(line, LONGEST_PATH, file)) {
        line[strcspn(line, "\r\n")] = 0;
        found = !strncmp(line, "home = ", 7) && strcpy(home, line + 7);
    }
    if (file) fclose(file);
    return (resolve(found && join(home, PROGRAM, line) ? line : program, home) || resolve(program, home)) && go_up(home);
}

void *load_python(const Path program) {
    Path home, path;
    void *library = NULL;
    if (*program && find_home(program, home))
        for (size_t at = 0; at < sizeof LIBRARIES / sizeof *LIBRARIES && !library; at++)
            library = join(home, LIBRARIES[at], path) && exists(path) ? load(path) : NULL;
    return library ? library : load(LIBRARY);
}
