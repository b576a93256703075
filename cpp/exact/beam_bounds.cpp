// Bounds from the dynamic programme (partition_dp.hpp), run twice with tables of limited size, as in a beam
// search. The optimistic run replaces each unlikely partition by the one that joins all working nodes, which
// is no worse. The pessimistic run replaces it by the one that keeps them all apart, which is no better.
//
// Many states thus become one. Where that does not shrink a table enough, the lightest are dropped, and their
// weight counts against the bound.
#include <cmath>

#include "exact/bounds.hpp"
#include "exact/partition_dp.hpp"

namespace reliab::exact {
namespace {

template <int Vectors>
class BeamRun {
public:
    BeamRun(size_t beam, bool optimistic, Control& control)
        : beam_(beam), optimistic_(optimistic), engine_(std::numeric_limits<double>::infinity(), control) {}

    Bounds run(const Problem& problem, const Plan& plan) {
        const auto trim = [&](Table<Entry>& table, const State& nodes, size_t other_size) {
            const size_t pairs = kPairsPerState * beam_;
            shrink(table, nodes,
                   other_size ? std::max<size_t>(std::sqrt(pairs), pairs / other_size) : 2 * beam_);
        };
        const Weights<double> weights = weights_of(problem);
        const auto [up, down] = Run(problem, plan, weights, engine_, trim).run();
        Bounds bounds;
        if (optimistic_ || !replaced_) bounds.best = {up + dropped_, down};
        if (!optimistic_ || !replaced_) bounds.worst = {up, down + dropped_};
        return widened(
            bounds, engine_.arrivals() + 8.0 * (plan.width + 1) * (problem.link_count() + plan.items.size()));
    }

private:
    using Run = PartitionDp<Vectors, double>;
    using State = typename Run::State;
    using Entry = typename Run::Entry;
    using Batch = typename Run::Batch;

    // A join may pair this many times the states of the beam. Rough, not fitted.
    static constexpr size_t kPairsPerState = 16;

    // The weight that at most `count` entries exceed.
    double threshold(const Table<Entry>& table, size_t count) {
        CountedVector<double> weights(engine_.memory());
        weights.reserve(table.size());
        table.for_each([&](const Entry& entry) { weights.push_back(entry.weight); });
        std::ranges::nth_element(weights, weights.begin() + count, std::greater{});
        return weights[count];
    }

    void shrink(Table<Entry>& table, const State& nodes, size_t most) {
        if (table.size() <= most) return;
        replaced_ = true;
        State apart;
        for (int slot = 0; slot < State::kSlots; ++slot)
            if (nodes[slot]) apart = apart.with(State::at(slot), slot + 1);
        const double light = threshold(table, most / 2);
        engine_.transform(table, 1, Run::kEntryWork, [&](Batch& batch) {
            for (auto& [state, weight] : batch)
                if (weight <= light && state.verdict() == kOpen)
                    state = optimistic_ ? Run::Rules::better(state, nodes)
                                        : Run::Rules::worse(state, nodes, apart);
        });
        if (table.size() <= most) return;
        const double lightest = threshold(table, most);
        for (Shard<Entry>& shard : table.shards)
            std::erase_if(shard.entries, [&](const Entry& entry) {
                if (entry.weight <= lightest) dropped_ += entry.weight;
                return entry.weight <= lightest;
            });
    }

    size_t beam_;
    bool optimistic_, replaced_ = false;
    double dropped_ = 0;
    Engine<Entry> engine_;
};

// The states that the budget affords.
double beam_for(const Problem& problem, double budget, int vectors) {
    // Nanoseconds for each state and link over both runs, which `python bench/costs.py` fits, and a rough
    // figure for each further vector of a state.
    constexpr double kBeamWork = 180, kVectorWork = 60;
    return std::max(4.0, budget / (problem.link_count() * (kBeamWork + kVectorWork * (vectors - 1))));
}

template <int Vectors>
Bounds run_both(const Problem& problem, const Plan& plan, double budget, Control& control) {
    if constexpr (Vectors < 8)
        if (plan.width >= Partition<Vectors>::kSlots)
            return run_both<2 * Vectors>(problem, plan, budget, control);
    const auto beam = static_cast<size_t>(std::min(1e12, beam_for(problem, budget, Vectors)));
    const Bounds optimistic = BeamRun<Vectors>(beam, true, control).run(problem, plan);
    return tighter(optimistic, BeamRun<Vectors>(beam, false, control).run(problem, plan));
}

}  // namespace

Bounds beam_bounds(const Problem& problem, double budget, Control& control) {
    require_one_of<Connected>(problem, "beam bounds");
    require_two_way(problem, "beam bounds");
    // Too little to plan and run even a narrow beam. Rough, not fitted.
    if (budget < 4000.0 * problem.link_count()) return {};
    const auto plan =
        find_plan(problem, {Partition<8>::kSlots - 1, budget, beam_for(problem, budget, 2)}, control);
    return plan ? run_both<1>(problem, *plan, budget, control) : Bounds{};
}

}  // namespace reliab::exact
