// Joins two large tables of partitions without pairing every state with every other.
//
// A state of the smaller table, a row, connects some of the nodes that both tables hold. That is its key: a
// list of merges. Making those merges in the larger table changes nothing in what it gives with the row, but
// it makes many states equal, and each merge leaves about a third of them. So the rows are sorted into a trie
// of their keys, the larger table is coarsened once along each of its edges, and a row is paired only with
// what is left at its own place. Like the plain join of weighing.hpp, this only adds and multiplies.
#pragma once

#include <cstring>
#include <functional>
#include <unordered_map>

#include "exact/engine.hpp"
#include "exact/transitions.hpp"
#include "exact/weighing.hpp"

namespace reliab::exact {

template <int Vectors, class Weight>
class CoarseningJoin {
public:
    using Rules = Transitions<Vectors, Weight>;
    using State = typename Rules::State;
    using Entry = typename Rules::Entry;
    using Batch = typename Rules::Batch;

    // `common` masks the nodes in both tables. `cost` is that of adding one entry to a table.
    CoarseningJoin(const Table<Entry>& smaller, const State& common, const Problem& problem, const Plan& plan,
                   const Step& step, std::span<const UpDown<Weight>> chance, Engine<Entry>& engine,
                   double cost)
        : engine_(engine),
          cost_(cost),
          common_(common),
          joiner_(problem, plan, step, engine.memory(), common),
          rows_(engine.memory()) {
        rows_.reserve(smaller.size());
        smaller.for_each([&](const Entry& entry) {
            rows_.push_back({joiner_.pattern(entry.state), key_of(entry.state), joiner_.prepare(entry.state),
                             weight_alone<typename Rules::Joiner>(entry, plan, step, chance)});
        });
        std::ranges::stable_sort(rows_, [](const Row& a, const Row& b) {
            return a.pattern == b.pattern ? precedes(a.key, b.key) : precedes(a.pattern, b.pattern);
        });
    }

    // `finish` may change each batch of joined states before equal ones are added up.
    void join_into(Table<Entry>& larger, std::function<void(Batch&)> finish) {
        finish_ = std::move(finish);
        const std::vector<Branch> all = roots(larger);
        engine_.open(larger, larger.size() * rows_.size());
        descend(all);
        engine_.close(larger);
    }

private:
    // Fewer rows than this are paired at once. Tables are coarsened side by side, in groups of at least so
    // many tables and entries, and the larger table is cut into parts that suit a core's cache. All are
    // rough, not fitted, and fix the order of the sums.
    static constexpr size_t kLeastRows = 2, kGroupTables = 16, kGroupEntries = 1 << 20, kPartSize = 1 << 14;
    static constexpr size_t kTableOverhead = 16;  // making a table costs about as much as so many entries
    static constexpr size_t kTaskOutput = Engine<Entry>::kTaskOutput, kRowsAtOnce = 32;
    static constexpr size_t kTasksAtOnce = 1 << 13;  // a round for as many threads as a call may have

    struct Row {
        State pattern;
        State key;  // by slot: one more than the lowest common slot in its block, or 0 if it is that slot
        typename Rules::Joiner::Prepared prepared;
        Weight weight;
    };

    // Rows whose keys agree before `slot`, and a part of the larger table with those merges made.
    struct Branch {
        std::span<const Row> rows;
        int slot;
        int merges;  // how many those are
        Batch entries;
    };

    // Rows of a branch whose next merge is the same, or that have none (a `slot` of -1).
    struct Fork {
        const Branch* from;
        std::span<const Row> rows;
        int slot;
    };

    struct Pairing {
        std::span<const Entry> entries;
        std::span<const Row> rows;
        int merges_made;
    };

    static bool precedes(const State& a, const State& b) { return std::memcmp(&a, &b, sizeof a) < 0; }

    State key_of(const State& state) const {
        State key;
        for (int slot = 0; slot < State::kSlots; ++slot) {
            if (!common_[slot] || !state[slot] || is_down(state[slot])) continue;
            const int lowest = (state.where(state[slot]) & common_).first();
            if (lowest != slot) key = key.with(State::at(slot), lowest + 1);
        }
        return key;
    }

    // The state with all its common nodes in one block. States that differ in this never become equal.
    State coarsest(State state) const {
        const State up = state.up() & common_;
        const int first = up.first();
        for (int slot = first + 1; first >= 0 && slot < State::kSlots; ++slot)
            if (up[slot]) state = state.merged(state[first], state[slot]);
        return state;
    }

    std::vector<Branch> roots(const Table<Entry>& larger) {
        std::unordered_map<State, size_t, StateHash> place_of;  // a pattern's first branch
        std::vector<std::span<const Row>> alike;
        for (auto row = rows_.begin(); row != rows_.end();) {
            const auto end =
                std::find_if(row, rows_.end(), [&](const Row& r) { return !(r.pattern == row->pattern); });
            alike.emplace_back(row, end);
            row = end;
        }
        const size_t parts = 1 + larger.size() / (kPartSize * alike.size());
        std::vector<Branch> branches;
        for (const std::span<const Row> rows : alike) {
            place_of[rows[0].pattern] = branches.size();
            branches.insert(branches.end(), parts, {rows, 0, 0, Batch(engine_.memory())});
        }
        larger.for_each([&](const Entry& entry) {
            engine_.spend(cost_);
            const auto found = place_of.find(joiner_.pattern(entry.state));
            if (found == place_of.end()) return;
            const size_t part = parts > 1 ? coarsest(entry.state).hash() % parts : 0;
            branches[found->second + part].entries.push_back(entry);
        });
        return branches;
    }

