// Dynamic programming over partitions on a tree decomposition (Rosenthal; Carlier and Lucet). Nodes are
// eliminated one by one, as a Plan says. All that the rest of the network needs to know of the links passed
// so far is how they connect the nodes on the boundary. That partition is a state (state.hpp), and a table
// holds the probability of each. Cost is thus linear in the network's size, and exponential in the
// boundary's.
//
// "Works" and "fails" are states too. So both answers are sums of products of probabilities, and neither
// loses digits. A Weight is a double, several problems' doubles side by side, or a term of a circuit.
//
// Where some links are one-way, the same steps run over the richer states of reach_state.hpp.
#pragma once

#include <functional>

#include "exact/coarsening_join.hpp"
#include "exact/engine.hpp"
#include "exact/reach_transitions.hpp"
#include "exact/residual_transitions.hpp"
#include "exact/weighing.hpp"

namespace reliab::exact {

enum class LinkRole : char { kChancy, kAlways, kNever, kProbe };

inline LinkRole role_of(Chance chance) {
    return chance.down == 0 ? LinkRole::kAlways : chance.up == 0 ? LinkRole::kNever : LinkRole::kChancy;
}

template <class Weight>
struct Weights {
    std::vector<UpDown<Weight>> items, links;
    std::vector<LinkRole> roles;  // by link
};

template <int Vectors, class Weight, template <int, class> class RulesFor = Transitions>
class PartitionDp {
public:
    using Rules = RulesFor<Vectors, Weight>;
    using Slots = Partition<Vectors>;  // as a mask
    using State = typename Rules::State;
    using Entry = typename Rules::Entry;
    using Batch = typename Rules::Batch;
    // May change a table before each pass. `nodes` masks its nodes; `other_size` is the size of the table
    // that it is about to join, or 0.
    using Trim = std::function<void(Table<Entry>& table, const Slots& nodes, size_t other_size)>;

    // Nanoseconds to make an entry and add it to a table, which grow with its bytes. `python bench/costs.py`
    // fits those of the smallest entry. The fixed costs of a pass and a join below are rough.
    static constexpr double kPlainEntryWork = 26;
    static constexpr double kEntryWork =
        kPlainEntryWork + (sizeof(State) - 16.0) / 2 + (sizeof(Weight) - 8.0) / 4;

    PartitionDp(const Problem& problem, const Plan& plan, const Weights<Weight>& weights,
                Engine<Entry>& engine, Trim trim = {})
        : problem_(problem),
          residual_(std::get_if<Residual>(&problem.criterion)),
          plan_(plan),
          weights_(weights),
          engine_(engine),
          trim_(std::move(trim)) {}

    UpDown<Weight> run() {
        std::vector<StageTable> tables(plan_.stages.size());
        for (size_t i = 0; i < tables.size(); ++i) {
            const Stage& stage = plan_.stages[i];
            StageTable& held = tables[i];
            held = stage.base < 0 ? StageTable{engine_.table_of({{}, Weight(1)}), {}}
                                  : std::move(tables[stage.base]);
            for (std::span<const Step> steps = stage.steps; !steps.empty();) {
                const bool joins = steps[0].kind == Step::kJoin;
                steps = steps.subspan(joins ? join(held, std::move(tables[steps[0].index]), steps)
                                            : run_pass(held, steps));
            }
            const bool taken_next = i + 1 < tables.size() && plan_.stages[i + 1].base == static_cast<int>(i);
            if (!taken_next) {
                for (Shard<Entry>& shard : held.table.shards) {
                    shard.drop_index();
                    shard.entries.shrink_to_fit();
                }
            }
        }
        UpDown<Weight> answer{Weight(0), Weight(0)};
        tables.back().table.for_each([&](const Entry& entry) {
            // Only a state in which no node survives is still open.
            const Verdict verdict = entry.state.verdict();
            const bool works =
                verdict == kWorks || (verdict == kOpen && residual_ && residual_->min_nodes == 0);
            (works ? answer.up : answer.down) += entry.weight;
        });
        return answer;
    }

private:
    struct StageTable {
        Table<Entry> table;
        Slots nodes;
    };

    int slot(int item) const { return plan_.items[item].slot; }

