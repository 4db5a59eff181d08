// A depth-first search in C++ on twt_bnb's bound, while a second thread has twt_bnb solve the same jobs.
//
// Standard input holds n, and then a row "p w d" for each job. The program prints the optimum that each thread finds.
#include <libtwt_bnb.h>

#include <algorithm>
#include <iostream>
#include <thread>
#include <vector>

struct Search {
    twt_bounder *bounder;
    int n;
    std::vector<int> prefix;
    int64_t best = TWT_INFEASIBLE;

    // The state arrives by value, so each child ascends on its own copy of its parent's.
    void visit(std::vector<int64_t> state) {
        std::vector<int64_t> bounds(n);
        int64_t own = twt_bound_children(bounder, prefix.data(), int(prefix.size()), best, 10,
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
    twt_model model{};
    model.problem.n = n;
    model.problem.processing_times = p.data();
    model.problem.weights = w.data();
    model.problem.due_dates = d.data();

    twt_solution solution{};
    twt_error errors[2];
    std::thread solver([&] { twt_solve(&model, nullptr, &solution, &errors[0]); });

    Search search{twt_bounder_of(&model, TWT_CAPACITY, 0, &errors[1]), n, {}};
    if (search.bounder) search.visit(std::vector<int64_t>(twt_state_size(search.bounder) / sizeof(int64_t)));
    twt_bounder_free(search.bounder);
    solver.join();

    for (const twt_error &error : errors) {
        if (!error.code) continue;
        std::cerr << "error " << error.code << ": " << error.message << '\n';
        return 1;
    }
    std::cout << search.best << ' ' << solution.cost << '\n';
}
