// The steps of the dynamic programme for one problem, and the search for the cheapest such list.
//
// An "item" is a node, or a risk group numbered after the nodes. Items are eliminated one by one. A stage
// gathers the tables that hold its item, applies the item's remaining links, and forgets it. Links and
// forgets that need not wait for their own stage end an earlier one, so a stage may be empty.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "base/control.hpp"
#include "base/problem.hpp"

namespace reliab::exact {

// A join with fewer states than this in its smaller table pairs them all. Rough, not fitted.
inline constexpr size_t kLeastToCoarsen = 32;

struct Step {
    enum Kind : char {
        kIntroduce,   // the item `index`
        kLink,        // the link `index`
        kJoin,        // the table of the stage `index`
        kForget,      // the item `index`
        kForgetLast,  // the same, where no terminal is left outside this table's past
    };
    Kind kind;
    int index;
    // Of a link, its risk groups' items. Of a join, the items in both tables that can fail.
    std::vector<int> items{};

    bool forgets() const { return kind == kForget || kind == kForgetLast; }
};

struct Stage {
    int base;  // the stage whose table this one takes over, or -1
    std::vector<Step> steps;
};

struct Item {
    int slot = 0;  // its place in a state, which no item in a table with it shares
    bool node = true;
    bool terminal = false;
    bool root = false;  // of a directed problem
    bool fails = false;
    bool shared = false;  // it is introduced to several tables, which must agree on whether it is up
};

struct Plan {
    std::vector<Item> items;
    std::vector<Stage> stages;  // the last leaves the answer
    int width = 0;              // one less than the number of slots
    double work = 0;            // predicted, in about nanoseconds
    double states = 0;          // predicted, in the largest table

    bool dense = false;   // too many links to be near planar
    bool probed = false;  // as in its goal

    // The factor by which predictions can run high, as they do on wide planar networks. It grows by 1.8
    // for each unit of width past 8: a rough allowance, with no fit on record.
    double overestimate() const { return std::pow(1.8, dense ? 1 : std::clamp(width - 8, 1, 8)); }
};

struct PlanGoal {
    int max_width;
    double budget;  // the search takes only a share of this, and of the best plan's own work
    // Plan for tables of at most this many states, applying links as early as possible so that unlikely
    // states show themselves. 0 is for whole tables.
    double beam = 0;
    // The problem has one-way links, and the links into its second terminal are probes (trace.hpp). States in
    // which several of those are up will be left out.
    bool probed = false;
};

// The problem is connected and unlimited, with no loop. Only its shape counts.
std::optional<Plan> find_plan(const Problem& problem, const PlanGoal& goal, Control& control);

}  // namespace reliab::exact