    // Splits off the first of the rows' forks.
    static Fork next_fork(const Branch& branch, std::span<const Row> rows) {
        const State& key = rows[0].key;
        int slot = branch.slot;
        while (slot < State::kSlots && !key[slot]) ++slot;
        const size_t agreed = std::min(slot + 1, State::kSlots);
        const auto end = std::ranges::partition_point(
            rows, [&](const Row& row) { return std::memcmp(&row.key, &key, agreed) == 0; });
        return {&branch, {rows.begin(), end}, slot < State::kSlots ? slot : -1};
    }

    void descend(const std::vector<Branch>& branches) {
        std::vector<Fork> ends, forks;
        for (const Branch& branch : branches) {
            for (std::span<const Row> rest = branch.rows; !rest.empty() && !branch.entries.empty();) {
                const Fork fork = next_fork(branch, rest);
                (fork.slot < 0 || fork.rows.size() < kLeastRows ? ends : forks).push_back(fork);
                rest = rest.subspan(fork.rows.size());
            }
        }
        pair(ends);
        for (std::span<const Fork> rest = forks; !rest.empty();) {
            size_t count = 0, entries = 0;
            while (count < rest.size() && (count < kGroupTables || entries < kGroupEntries))
                entries += kTableOverhead + rest[count++].from->entries.size();
            descend(coarsened(rest.first(count), entries));
            rest = rest.subspan(count);
        }
    }

    std::vector<Branch> coarsened(std::span<const Fork> forks, size_t entries) {
        std::vector<Branch> branches;
        for (const Fork& fork : forks)
            branches.push_back({fork.rows, fork.slot + 1, fork.from->merges + 1, Batch(engine_.memory())});
        engine_.for_each(forks.size(), entries, cost_, [&](size_t i, Control& control) {
            const int slot = forks[i].slot, with = forks[i].rows[0].key[slot] - 1;
            const std::span<const Entry> finer = forks[i].from->entries;
            Shard<Entry> table(engine_.memory());
            table.reset(finer.size() / 2);
            Batch batch(engine_.memory());
            Pacer pacer(control);
            for (size_t start = 0; start < finer.size(); start += batch.size()) {
                const auto some = finer.subspan(start, std::min(kTaskOutput, finer.size() - start));
                batch.assign(some.begin(), some.end());
                for (auto& [state, weight] : batch)
                    if (state.verdict() == kOpen) state = state.merged(state[slot], state[with]);
                table.add(batch);
                pacer.spend(batch.size());
            }
            branches[i].entries = std::move(table.entries);
        });
        return branches;
    }

    void add_pairs(const Pairing& pairing, Batch& batch) const {
        for (const Row& row : pairing.rows) {
            auto rest = row.prepared;
            rest.first_merge += pairing.merges_made;
            for (const auto& [state, weight] : pairing.entries)
                batch.push_back({joiner_.joined(state, rest), weight * row.weight});
        }
    }

    // Each task makes at least kTaskOutput pairs, bar the last, and under twice as many.
    void pair(std::span<const Fork> ends) {
        std::vector<Pairing> pairings;
        std::vector<size_t> starts{0};  // of the tasks, among the pairings
        const auto run = [&] {
            if (starts.back() < pairings.size()) starts.push_back(pairings.size());
            engine_.collect(starts.size() - 1, 2 * kTaskOutput, 2 * cost_, [&](size_t task, Batch& batch) {
                for (size_t i = starts[task]; i < starts[task + 1]; ++i) add_pairs(pairings[i], batch);
                finish_(batch);
            });
            pairings.clear();
            starts.resize(1);
        };
        size_t pairs = 0;
        for (const Fork& end : ends) {
            const std::span<const Entry> all = end.from->entries;
            const size_t row_step = std::min(end.rows.size(), kRowsAtOnce), step = kTaskOutput / row_step;
            for (size_t i = 0; i < all.size(); i += step) {
                for (size_t r = 0; r < end.rows.size(); r += row_step) {
                    pairings.push_back({all.subspan(i, std::min(step, all.size() - i)),
                                        end.rows.subspan(r, std::min(row_step, end.rows.size() - r)),
                                        end.from->merges});
                    pairs += pairings.back().entries.size() * pairings.back().rows.size();
                    if (pairs < kTaskOutput) continue;
                    pairs = 0;
                    starts.push_back(pairings.size());
                    if (starts.size() > kTasksAtOnce) run();
                }
            }
        }
        run();
    }

    Engine<Entry>& engine_;
    double cost_;
    State common_;
    typename Rules::Joiner joiner_;
    CountedVector<Row> rows_;
    std::function<void(Batch&)> finish_;
};

}  // namespace reliab::exact
