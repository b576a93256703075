#include "paths/short_paths.hpp"

#include <map>

#include "base/distances.hpp"
#include "paths/diagram.hpp"
#include "sliced/criterion.hpp"

namespace reliab::paths {
namespace {

using Id = Diagram::Id;

// Nodes are taken one by one so as to keep few of them with links still open, and each brings its links to
// those before it. Gives the links in that order, and a cost that grows steeply with the number kept open.
std::pair<double, std::vector<int>> sweep_from(const Graph& graph, int start) {
    const int n = graph.node_count();
    std::vector<int> open(n), links, candidates{start};
    std::vector<char> taken(n), seen(n);
    for (int v = 0; v < n; ++v) open[v] = graph.degree(v);
    const auto growth = [&](int v) {
        int closed = 0, onward = 0;
        for (const Arc arc : graph.arcs(v))
            closed += taken[arc.to] && open[arc.to] == 1, onward += !taken[arc.to];
        return std::pair((onward > 0) - closed, onward - graph.degree(v));
    };
    seen[start] = true;
    double cost = 0;
    for (int width = 0; !candidates.empty();) {
        const auto best = std::ranges::min_element(candidates, {}, growth);
        const int v = *best;
        candidates.erase(best);
        for (const Arc arc : graph.arcs(v)) {
            if (taken[arc.to]) links.push_back(arc.link), --open[v], width -= --open[arc.to] == 0;
            if (!seen[arc.to]) seen[arc.to] = true, candidates.push_back(arc.to);
        }
        taken[v] = true, width += open[v] > 0;
        cost += static_cast<double>(uint64_t{1} << std::min(2 * width, 62));
    }
    return {cost, links};
}

std::vector<int> link_order(const Problem& problem) {
    const Graph graph(problem.node_count(), problem.links);
    const std::vector<int> reached = breadth_first(graph, problem.terminals[0]).order;
    auto best = sweep_from(graph, problem.terminals[0]);
    best.first /= 2;  // distances from the root are settled early when it comes first
    const size_t tries = reached.size() < 300 ? 30 : 2;
    for (size_t i = 0; i < std::min(tries, reached.size()); ++i)
        best = std::min(
            best,
            sweep_from(graph, reached[reached.size() - 1 - i * std::max<size_t>(1, reached.size() / tries)]));
    return best.second;
}

class Builder {
public:
    Builder(const Problem& problem, double budget, Control& control)
        : problem_(problem),
          parts_(problem),
          graph_(problem),
          diagram_(budget, control),
          usable_(problem.links.size()),
          levels_(parts_.chances().size(), -1) {
        const std::vector<std::vector<int>> needs = parts_.needs();
        const std::vector<int> order = link_order(problem);
        for (int part : parts_.terminal_parts()) works_ = diagram_.all(works_, variable(part));
        for (int e : order) {
            usable_[e] = Diagram::kTrue;
            for (auto part = needs[e].rbegin(); part != needs[e].rend(); ++part)
                usable_[e] = diagram_.all(usable_[e], variable(*part));
        }
        const Graph backward(problem, Direction::kBackward);
        for (int i = 0; i < problem.start_count() && works_ != Diagram::kFalse; ++i) {
            const auto targets = std::span(problem.terminals).subspan(i + 1);
            search(problem.terminals[i], distances(problem, backward, targets));
            for (int t : targets) works_ = diagram_.all(works_, reach_[t]), tidy();
        }
        Id* const root = &works_;
        diagram_.collect({&root, 1});
    }

    Chance chance(const Chance* common) const {
        std::vector<Chance> by_level;
        for (int part : by_level_)
            by_level.push_back(common && part < problem_.link_count() ? *common : parts_.chances()[part]);
        return diagram_.chance(works_, by_level);
    }

private:
    Id variable(int part) {
        const Chance chance = parts_.chances()[part];
        if (chance.certain()) return chance.up > 0 ? Diagram::kTrue : Diagram::kFalse;
        if (levels_[part] < 0) levels_[part] = static_cast<int>(by_level_.size()), by_level_.push_back(part);
        return diagram_.variable(levels_[part]);
    }

    // A walk that repeats a node adds no state, so the search ends by itself where there is no limit.
    void search(int start, const std::vector<int64_t>& ahead) {
        reach_.assign(problem_.node_count(), Diagram::kFalse);
        diagram_.charge(100.0 * problem_.link_count());
        arriving_[{0, start}] = Diagram::kTrue;
        while (!arriving_.empty()) {
            const auto [distance, v] = arriving_.begin()->first;
            const Id reached = diagram_.any(reach_[v], arriving_.extract(arriving_.begin()).mapped());
            if (reached == reach_[v]) continue;
            reach_[v] = reached;
            for (const Arc arc : graph_.arcs(v)) {
                const int64_t there = distance + problem_.length(arc.link);
                if (there + ahead[arc.to] > problem_.length_limit() || arc.to == start) continue;
                diagram_.charge(200);
                Id& states = arriving_[{there, arc.to}];
                states = diagram_.any(states, diagram_.all(reached, usable_[arc.link]));
            }
            tidy();
        }
    }

    void tidy() {
        if (!diagram_.crowded()) return;
        std::vector<Id*> roots{&works_};
        for (Id& id : usable_) roots.push_back(&id);
        for (Id& id : reach_) roots.push_back(&id);
        for (auto& [place, id] : arriving_) roots.push_back(&id);
        diagram_.collect(roots);
    }

    const Problem& problem_;
    Parts parts_;
    Graph graph_;
    Diagram diagram_;
    std::vector<Id> usable_, reach_;
    std::map<std::pair<int64_t, int>, Id> arriving_;  // by distance and node
    std::vector<int> levels_, by_level_;              // a part's level, and a level's part
    Id works_ = Diagram::kTrue;
};

}  // namespace

std::optional<std::vector<Chance>> solve(const Problem& problem, const std::vector<Chance>& common,
                                         double budget, Control& control) {
    if (Parts(problem).chances().size() > Diagram::kMostLevels) return std::nullopt;
    try {
        const Builder built(problem, budget, control);
        if (common.empty()) return std::vector{built.chance(nullptr)};
        std::vector<Chance> chances;
        for (const Chance& chance : common) control.check(), chances.push_back(built.chance(&chance));
        return chances;
    } catch (const LimitReached&) {
        return std::nullopt;
    } catch (const std::bad_alloc&) {
        return std::nullopt;
    }
}

}  // namespace reliab::paths
