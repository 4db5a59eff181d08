// A depth-first search in a host that starts Python itself, and uses the table of twt_bnb.h.
//
// Standard input holds n and then a row "p w d" for each job. The program prints the optimum. Each further
// line, "k j1 ... jk", is a prefix, for which it prints the bound.
#include "twt_bnb.h"

#include <algorithm>
#include <csignal>
#include <iostream>
#include <vector>

struct Search {
    const twt_api *twt;
    twt_bounder *bounder;
    int n;
    std::vector<int> prefix;
    int64_t best;

    // The state arrives by value, so each child ascends on its own copy of its parent's.
    void visit(std::vector<int64_t> state) {
        std::vector<int64_t> bounds(n);
        int64_t own = twt->bound_children(bounder, prefix.data(), int(prefix.size()), best, 10,
                                          reinterpret_cast<twt_state *>(state.data()), bounds.data());
        if (int(prefix.size()) == n) best = std::min(best, own);
        std::vector<std::pair<int64_t, int>> children;
        for (int job = 0; job < n; job++)
            if (bounds[job] >= 0) children.emplace_back(bounds[job], job);
        std::sort(children.begin(), children.end());
        for (auto [bound, job] : children) {
            if (bound >= best) break;
            prefix.push_back(job);
            visit(state);
            prefix.pop_back();
        }
    }
};

int main() {
    int n = 0;
    std::cin >> n;
    std::vector<int64_t> p(n), w(n), d(n);
    for (int job = 0; job < n; job++) std::cin >> p[job] >> w[job] >> d[job];

    Py_Initialize();
    const twt_api *twt = twt_import();
    twt_bounder *bounder = twt ? twt->bounder_new(n, p.data(), w.data(), d.data(), 0) : nullptr;
    if (!bounder) {
        PyErr_Print();
        return 1;
    }
    std::signal(SIGINT, SIG_DFL);  // Python's handler only sets a flag, which nothing here would read
    PyThreadState *python = PyEval_SaveThread();  // from here on, nothing needs the GIL

    Search search{twt, bounder, n, {}, INT64_MAX};
    search.visit(std::vector<int64_t>(twt->state_size(bounder) / sizeof(int64_t)));
    std::cout << search.best << '\n';
    for (int length; std::cin >> length;) {
        std::vector<int> prefix(length);
        for (int &job : prefix) std::cin >> job;
        std::cout << twt->bound_prefix(bounder, prefix.data(), length, INT64_MAX, 20, nullptr) << '\n';
    }

    twt->bounder_free(bounder);
    PyEval_RestoreThread(python);
    return Py_FinalizeEx() != 0;
}
