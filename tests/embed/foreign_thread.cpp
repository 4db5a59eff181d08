// Prints the error that bounder_new leaves for n = -1, on a thread that Python did not start.
// Then it bounds two jobs that have every feature.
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
        int64_t p[] = {2, 3}, w[] = {1, 10}, d[] = {9, 0}, r[] = {0, 4}, e[] = {100, 0}, fees[] = {0, 1000};
        int64_t deadlines[] = {TWT_NO_DEADLINE, 50}, setups[] = {0, 7, 1, 0}, first[] = {0, 5};
        int backward[] = {1, 0}, forward[] = {0, 1}, families[] = {0, 1};
        twt_problem problem = {2, p, w, d, r, e, fees, deadlines, 0, 1, backward, 2, families, setups, first};
        twt_bounder *bounder = twt->bounder_for(&problem, 0);
        recovered = bounder && twt->bound_prefix(bounder, backward, 2, INT64_MAX, 0, nullptr) == 1082
                    && twt->bound_prefix(bounder, forward, 1, INT64_MAX, 0, nullptr) == TWT_INFEASIBLE;
        twt->bounder_free(bounder);
    }).join();
    PyEval_RestoreThread(python);
    return Py_FinalizeEx() != 0 || !recovered;
}
