/* Starts Python, and loads twt_bnb in it. The library is not linked with Python's, so it looks each function up. */
#include "start.h"

#include <signal.h>

#include "find.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#endif

#define PYTHON_FUNCTIONS(each) \
    each(Py_GetVersion) each(Py_IsInitialized) each(PyPreConfig_InitIsolatedConfig) each(Py_PreInitialize) \
    each(PyConfig_InitIsolatedConfig) each(PyConfig_SetBytesString) each(Py_InitializeFromConfig) each(PyConfig_Clear) \
    each(PyStatus_Exception) each(PyEval_SaveThread) each(PyGILState_Ensure) each(PyGILState_Release) \
    each(PyImport_ImportModule) each(PyCapsule_Import) each(PySys_GetObject) each(PyList_Insert) \
    each(PySequence_Contains) each(PyUnicode_DecodeFSDefault) each(PyErr_Fetch) each(PyErr_Clear) each(PyObject_Str) \
    each(PyUnicode_AsUTF8) each(Py_DecRef)
#define DECLARE(name) __typeof__(name) *name;
#define LOOK_UP(name) && (python.name = symbol_of(library, #name))

const twt_api *table;
static struct { PYTHON_FUNCTIONS(DECLARE) } python;
static twt_error failure;

static bool fail(const char *what, const char *why) {
    failure.code = TWT_NO_PYTHON;
    snprintf(failure.message, sizeof failure.message, "%s%.300s", what, why ? why : "");
    return false;
}

static bool look_up(void *library) {
    char version[16];
    snprintf(version, sizeof version, "%d.%d.", PY_MAJOR_VERSION, PY_MINOR_VERSION);
    if (!library)
        return fail("Python's shared library was not found. Install it (on Debian, the package libpython3.X), or name "
                    "a Python that has one in TWT_BNB_PYTHON. This build needs version ", version);
    if (!(true PYTHON_FUNCTIONS(LOOK_UP)) || strncmp(python.Py_GetVersion(), version, strlen(version)))
        return fail("the process has another Python, and this build needs version ", version);
    return true;
}

/* Isolated: it reads no variable, and touches neither the locale nor the standard streams. */
static bool initialize(const Path program) {
    PyPreConfig early;
    PyConfig config;
    python.PyPreConfig_InitIsolatedConfig(&early);
    early.utf8_mode = 1;
    PyStatus status = python.Py_PreInitialize(&early);
    if (python.PyStatus_Exception(status)) return fail("Python did not start: ", status.err_msg);
    python.PyConfig_InitIsolatedConfig(&config);
    config.isolated = 0, config.user_site_directory = 1; /* NumPy may be there */
    if (*program) status = python.PyConfig_SetBytesString(&config, &config.executable, program);
    if (!python.PyStatus_Exception(status)) status = python.Py_InitializeFromConfig(&config);
    python.PyConfig_Clear(&config);
    return !python.PyStatus_Exception(status) || fail("Python did not start: ", status.err_msg);
}

/* Python's module `signal` takes Ctrl-C when it is first imported. So that is done now, and undone. */
static void import_signal(void) {
#ifdef _WIN32
    void (*own)(int) = signal(SIGINT, SIG_DFL);
    python.Py_DecRef(python.PyImport_ImportModule("signal"));
    signal(SIGINT, own);
#else
    struct sigaction own;
    sigaction(SIGINT, NULL, &own);
    python.Py_DecRef(python.PyImport_ImportModule("signal"));
    sigaction(SIGINT, &own, NULL);
#endif
}

static void import_package(const Path packages) {
    PyObject *path = python.PySys_GetObject("path"), *folder = python.PyUnicode_DecodeFSDefault(packages);
    if (path && folder && !python.PySequence_Contains(path, folder)) python.PyList_Insert(path, 0, folder);
    PyObject *module = python.PyImport_ImportModule("twt_bnb.embed"), *kind = NULL, *reason = NULL, *trace = NULL;
    const twt_api *found = module ? python.PyCapsule_Import("twt_bnb.embed._api", 0) : NULL;
    python.PyErr_Fetch(&kind, &reason, &trace);
    PyObject *text = reason ? python.PyObject_Str(reason) : NULL;
    if (found && found->size >= sizeof(twt_api))
        table = found;
    else
        fail("twt_bnb could not be loaded: ", found ? "it is too old" : text ? python.PyUnicode_AsUTF8(text) : NULL);
    PyObject *held[] = {folder, module, kind, reason, trace, text};
    for (size_t at = 0; at < sizeof held / sizeof *held; at++) python.Py_DecRef(held[at]);
    python.PyErr_Clear();
}

static void start_once(void) {
    static Path packages, program;
    void *library = loaded_python();
    if (!find_packages(packages)) {
        fail("the library cannot tell where it lies", NULL);
    } else if (!find_program(packages, program)) {
        fail("TWT_BNB_PYTHON names no file: ", program);
    } else if (look_up(library ? library : load_python(program))) {
        if (!python.Py_IsInitialized()) {
            if (!initialize(program)) return;
            import_signal();
            python.PyEval_SaveThread();
        }
        PyGILState_STATE state = python.PyGILState_Ensure();
        import_package(packages);
        python.PyGILState_Release(state);
    }
}

int start(twt_error *error) {
#ifdef _WIN32
    static SRWLOCK lock = SRWLOCK_INIT;
    AcquireSRWLockExclusive(&lock);
    if (!table && !failure.code) start_once();
    ReleaseSRWLockExclusive(&lock);
#else
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_once);
#endif
    if (error) *error = failure;
    return table != NULL;
}
