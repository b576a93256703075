// From elimination orders to the cheapest plan. Each order is turned into the steps of the dynamic programme,
// while the size of every table is predicted from the items that it holds. The predicted work ranks the
// plans. Further orders are tried, and then improved by annealing, for as long as the search costs only a
// small share of the best plan's work.
#include "exact/plan.hpp"

#include <array>
#include <bitset>
#include <cmath>
#include <utility>

#include "exact/annealing.hpp"
#include "exact/order.hpp"

namespace reliab::exact {
namespace {

// The bytes of the widest state, Partition<8>.
constexpr int kMostSlots = 128;
// Nanoseconds: for a link in one state, for a join of one pair of states, and for any step whatever its
// table. Rough, not fitted.
constexpr double kLinkWork = 25, kJoinWork = 50, kStepWork = 100;

// For each pair of states in a join. Where it coarsens them (coarsening_join.hpp), each common node past the
// second saves a factor, which is fitted to the counted work of 162 joins in networks of ten kinds.
double pair_work(bool coarsens, int common) {
    double work = kJoinWork;
    for (int i = 2; coarsens && i < common; ++i) work *= 0.62;
    return work;
}

// Partitions of k nodes that occur number between Catalan's (on a plane) and Bell's. Those of real
// networks are nearer Bell's, so this geometric mean gives it three quarters of the weight.
double partitions(int k) {
    static const auto table = [] {
        std::array<double, kMostSlots + 1> counts{};
        std::vector<double> bell_row{1};
        double catalan = 1;
        for (int n = 0; n <= kMostSlots; ++n) {
            counts[n] = std::sqrt(std::sqrt(catalan * bell_row[0]) * bell_row[0]);
            catalan *= (4.0 * n + 2) / (n + 2);
            std::vector<double> next{bell_row.back()};
            for (double above : bell_row) next.push_back(next.back() + above);
            bell_row = std::move(next);
        }
        return counts;
    }();
    return table[k];
}

// Neighbours that survive are always joined, which leaves about half the nodes free to be apart.
double residual_partitions(int k) {
    return std::pow(1.4, k) * std::sqrt(partitions(k / 2) * partitions((k + 1) / 2));
}

// What all plans for one problem have in common.
struct Shape {
    explicit Shape(const Problem& problem)
        : problem(problem),
          items(problem.node_chances.size() + problem.risk_groups.size()),
          groups_of(problem.links.size()),
          links_of(items.size()),
          graph(items.size()) {
        for (int v = 0; v < problem.node_count(); ++v) items[v].fails = problem.node_chances[v].down > 0;
        for (int t : problem.terminals) items[t].terminal = true;
        if (problem.directed) items[problem.terminals[0]].root = true;
        for (int item = problem.node_count(); const RiskGroup& group : problem.risk_groups) {
            items[item] = {.node = false, .fails = true};
            for (int e : group.links) groups_of[e].push_back(item);
            ++item;
        }
        for (auto& list : graph) list.reserve(4);
        for (auto& list : links_of) list.reserve(4);
        for (int e = 0; e < problem.link_count(); ++e)
            for_items(e, [&](int a) {
                links_of[a].push_back(e);
                for_items(e, [&](int b) {
                    if (a != b) graph[a].push_back(b);
                });
            });
        for (std::vector<int>& around : graph) {
            std::ranges::sort(around);
            around.erase(std::unique(around.begin(), around.end()), around.end());
        }
    }

    template <class Visit>
    void for_items(int link, Visit visit) const {
        visit(problem.links[link].u);
        visit(problem.links[link].v);
        for (int group : groups_of[link]) visit(group);
    }

    const Problem& problem;
    std::vector<Item> items;
    std::vector<std::vector<int>> groups_of, links_of;
    Adjacency graph;  // items that one link depends on are adjacent
};

class Planner {
public:
    Planner(const Shape& shape, const Order& order, const PlanGoal& goal)
        : shape_(shape),
          order_(order),
          beam_(goal.beam),
          plan_{shape.items, {}},
          position_(order.size()),
          held_in_(order.size(), -1),
          introduced_(order.size()),
          applied_(shape.problem.links.size()),
          tables_(order.size()) {
        for (int i = 0; i < std::ssize(order); ++i) position_[order[i]] = i;
        plan_.stages.reserve(order.size());
        plan_.probed = goal.probed;
    }

