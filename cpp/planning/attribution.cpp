// One bit-sliced search from the root leaves in each node's word the lanes in which that node is served. To
// see what a part decides, it is changed and the search is made again. Few parts are down in any one state,
// so to try repairs, every lane mends its first in one search, its second in the next, and so on.
#include "planning/attribution.hpp"

#include <utility>

#include "sampling/wide_random.hpp"
#include "sliced/criterion.hpp"

namespace reliab::planning {
namespace {

// By node, the lanes in which it is served. A copy has its own working memory.
using ReachTest = std::function<void(const States&, const Mask& lanes, Pacer&, std::vector<Mask>& reach)>;

// The search is one of those under a limit, since they leave what each node's lanes are.
template <class Search>
ReachTest reach_test_by(const Problem& problem) {
    const auto search = std::make_shared<const Search>(problem);
    return [search, scratch = typename Search::Scratch(*search), nodes = problem.node_count(),
            folded = States(), parts = std::make_shared<const Parts>(Parts::with_root_alone(problem))](
               const States& states, const Mask& lanes, Pacer& pacer, std::vector<Mask>& reach) mutable {
        folded = states;
        (*search)(folded.data(), parts->fold(folded.data()) & lanes, scratch, pacer);
        reach.assign(Mask::at(scratch.reach.data()), Mask::at(scratch.reach.data()) + nodes);
        pacer.spend(states.size());
    };
}

// A copy has its own working memory.
class TerminalSearch {
public:
    explicit TerminalSearch(const Problem& problem)
        : shape_(std::make_shared<const Shape>(problem)),
          test_(problem.asks<WithinLength>() ? reach_test_by<LengthCheck>(problem)
                                             : reach_test_by<HopCheck>(problem)) {}

    int element(int part) const { return shape_->parts.element(part); }

    // Calls visit(terminal, lane) where one is not served. The functions below speak of these states.
    template <class Visit>
    void for_unserved(const States& states, const Mask& lanes, Pacer& pacer, Visit visit) {
        test_(states, lanes, pacer, reach_);
        for (int i = 0; int t : shape_->terminals) {
            for_lanes(lanes & ~reach_[t], [&](int lane) { visit(i, lane); });
            ++i;
        }
    }

    // Calls visit(terminal, lane) where other states serve one differently.
    template <class Visit>
    void for_changed(const States& states, const Mask& lanes, Pacer& pacer, Visit visit) {
        test_(states, lanes, pacer, changed_reach_);
        for (int i = 0; int t : shape_->terminals) {
            for_lanes(lanes & (changed_reach_[t] ^= reach_[t]), [&](int lane) { visit(i, lane); });
            ++i;
        }
    }

    // Calls visit(part, terminal, lane) where the repair of that part alone serves one.
    template <class Visit>
    void for_repairs(States states, const Mask& lanes, Pacer& pacer, Visit visit) {
        std::vector<std::vector<int>> down = worth_repairing(states, lanes);
        for (Mask open = lanes;;) {
            for_lanes(Mask(open), [&](int lane) {
                if (down[lane].empty())
                    clear_lane(open, lane);
                else
                    set_lane(states[down[lane].back()], lane);
            });
            if (!open.any()) return;
            for_changed(states, open, pacer, [&](int i, int lane) { visit(down[lane].back(), i, lane); });
            for_lanes(open, [&](int lane) {
                clear_lane(states[down[lane].back()], lane);
                down[lane].pop_back();
            });
        }
    }

private:
    struct Shape {
        explicit Shape(const Problem& problem)
            : parts(Parts::with_root_alone(problem)),
              needs(parts.needs()),
              links(problem.links),
              terminals(problem.terminals.begin() + 1, problem.terminals.end()),
              is_limited(!problem.asks<Connected>()) {}

        Parts parts;
        std::vector<std::vector<int>> needs;
        std::vector<Link> links;
        std::vector<int> terminals;
        bool is_limited;
    };

    // By lane, the parts that are down and might matter. Without a limit, those hold down a link of which
    // just one end is reached.
    std::vector<std::vector<int>> worth_repairing(const States& states, const Mask& lanes) const {
        Mask failing = Mask::none();
        for (int t : shape_->terminals) failing |= lanes & ~reach_[t];
        std::vector<Mask> might_matter(states.size(), shape_->is_limited ? failing : Mask::none());
        for (size_t e = 0; e < shape_->links.size(); ++e) {
            const Mask at_edge = failing & (Mask(reach_[shape_->links[e].u]) ^= reach_[shape_->links[e].v]);
            for (int part : shape_->needs[e]) might_matter[part] |= at_edge;
        }
        std::vector<std::vector<int>> down(kLanes);
        for (int part = 0; part < std::ssize(states); ++part)
            for_lanes(might_matter[part] & ~states[part], [&](int lane) { down[lane].push_back(part); });
        return down;
    }