    // Makes the join that the steps start with. Its table would be several times as large as after the
    // forgets that follow, so those are done on the way, unless it is to be trimmed. Returns how many steps
    // that is.
    size_t join(StageTable& held, StageTable other, std::span<const Step> steps) {
        const Step& step = steps[0];
        const auto is_forget = [&](const Step& next) { return !trim_ && next.forgets(); };
        const std::span forgets(steps.begin() + 1,
                                std::find_if_not(steps.begin() + 1, steps.end(), is_forget));
        const auto finish = [&](Batch& batch) {
            for (const Step& forget : forgets) apply(batch, forget);
        };
        if (trim_) {
            trim_(other.table, other.nodes, held.table.size());
            trim_(held.table, held.nodes, other.table.size());
        }
        if (held.table.size() < other.table.size()) std::swap(held, other);
        engine_.spend(500 + 100.0 * other.table.size());
        const Slots common = held.nodes & other.nodes;
        held.nodes = held.nodes | other.nodes;
        const auto pair_all = [&](const auto&... for_the_joiner) {
            const JoinIndex<Rules, Weight> index(other.table, problem_, plan_, step, weights_.items,
                                                 engine_.memory(), for_the_joiner...);
            engine_.transform(held.table, index.fan_out(), 2 * kEntryWork, [&](Batch& batch) {
                index.join(batch);
                finish(batch);
            });
        };
        if constexpr (!std::is_same_v<Rules, Transitions<Vectors, Weight>>)
            pair_all();
        else if (other.table.size() < kLeastToCoarsen)
            pair_all(common);
        else
            CoarseningJoin<Vectors, Weight>(other.table, common, problem_, plan_, step, weights_.items,
                                            engine_, kEntryWork)
                .join_into(held.table, finish);
        for (const Step& forget : forgets) held.nodes = held.nodes.with(Slots::at(slot(forget.index)), 0);
        return 1 + forgets.size();
    }

    // Runs as many steps as make four successors at most, before equal states are merged. Returns how many.
    size_t run_pass(StageTable& held, std::span<const Step> steps) {
        if (trim_) trim_(held.table, held.nodes, 0);
        size_t count = 0, fan_out = 1;
        for (; count < steps.size(); ++count) {
            const Step& step = steps[count];
            if (branches(step)) {
                if (fan_out == 4) break;
                fan_out *= 2;
            }
            if (step.kind != Step::kLink && plan_.items[step.index].node)
                held.nodes =
                    held.nodes.with(Slots::at(slot(step.index)), step.kind == Step::kIntroduce ? 0xff : 0);
        }
        engine_.spend(200);
        engine_.transform(held.table, fan_out, kEntryWork, [&](Batch& batch) {
            for (const Step& step : steps.first(count)) apply(batch, step);
        });
        return count;
    }

    bool branches(const Step& step) const {
        if (step.kind != Step::kLink) return step.kind == Step::kIntroduce && plan_.items[step.index].fails;
        return weights_.roles[step.index] == LinkRole::kChancy ||
               weights_.roles[step.index] == LinkRole::kProbe;
    }

    void apply(Batch& batch, const Step& step) const {
        using Survivors = ResidualTransitions<Vectors, Weight>;
        if (step.kind == Step::kLink) return apply_link(batch, step);
        const Item& item = plan_.items[step.index];
        const UpDown<Weight>& chance = weights_.items[step.index];
        const bool introduces = step.kind == Step::kIntroduce;
        if constexpr (!Rules::kFollowsDirections) {
            if (residual_ && introduces)
                return Survivors::introduce(batch, item, chance, residual_->min_nodes);
            if (residual_) return Survivors::forget(batch, item.slot);
        }
        if (introduces)
            Rules::introduce(batch, item, chance);
        else
            Rules::forget(batch, item.slot, step.kind == Step::kForgetLast);
    }

    void apply_link(Batch& batch, const Step& step) const {
        const typename Rules::Place place(problem_, plan_, step);
        const LinkRole role = weights_.roles[step.index];
        if (role == LinkRole::kAlways) apply_sure_link(batch, place);
        if (role == LinkRole::kProbe) weigh_idle(batch, place, weights_.links[step.index]);
        if (branches(step)) split_on_link(batch, place, weights_.links[step.index]);
    }

    const Problem& problem_;
    const Residual* residual_;  // null if the criterion is Connected
    const Plan& plan_;
    const Weights<Weight>& weights_;
    Engine<Entry>& engine_;
    Trim trim_;
};

inline Weights<double> weights_of(const Problem& problem) {
    Weights<double> weights;
    for (const auto [up, down] : problem.node_chances) weights.items.push_back({up, down});
    for (const RiskGroup& group : problem.risk_groups)
        weights.items.push_back({group.chance.up, group.chance.down});
    for (const Chance chance : problem.link_chances) {
        weights.links.push_back({chance.up, chance.down});
        weights.roles.push_back(role_of(chance));
    }
    return weights;
}

// One whole run, with states just wide enough. Adds to `work`, which the budget limits.
template <class Weight, int Vectors = 1, template <int, class> class RulesFor = Transitions>
UpDown<Weight> run_whole(const Problem& problem, const Plan& plan, const Weights<Weight>& weights,
                         double budget, double& work, Control& control, bool threaded = true) {
    using Run = PartitionDp<Vectors, Weight, RulesFor>;
    if constexpr (!Run::Rules::kFollowsDirections)
        if (problem.directed)
            return run_whole<Weight, Vectors, ReachTransitions>(problem, plan, weights, budget, work, control,
                                                                threaded);
    if constexpr (Vectors == 1)
        if (plan.width >= Partition<1>::kSlots)
            return run_whole<Weight, 2, RulesFor>(problem, plan, weights, budget, work, control, threaded);
    Engine<typename Run::Entry> engine(budget - work, control, threaded);
    const UpDown<Weight> answer = Run(problem, plan, weights, engine).run();
    work += engine.work();
    return answer;
}

}  // namespace reliab::exact
