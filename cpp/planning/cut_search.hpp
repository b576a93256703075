// The light cuts between one node and a growing set of sinks, by maximum flows.
#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "base/control.hpp"
#include "base/problem.hpp"

namespace reliab::planning {

class CutSearch {
public:
    // -ln q in fixed point, so that flows are exact. It is rounded down, which makes no cut seem less likely.
    using Weight = int64_t;
    static constexpr double kWeightOfE = 65536;
    static constexpr Weight kUncuttable = Weight{1} << 40;
    static Weight weight_of(double probability);
    static double probability_of(Weight weight);

    struct Cut {
        std::vector<int> elements;
        std::vector<int> inside;  // the nodes that are still joined to the start

        auto fields() { return std::tie(elements, inside); }
    };
    // A part of the search's tree: which arc each cut on the way lacks. It starts at the last of these, and
    // goes on through the later arcs of the same cut. Empty for the whole tree.
    using Branch = std::vector<int>;
    struct Listing {
        std::vector<Cut> cuts;
        Weight unlisted =
            kUncuttable;  // no other minimal cut is lighter, unless it is in a branch that is left
        std::vector<Branch> left;
        size_t steps = 0;

        auto fields() { return std::tie(cuts, unlisted, left, steps); }
    };

    // The root is the first sink. The problem has two-way links, no limit and no risk group.
    CutSearch(const Problem& problem, Control& control);

    void make_sink(int node) { role_[exit_[node]] = kSink; }

    // The weight of the lightest cut around a node, and the nodes inside it. If that is more than `most`,
    // some weight between the two and no nodes. The node itself is in none of its cuts.
    std::pair<Weight, std::vector<int>> lightest(int node, Weight most);

    // A branch's cuts of up to this weight. After about so many steps, it leaves the rest.
    Listing list(int node, Weight most, const Branch& branch, size_t steps);

    // The arcs looked at so far.
    size_t steps() const { return steps_; }
    size_t arc_count() const { return arcs_.size(); }

private:
    enum Role : char { kFree, kSource, kSink };
    struct FlowArc {
        int to;
        int opposite;
        int element;  // -1 if it is there only to take flow back
        Weight room;
    };
    // How far the logs of changes had come.
    struct Mark {
        size_t rooms, roles, sources;
    };

    void start_at(int node);
    void assign(int vertex, Role role);
    void add_room(int arc, Weight room);
    Mark mark() const { return {room_log_.size(), role_log_.size(), sources_.size()}; }
    void undo(Mark to);

    Weight augment();
    Weight saturate(Weight flow, Weight most);
    std::vector<int> arcs_of_cut();
    std::vector<int> nodes_reached() const;
    bool is_reached_in_one_piece();
    void descend(Weight flow, std::span<const int> way);

    std::vector<int> exit_;  // by node: the vertex that its links leave from. They arrive at its own number
    std::vector<int> node_of_;  // by vertex: the node whose exit it is, or -1
    std::vector<int> first_;    // by vertex: its first arc
    std::vector<FlowArc> arcs_;
    std::vector<Role> role_;
    std::vector<int> sources_, role_log_;
    std::vector<std::pair<int, Weight>> room_log_;

    std::vector<int> reached_, came_by_;  // of the last search
    std::vector<size_t> seen_in_;         // by vertex: the last search that reached it
    size_t search_ = 0, steps_ = 0;
    Pacer pacer_;

    int start_ = 0;
    Weight most_ = 0;
    size_t last_step_ = 0;
    Branch taken_;
    Listing listing_;
};

}  // namespace reliab::planning