    std::shared_ptr<const Shape> shape_;
    ReachTest test_;
    std::vector<Mask> reach_, changed_reach_;
};

class CrudeBlame final : public Job {
public:
    CrudeBlame(const Problem& problem, std::string identity, int counts, rare::Attribution attribute)
        : identity_(std::move(identity)),
          parts_(Parts::with_root_alone(problem)),
          elements_(problem.element_count()),
          bernoulli_(parts_.chances()),
          attribute_(std::move(attribute)),
          blame_(declare_part("blame", rare::BlameSums::kPerCount * counts)) {}

    std::string identity() const override { return identity_; }
    uint64_t block_size() const override { return kLanes; }

private:
    size_t worker_bytes() const override { return 8 * elements_ * sizeof(Mask); }

    Worker make_worker() const override {
        return [this, attribute = attribute_, states = States(parts_.chances().size()),
                blames = std::vector<rare::Blame>(), sums = rare::BlameSums()](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            WideRandom random(block.seed, block.number, Width::kBaseline);
            Pacer pacer(control);
            random.draw(bernoulli_, states);
            blames.clear();
            attribute(states, Mask::first(block.samples), pacer, blames);
            for (const auto [count, lane, share] : blames) sums.add(count, lane, share);
            sums.move_to(blame_.of(tally));
        };
    }

    std::string identity_;
    Parts parts_;
    size_t elements_;
    Bernoulli bernoulli_;
    rare::Attribution attribute_;
    TallyPart blame_;
};

// Adds up a count's blames by lane, so that each lane has one.
class LaneSums {
public:
    void add(int lane, double share) { sums_[lane] += share; }
    void move_to(int count, std::vector<rare::Blame>& blames) {
        for (int lane = 0; lane < kLanes; ++lane)
            if (sums_[lane] > 0) blames.push_back({count, lane, std::exchange(sums_[lane], 0)});
    }

private:
    std::array<double, kLanes> sums_{};
};

}  // namespace

int terminal_counts(const Problem& problem, bool with_repairs) {
    return static_cast<int>(problem.terminals.size()) * (with_repairs ? 2 : 1);
}

rare::Attribution blame_terminals(const Problem& problem, std::vector<double> shares,
                                  std::vector<double> repairs) {
    return
        [search = TerminalSearch(problem), shares = std::move(shares), repairs = std::move(repairs)](
            const States& states, const Mask& lanes, Pacer& pacer, std::vector<rare::Blame>& blames) mutable {
            if (!lanes.any()) return;
            const int count = static_cast<int>(shares.size());
            LaneSums lost;
            search.for_unserved(states, lanes, pacer, [&](int i, int lane) {
                blames.push_back({i, lane, 1});
                lost.add(lane, shares[i]);
            });
            lost.move_to(count, blames);
            if (repairs.empty()) return;
            search.for_repairs(states, lanes, pacer, [&](int part, int i, int lane) {
                const double repair = repairs[search.element(part)];
                blames.push_back({count + 1 + i, lane, repair});
                lost.add(lane, shares[i] * repair);
            });
            lost.move_to(2 * count + 1, blames);
        };
}

rare::Attribution blame_pivots_by_demand(const Problem& problem, std::vector<double> shares) {
    return [search = TerminalSearch(problem), shares = std::move(shares)](
               States states, const Mask& lanes, Pacer& pacer, std::vector<rare::Blame>& blames) mutable {
        search.for_unserved(states, lanes, pacer, [](int, int) {});
        LaneSums decided;
        for (int part = 0; part < std::ssize(states); ++part) {
            states[part] = ~states[part];
            search.for_changed(states, lanes, pacer, [&](int i, int lane) { decided.add(lane, shares[i]); });
            states[part] = ~states[part];
            decided.move_to(search.element(part), blames);
        }
    };
}

rare::Attribution blame_repairs_by_demand(const Problem& problem, std::vector<double> shares) {
    return
        [search = TerminalSearch(problem), shares = std::move(shares)](
            const States& states, const Mask& lanes, Pacer& pacer, std::vector<rare::Blame>& blames) mutable {
            if (!lanes.any()) return;
            search.for_unserved(states, lanes, pacer, [](int, int) {});
            search.for_repairs(states, lanes, pacer, [&](int part, int i, int lane) {
                if (shares[i] > 0) blames.push_back({search.element(part), lane, shares[i]});
            });
        };
}

std::unique_ptr<Job> crude_blame(const Problem& problem, std::string identity, int counts,
                                 rare::Attribution attribute) {
    return std::make_unique<CrudeBlame>(problem, std::move(identity), counts, std::move(attribute));
}

}  // namespace reliab::planning