    Plan build(Control& control) {
        for (stage_ = 0; stage_ < std::ssize(order_); ++stage_) {
            if (stage_ % 1024 == 1023) control.check();
            plan_stage();
        }
        assign_slots();
        size_t neighbours = 0;
        for (const std::vector<int>& around : shape_.graph) neighbours += around.size();
        // A planar graph's mean degree is below 6; 8 leaves a margin.
        plan_.dense = !shape_.problem.asks<Residual>() && neighbours > 8 * shape_.graph.size();
        return std::move(plan_);
    }

private:
    struct Table {
        std::vector<int> scope;     // the items that it holds
        std::vector<int> children;  // the stages whose tables it gathers
        double states = 1;
        int last_busy = -1;  // the stage that has its latest step
        int terminals_forgotten = 0;
        int one_way_links = 0;  // those of its past that its states may still tell of
        bool root_forgotten = false;
    };

    Table& table() { return tables_[stage_]; }
    bool held(int item) const { return held_in_[item] == stage_; }
    void hold(int item) {
        held_in_[item] = stage_;
        table().scope.push_back(item);
    }

    void plan_stage() {
        const int item = order_[stage_];
        plan_.stages.push_back({-1, {}});
        plan_.stages.back().steps.reserve(8);
        table().scope.reserve(8);
        std::ranges::sort(table().children, std::greater{},
                          [&](int c) { return std::pair(tables_[c].states, c); });
        if (beam_ == 0 && table().children.size() > 1)
            for (int child : table().children) apply_before_join(item, child);
        for (int child : table().children) gather(child);
        if (!held(item)) introduce(item);
        // Links that bring in nothing new come first, while the table is small.
        for (int e : shape_.links_of[item])
            if (is_ready(e)) apply(e);
        for (int e : shape_.links_of[item]) {
            if (applied_[e]) continue;
            shape_.for_items(e, [&](int other) {
                if (!held(other)) introduce(other);
            });
            apply(e);
        }
        forget(item);
        if (beam_ > 0 || shape_.problem.asks<Residual>()) apply_ready_links();
        if (table().scope.empty()) return;
        const int next = std::ranges::min(table().scope, {}, [&](int other) { return position_[other]; });
        tables_[position_[next]].children.push_back(stage_);
    }

    bool is_ready(int e) const {
        bool ready = !applied_[e];
        shape_.for_items(e, [&](int item) { ready &= held(item); });
        return ready;
    }

    // Only links at items that this stage brought in can have become ready, bar those of a join.
    void apply_ready_links() {
        const std::vector<Step>& steps = plan_.stages.back().steps;
        for (size_t i = 0, count = steps.size(); i < count; ++i) {
            if (steps[i].kind != Step::kIntroduce) continue;
            const std::vector<int>& links = shape_.links_of[steps[i].index];
            if (links.size() > kMostSlots) continue;  // a hub is introduced too often to look through
            for (int e : links)
                if (is_ready(e)) apply(e);
        }
    }

    // The item's links that a child's table can take. The join can then forget the item on the way.
    void apply_before_join(int item, int child) {
        if (shape_.links_of[item].size() > kMostSlots) return;  // a hub has too many children to look through
        const int joining = std::exchange(stage_, child);
        const auto is_in_scope = [&](int other) { return std::ranges::count(table().scope, other) > 0; };
        for (int e : shape_.links_of[item]) {
            bool ready = !applied_[e];
            shape_.for_items(e, [&](int other) { ready = ready && is_in_scope(other); });
            if (ready) apply(e);
        }
        stage_ = joining;
    }

    void gather(int child) {
        const Table& other = tables_[child];
        table().terminals_forgotten += other.terminals_forgotten;
        table().one_way_links += other.one_way_links;
        table().root_forgotten |= other.root_forgotten;
        Step join{Step::kJoin, child};
        int common = 0;
        for (int item : other.scope) {
            common += held(item) && shape_.items[item].node;
            if (!held(item))
                hold(item);
            else if (shape_.items[item].fails)
                join.items.push_back(item);
        }
        if (plan_.stages.back().base < 0) {
            plan_.stages.back().base = child;
            table().states = other.states;
            table().last_busy = other.last_busy;
            return;
        }
        // Only states that agree on the items in both tables are paired; 1.5 for each item is a rough guess.
        double pairs = other.states / std::pow(1.5, join.items.size());
        // Most states have a probe up, and no two of those are paired.
        if (plan_.probed) pairs /= std::max(1.0, other.scope.size() / 2.0);
        // Few of the states in a beam become equal.
        const bool coarsens = !shape_.problem.directed && beam_ == 0 && other.states >= kLeastToCoarsen;
        add(std::move(join), pair_work(coarsens, common) * pairs, pairs);
    }

    void introduce(int item) {
        hold(item);
        plan_.items[item].shared = introduced_[item];
        introduced_[item] = true;
        add({Step::kIntroduce, item}, 1, shape_.items[item].fails ? 2 : 1);
    }

