// Sampled service. The crude sampler runs one bit-sliced search from the root, which leaves in each node's
// word the lanes in which that node is served. The others hand their states to an attribution.
#include "planning/service.hpp"

#include "base/distances.hpp"
#include "planning/attribution.hpp"
#include "sampling/wide_random.hpp"
#include "sliced/criterion.hpp"
#include "sliced/states.hpp"

namespace reliab::planning {
namespace {

// The search is one of those under a limit, since they leave what each node's lanes are.
template <class Search>
class ServiceSampler final : public Job {
public:
    ServiceSampler(const Problem& problem, std::vector<double> shares, Width width, bool is_whole)
        : is_whole_(is_whole),
          width_(width),
          size_(problem.element_count()),
          terminals_(problem.terminals.begin() + 1, problem.terminals.end()),
          shares_(std::move(shares)),
          parts_(Parts::with_root_alone(problem)),
          bernoulli_(parts_.chances()),
          search_(problem) {}

    std::string identity() const override { return is_whole_ ? "service 1" : "service-in-blocks 1"; }
    // Some 2^13 words of state, a round number for the least work that a block should have.
    uint64_t block_size() const override { return kLanes * std::clamp<uint64_t>((1 << 13) / size_, 1, 64); }

private:
    size_t worker_bytes() const override { return 4 * size_ * sizeof(Lanes); }

    Worker make_worker() const override {
        return [this, lanes = std::vector<Lanes>(parts_.chances().size()),
                scratch = typename Search::Scratch(search_)](const Block& block, std::span<uint64_t> tally,
                                                             Control& control) mutable {
            Pacer pacer(control);
            WideRandom random(block.seed, block.number, width_);
            with_width(width_, [&]<class W>() RELIAB_KERNEL {
                W* state = W::at(lanes.data());
                for (uint64_t done = 0; done < block.samples; done += kLanes) {
                    random.draw(bernoulli_, lanes.data());
                    search_(state, parts_.fold(state), scratch, pacer);
                    count(scratch.reach, block.samples - done, tally);
                }
            });
        };
    }

    [[gnu::noinline]] void count(std::vector<Lanes>& reach, uint64_t samples,
                                 std::span<uint64_t> tally) const {
        const Mask lanes = Mask::first(samples);
        std::array<double, kLanes> lost{};
        for (size_t i = 0; i < terminals_.size(); ++i) {
            uint64_t unserved = 0;
            for_lanes(lanes & ~*Mask::at(&reach[terminals_[i]]), [&](int lane) {
                lost[lane] += shares_[i];
                ++unserved;
            });
            unserved_.of(tally)[i] += unserved;
        }
        double sum = 0, squares = 0;
        for (double share : lost) {
            sum += share;
            squares += share * share;
        }
        add_exactly(lost_.of(tally), sum);
        add_exactly(lost_squares_.of(tally), squares);
    }

    bool is_whole_;
    Width width_;
    size_t size_;
    std::vector<int> terminals_;
    std::vector<double> shares_;
    Parts parts_;
    Bernoulli bernoulli_;
    Search search_;
    TallyPart lost_ = declare_part("lost", kExactSumSize);
    TallyPart lost_squares_ = declare_part("lost_squares", kExactSumSize);
    TallyPart unserved_ = declare_part("unserved", terminals_.size());
};

}  // namespace

std::vector<char> served_at_extreme(Problem problem, bool is_best) {
    const auto is_up = [&](Chance chance) { return is_best ? chance.up > 0 : chance.down == 0; };
    const auto take_down = [&](int e) { problem.links[e].v = problem.links[e].u; };
    for (int e = 0; e < problem.link_count(); ++e) {
        const auto [u, v] = problem.links[e];
        if (!is_up(problem.link_chances[e]) || !is_up(problem.node_chances[u]) ||
            !is_up(problem.node_chances[v]))
            take_down(e);
    }
    for (const RiskGroup& group : problem.risk_groups)
        if (!is_up(group.chance)) std::ranges::for_each(group.links, take_down);
    const std::vector<int64_t> from_root =
        distances(problem, Graph(problem), std::span(problem.terminals).first(1));
    std::vector<char> served;
    for (int t : std::span(problem.terminals).subspan(1))
        served.push_back(from_root[t] <= problem.path_limit().most);
    return served;
}

std::unique_ptr<Job> crude_service(const Problem& problem, std::vector<double> shares, Width width,
                                   bool is_whole) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "sampled service");
    const Problem grouped = grouped_by_chance(problem);
    if (problem.asks<WithinLength>())
        return std::make_unique<ServiceSampler<LengthCheck>>(grouped, std::move(shares), width, is_whole);
    return std::make_unique<ServiceSampler<HopCheck>>(grouped, std::move(shares), width, is_whole);
}

std::unique_ptr<Job> crude_service_with_outages(const Problem& problem, std::vector<double> shares,
                                                std::vector<double> repairs) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "sampled service");
    return crude_blame(problem, "service-with-outages 1", terminal_counts(problem, true),
                       blame_terminals(problem, std::move(shares), std::move(repairs)));
}

std::unique_ptr<rare::WeightedJob> rare_service(const Problem& problem, std::vector<double> shares,
                                                std::vector<double> repairs, double budget, Width width,
                                                Control& control, const rare::Ranks& ranks) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "service for rare failures");
    const int counts = terminal_counts(problem, !repairs.empty());
    return rare::with_blame(problem, rare::Event::failure(problem, width), counts,
                            blame_terminals(problem, std::move(shares), std::move(repairs)), budget, control,
                            ranks);
}

}  // namespace reliab::planning
