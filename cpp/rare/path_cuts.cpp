// Lightest cuts under a limit, where flows do not apply: a cut must hit every short path of one pair of
// terminals. Packing paths greedily gives both a lower bound and a cut; branching on a path closes the gap.
#include "base/graph.hpp"
#include "rare/cuts.hpp"

namespace reliab::rare {
namespace {

class PathCuts final : public CutFinder {
public:
    PathCuts(const Problem& problem, const Parts& parts)
        : CutFinder(parts),
          problem_(problem),
          graph_(problem),
          needs_(parts.needs()),
          via_(problem.node_count()) {}

private:
    static constexpr size_t kWorkForBranching = 300'000, kWorkForPairs = 20'000'000;
    static constexpr size_t kDeepest = 64;

    void search(const std::vector<Weight>& weights, Pacer& pacer) override {
        pacer_ = &pacer;
        const size_t start = work_;
        size_t branching = 0;
        for (int i = 0; i < problem_.start_count(); ++i) {
            for (size_t j = i + 1; j < problem_.terminals.size(); ++j) {
                if (work_ - start > kWorkForPairs && bound() < kPerfect / 4) return;
                pair_ = {problem_.terminals[i], problem_.terminals[j]};
                stop_branching_ = work_ + (branching < 10 * kWorkForBranching ? kWorkForBranching : 0);
                const size_t before = work_;
                pair_best_ = kPerfect;
                branch(weights, {});
                branching += work_ - before;
            }
        }
    }

    // `taken` has been failed already, and has weight 0 in `weights`.
    void branch(std::vector<Weight> weights, const Cut& taken) {
        std::vector<Weight> left = weights;
        std::vector<int> saturated, shortest;
        Weight lower = taken.weight;
        while (find_path(left)) {
            std::erase_if(path_, [&](int part) { return left[part] == kPerfect; });
            if (path_.empty()) return;
            if (shortest.empty() || path_.size() < shortest.size()) shortest = path_;
            const auto room = [&](int part) { return left[part]; };
            const Weight amount = left[std::ranges::min(path_, {}, room)];
            if ((lower += amount) >= std::min(bound(), pair_best_)) return;
            for (int part : path_)
                if ((left[part] -= amount) == 0) saturated.push_back(part);
        }
        Cut cut = taken;
        std::ranges::stable_sort(saturated, {}, [&](int part) { return -weights[part]; });
        for (int part : saturated) {
            left[part] = weights[part];
            if (find_path(left)) left[part] = 0, cut.parts.push_back(part), cut.weight += weights[part];
        }
        if (cut.weight < pair_best_) pair_best_ = cut.weight, offer(std::move(cut));

        for (int part : shortest) {
            if (lower >= std::min(bound(), pair_best_) || work_ >= stop_branching_ ||
                taken.parts.size() == kDeepest)
                return;
            Cut more = taken;
            more.parts.push_back(part), more.weight += weights[part];
            weights[part] = 0;
            branch(weights, more);
            weights[part] = kPerfect;
        }
    }

    // Dijkstra's algorithm over the links with no part of weight 0. Leaves the path's distinct parts in
    // `path_`.
    bool find_path(const std::vector<Weight>& weights) {
        distance_.assign(problem_.node_count(), problem_.length_limit() + 1);
        queue_.assign(1, {distance_[pair_.u] = 0, pair_.u});
        size_t steps = 1 + distance_.size() / 8;
        while (!queue_.empty() && queue_[0].second != pair_.v) {
            std::ranges::pop_heap(queue_, std::greater<>());
            const auto [so_far, v] = queue_.back();
            queue_.pop_back();
            if (so_far > distance_[v]) continue;
            steps += graph_.degree(v);
            for (const Arc arc : graph_.arcs(v)) {
                const int64_t through = so_far + problem_.length(arc.link);
                const auto is_down = [&](int part) { return weights[part] == 0; };
                if (through >= distance_[arc.to] || std::ranges::any_of(needs_[arc.link], is_down)) continue;
                via_[arc.to] = {v, arc.link};
                queue_.emplace_back(distance_[arc.to] = through, arc.to);
                std::ranges::push_heap(queue_, std::greater<>());
            }
        }
        work_ += steps;
        pacer_->spend(steps);
        if (queue_.empty()) return false;
        path_.clear();
        for (int v = pair_.v; v != pair_.u; v = via_[v].to)
            path_.insert(path_.end(), needs_[via_[v].link].begin(), needs_[via_[v].link].end());
        std::ranges::sort(path_);
        path_.erase(std::unique(path_.begin(), path_.end()), path_.end());
        return true;
    }

    const Problem& problem_;
    Graph graph_;
    std::vector<std::vector<int>> needs_;  // by link
    Pacer* pacer_ = nullptr;
    Link pair_{};
    Weight pair_best_ = 0;
    size_t stop_branching_ = 0;
    std::vector<int64_t> distance_;
    std::vector<std::pair<int64_t, int>> queue_;
    std::vector<Arc> via_;
    std::vector<int> path_;
};

}  // namespace

std::unique_ptr<CutFinder> finder_by_paths(const Problem& problem, const Parts& parts) {
    return std::make_unique<PathCuts>(problem, parts);
}

}  // namespace reliab::rare