    void apply(int e) {
        applied_[e] = true;
        table().one_way_links += shape_.problem.one_way(e);
        add({Step::kLink, e, shape_.groups_of[e]}, kLinkWork, shape_.problem.asks<Residual>() ? 1 : 2);
    }

    void forget(int item) {
        std::erase(table().scope, item);
        held_in_[item] = -1;
        table().terminals_forgotten += shape_.items[item].terminal;
        table().root_forgotten |= shape_.items[item].root;
        if (table().one_way_links > 0) {
            // Little of what lies behind a narrow neck shows through it.
            const auto is_end = [&](int other) {
                return shape_.items[other].node && !shape_.items[other].root;
            };
            const int ends = static_cast<int>(std::ranges::count_if(table().scope, is_end)) - plan_.probed;
            table().one_way_links = std::clamp(ends - 1, 0, table().one_way_links);
        }
        const bool last = table().terminals_forgotten == std::ssize(shape_.problem.terminals);
        add({last ? Step::kForgetLast : Step::kForget, item}, 2, 1);
    }

    void add(Step step, double work_per_state, double growth) {
        // Forgets in a row go to one stage, which makes them all at once.
        int& stage = table().last_busy;
        if (beam_ > 0 || !step.forgets()) stage = stage_;
        plan_.stages[stage].steps.push_back(std::move(step));
        plan_.work += kStepWork + work_per_state * table().states;
        table().states = std::min(table().states * growth, most_states());
        plan_.states = std::max(plan_.states, table().states);
    }

    // A risk group doubles the states. The factors for a node that can fail (1.4), and for one whose block
    // may or may not have reached a terminal (1.2), are rough, not fitted.
    double most_states() {
        int nodes = 0;
        double variants = 1;
        for (int index : table().scope) {
            const Item& item = shape_.items[index];
            nodes += item.node;
            if (item.fails) variants *= item.node ? 1.4 : 2;
            if (item.node && !item.terminal && table().terminals_forgotten) variants *= 1.2;
        }
        // Any block may be the one that the root has reached, and each one-way link may lead from one block
        // to another, until there are more of those than blocks.
        if (table().root_forgotten) variants *= 1 + nodes / 2.0;
        for (int i = 1; i <= std::min(table().one_way_links, nodes); ++i) variants *= 1 + nodes / (2.0 * i);
        const double states =
            variants * (shape_.problem.asks<Residual>() ? residual_partitions(nodes) : partitions(nodes));
        // Past the beam, width costs no more time, but it still costs precision.
        return beam_ > 0 && states > beam_ ? beam_ * (1 + std::log(states / beam_)) : states;
    }

    // A stage's scope is eliminated after it, so going backwards it has its slots already.
    void assign_slots() {
        for (int stage = static_cast<int>(order_.size()); stage--;) {
            std::bitset<kMostSlots> taken;
            for (int item : tables_[stage].scope) taken.set(plan_.items[item].slot);
            int& slot = plan_.items[order_[stage]].slot;
            while (taken[slot]) ++slot;
            plan_.width = std::max(plan_.width, slot);
        }
    }

    const Shape& shape_;
    const Order& order_;
    double beam_;
    Plan plan_;
    int stage_ = 0;
    std::vector<int> position_, held_in_;
    std::vector<char> introduced_, applied_;
    std::vector<Table> tables_;
};

// The Planner's predictions, for tables of average items.
TableCosts table_costs(const Shape& shape) {
    const Problem& problem = shape.problem;
    double variants = 0, agreement = 0;
    for (const Item& item : shape.items) {
        variants += (item.fails ? 1.4 : 1) * (item.terminal ? 1 : 1.2) / shape.items.size();
        agreement += (item.fails ? 1 / 1.5 : 1) / shape.items.size();
    }
    TableCosts costs{};
    double all_variants = 1;
    for (int k = 0; k <= TableCosts::kMostItems; ++k) {
        costs.states[k] = all_variants * (problem.asks<Residual>() ? residual_partitions(k) : partitions(k));
        const bool coarsens = !problem.directed && costs.states[k] >= kLeastToCoarsen;
        double agreeing = costs.states[k];
        for (int common = 0; common <= k; ++common, agreeing *= agreement)
            costs.join[k][common] = agreeing * (k <= 2 ? kLinkWork : pair_work(coarsens, common));
        all_variants *= problem.asks<Residual>() ? 1.4 : variants;
    }
    return costs;
}

class PlanSearch {
public:
    PlanSearch(const Problem& problem, const PlanGoal& goal, Control& control)
        : shape_(problem),
          goal_(goal),
          control_(control),
          orders_(shape_.graph, 1e6 + kSearchShare * goal.budget, control) {}

