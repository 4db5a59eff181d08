// Prints the error that bounder_new leaves for n = -1, on a thread that Python did not start.
#include "twt_bnb.h"

#include <thread>

int main() {
    Py_Initialize();
    const twt_api *twt = twt_import();
    PyThreadState *python = PyEval_SaveThread();
    int64_t one = 1;
    bool recovered = false;
    std::thread([&] {
        if (twt->bounder_new(-1, &one, &one, &one, 0)) return;
        PyGILState_STATE state = PyGILState_Ensure();
        if (PyErr_Occurred()) PyErr_Print();
        PyGILState_Release(state);
        twt->bounder_new(-1, &one, &one, &one, 0);  // an error that is never read must not spoil the next call
        twt_bounder *bounder = twt->bounder_new(1, &one, &one, &one, 0);
        recovered = bounder != nullptr;
        twt->bounder_free(bounder);
    }).join();
    PyEval_RestoreThread(python);
    return Py_FinalizeEx() != 0 || !recovered;
}