    std::optional<Plan> run() {
        const bool anneals = goal_.beam == 0;
        for (int round = 0; round < (!best_ ? kRoundsWithoutPlan : kMostRounds); ++round) {
            if (round >= (best_ ? 1 : 2) && work() > allowance()) break;
            if (anneals && best_ && round >= kRoundsBeforeAnnealing && affords(kFirstSweeps)) break;
            consider(fresh_order(round));
        }
        if (anneals && best_ && affords(kFirstSweeps)) anneal();
        return std::move(best_);
    }

private:
    // Limits on the search: its rounds, its share of the work, and its nanoseconds in all, for a plan that
    // is worth running and for one that may never be. Like the 500 ns to plan for an item, they are rough,
    // not fitted.
    static constexpr int kMostRounds = 3000, kRoundsWithoutPlan = 12, kRoundsBeforeAnnealing = 12;
    static constexpr double kSearchShare = 0.15, kMostSearch = 4e9, kMostDoubtfulSearch = 5e8;
    // Annealing has not been seen to gain more than this factor on the best of the first rounds.
    static constexpr double kMostGain = 1000;
    // Nanoseconds for a move, as measured on grids of some hundred links.
    static constexpr double kMoveWork = 50;
    static constexpr int kFirstSweeps = 50;

    double work() const { return orders_.work() + other_work_; }

    double allowance() const {
        const double share_of_budget = kSearchShare * goal_.budget;
        if (!best_) return std::min(share_of_budget, kMostDoubtfulSearch);
        const double most = goal_.beam == 0 && best_->work < 1e12 ? kMostSearch : kMostDoubtfulSearch;
        return std::min({share_of_budget, most, kSearchShare * best_->work});
    }

    double annealing_work(int sweeps) const { return kMoveWork * sweeps * shape_.problem.link_count(); }
    bool affords(int sweeps) const { return work() + annealing_work(sweeps) <= allowance(); }

    Order fresh_order(int round) {
        // A slightly wider plan can be cheaper, if it is wide in fewer places or joins less.
        const int slack = goal_.beam > 0 ? goal_.max_width : 3;
        const int max_width = best_ ? std::min(goal_.max_width, best_->width + slack) : goal_.max_width;
        const int tree_width = std::min(max_width, 40);  // the greedy orders are slow on wider ones
        return round % 2 == 0 ? orders_.sweep(max_width)
               : round == 1   ? orders_.least_degree(tree_width)
                              : orders_.least_fill(tree_width);
    }

    void consider(Order order) {
        if (order.empty()) return;
        Plan plan = Planner(shape_, order, goal_).build(control_);
        other_work_ += 500.0 * order.size();
        if (plan.width > goal_.max_width || (best_ && plan.work >= best_->work)) return;
        best_ = std::move(plan);
        best_order_ = std::move(order);
    }

    // Ever longer runs, since each gain shortens the allowance. A run keeps the rough shape that it starts
    // from, so they start in turn from the best order, from a branching one and from a sweep.
    void anneal() {
        const TableCosts costs = table_costs(shape_);
        for (int turn = 0, sweeps = kFirstSweeps; affords(sweeps); sweeps += sweeps / 3) {
            if (best_->work / best_->overestimate() > kMostGain * goal_.budget) return;
            // Two side by side on any number of threads, so that the plan does not depend on those.
            std::vector<Order> orders(affords(2 * sweeps) ? 2 : 1);
            const int count = static_cast<int>(orders.size());
            for (int i = 0; i < count; ++i) {
                if (const int kind = (turn + i) % 3) orders[i] = fresh_order(kind + 2);
                if (orders[i].empty()) orders[i] = best_order_;
            }
            std::atomic<int> next = 0;
            control_.parallel(std::min(count, control_.threads()), [&](int) {
                for (int i; (i = next++) < count;)
                    orders[i] = annealed(shape_.graph, orders[i], costs, sweeps, turn + i, control_);
            });
            other_work_ += count * annealing_work(sweeps);
            turn += count;
            for (Order& order : orders) consider(std::move(order));
        }
    }

    const Shape shape_;
    const PlanGoal& goal_;
    Control& control_;
    OrderSearch orders_;
    double other_work_ = 0;
    std::optional<Plan> best_;
    Order best_order_;
};

}  // namespace

std::optional<Plan> find_plan(const Problem& problem, const PlanGoal& goal, Control& control) {
    // The nanoseconds for each link below which no plan could be made and run. Rough, not fitted.
    constexpr double kLeastWorkPerLink = 1500;
    if (kLeastWorkPerLink * problem.link_count() > goal.budget) return std::nullopt;
    return PlanSearch(problem, goal, control).run();
}

}  // namespace reliab::exact
