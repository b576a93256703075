// A part's capacity is -ln q, so a minimum cut is a likeliest one. A node that can fail is two vertices with
// an arc between them.
//
// Once a minimum cut is known, every other minimal cut lacks one of its arcs. The cuts are divided by the
// first arc that they lack (Lawler's partition): the arcs before it are held in the cut, by making their
// tails sources and their heads sinks, and that arc gets unlimited room. The flow so far is still feasible
// then, so a branch costs only a few more paths, and these are short. Every change is logged and undone, so
// that a search touches nothing but the surroundings of its cuts.
#include "planning/cut_search.hpp"

#include <cmath>
#include <numeric>

namespace reliab::planning {

CutSearch::Weight CutSearch::weight_of(double probability) {
    return probability > 0 ? static_cast<Weight>(-std::log(probability) * kWeightOfE) : kUncuttable;
}

double CutSearch::probability_of(Weight weight) {
    return std::exp(-static_cast<double>(weight) / kWeightOfE);
}

CutSearch::CutSearch(const Problem& problem, Control& control)
    : exit_(problem.node_count()), pacer_(control) {
    struct Pair {
        int from, to, element;
        bool is_two_way;
    };
    std::vector<Pair> pairs;
    node_of_.resize(problem.node_count());
    for (int v = 0; v < problem.node_count(); ++v) {
        exit_[v] = v;
        node_of_[v] = v;
        if (problem.node_chances[v].down == 0) continue;
        exit_[v] = static_cast<int>(node_of_.size());
        node_of_[v] = -1;
        node_of_.push_back(v);
        pairs.push_back({v, exit_[v], problem.link_count() + v, false});
    }
    for (int e = 0; e < problem.link_count(); ++e) {
        const auto [u, v] = problem.links[e];
        const bool can_work = problem.link_chances[e].up > 0 && problem.node_chances[u].up > 0 &&
                              problem.node_chances[v].up > 0;
        if (u == v || !can_work) continue;
        const bool has_perfect_ends = exit_[u] == u && exit_[v] == v;
        pairs.push_back({exit_[u], v, e, has_perfect_ends});
        if (!has_perfect_ends) pairs.push_back({exit_[v], u, e, false});
    }

    const size_t vertices = node_of_.size();
    first_.assign(vertices + 1, 0);
    for (const Pair& pair : pairs) {
        ++first_[pair.from + 1];
        ++first_[pair.to + 1];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    std::vector<int> next = first_;
    arcs_.resize(2 * pairs.size());
    for (const auto [from, to, element, is_two_way] : pairs) {
        const int forth = next[from]++, back = next[to]++;
        const Weight weight = weight_of(problem.element(element).down);
        arcs_[forth] = {to, back, element, weight};
        arcs_[back] = {from, forth, is_two_way ? element : -1, is_two_way ? weight : 0};
    }
    role_.assign(vertices, kFree);
    came_by_.resize(vertices);
    seen_in_.resize(vertices);
    make_sink(problem.terminals[0]);
}

void CutSearch::start_at(int node) {
    start_ = node;
    assign(node, kSource);
    assign(exit_[node], kSource);
}

void CutSearch::assign(int vertex, Role role) {
    if (role_[vertex] != kFree) return;
    role_[vertex] = role;
    role_log_.push_back(vertex);
    if (role == kSource) sources_.push_back(vertex);
}

void CutSearch::add_room(int arc, Weight room) {
    arcs_[arc].room += room;
    room_log_.emplace_back(arc, room);
}

void CutSearch::undo(Mark to) {
    for (; room_log_.size() > to.rooms; room_log_.pop_back())
        arcs_[room_log_.back().first].room -= room_log_.back().second;
    for (; role_log_.size() > to.roles; role_log_.pop_back()) role_[role_log_.back()] = kFree;
    sources_.resize(to.sources);
}

// Sends flow along a shortest path to a sink, and gives its amount. If there is none, `reached_` is the near
// side of a minimum cut.
CutSearch::Weight CutSearch::augment() {
    ++search_;
    // The newest source is the likeliest to have a path.
    reached_.assign(sources_.rbegin(), sources_.rend());
    for (int source : sources_) seen_in_[source] = search_;
    for (size_t i = 0; i < reached_.size(); ++i) {
        const int from = reached_[i];
        for (int arc = first_[from]; arc < first_[from + 1]; ++arc) {
            ++steps_;
            const int to = arcs_[arc].to;
            if (arcs_[arc].room == 0 || seen_in_[to] == search_) continue;
            seen_in_[to] = search_;
            came_by_[to] = arc;
            reached_.push_back(to);
            if (role_[to] != kSink) continue;

            const auto before = [&](int v) { return arcs_[arcs_[came_by_[v]].opposite].to; };
            Weight amount = kUncuttable;
            for (int v = to; role_[v] != kSource; v = before(v))
                amount = std::min(amount, arcs_[came_by_[v]].room);
            for (int v = to; role_[v] != kSource; v = before(v)) {
                add_room(came_by_[v], -amount);
                add_room(arcs_[came_by_[v]].opposite, amount);
            }
            return amount;
        }
    }
    return 0;
}

// Adds to a flow until it is a maximum one, or more than `most`.
CutSearch::Weight CutSearch::saturate(Weight flow, Weight most) {
    while (flow <= most) {
        const Weight added = augment();
        pacer_.spend(reached_.size());
        if (added == 0) break;
        flow += added;
    }
    return flow;
}

std::vector<int> CutSearch::arcs_of_cut() {
    std::vector<int> cut;
    for (int from : reached_) {
        steps_ += first_[from + 1] - first_[from];
        for (int arc = first_[from]; arc < first_[from + 1]; ++arc)
            if (arcs_[arc].element >= 0 && seen_in_[arcs_[arc].to] != search_) cut.push_back(arc);
    }
    return cut;
}

std::vector<int> CutSearch::nodes_reached() const {
    std::vector<int> nodes;
    for (int vertex : reached_)
        if (node_of_[vertex] >= 0) nodes.push_back(node_of_[vertex]);
    return nodes;
}

// A tail that was made a source may have been cut off from the start since. The cut is then not minimal.
bool CutSearch::is_reached_in_one_piece() {
    const size_t inside = search_++;
    std::vector<int> joined{start_};
    seen_in_[start_] = search_;
    for (size_t i = 0; i < joined.size(); ++i) {
        for (int arc = first_[joined[i]]; arc < first_[joined[i] + 1]; ++arc) {
            ++steps_;
            if (arcs_[arc].element < 0 || seen_in_[arcs_[arc].to] != inside) continue;
            seen_in_[arcs_[arc].to] = search_;
            joined.push_back(arcs_[arc].to);
        }
    }
    return joined.size() == reached_.size();
}

// `way` is what is left of the way to the start of the branch. The cuts on it have been listed already.
void CutSearch::descend(Weight flow, std::span<const int> way) {
    // Keeps the recursion within a small thread's stack.
    constexpr size_t kMostDepth = 1000;
    flow = saturate(flow, most_);
    if (flow > most_ || taken_.size() > kMostDepth) {
        listing_.unlisted = std::min(listing_.unlisted, flow);
        return;
    }
    const std::vector<int> cut = arcs_of_cut();
    if (way.empty() && is_reached_in_one_piece()) {
        Cut& found = listing_.cuts.emplace_back(Cut{{}, nodes_reached()});
        for (int arc : cut) found.elements.push_back(arcs_[arc].element);
    }
    for (int i = 0; i < std::ssize(cut); ++i) {
        const int arc = cut[i], tail = arcs_[arcs_[arc].opposite].to, head = arcs_[arc].to;
        if (role_[tail] == kSource && role_[head] == kSink) continue;
        if (way.empty() || i >= way[0]) {
            const bool is_on_way = !way.empty() && i == way[0];
            if (!is_on_way && steps_ > last_step_) {
                listing_.left.emplace_back(taken_).push_back(i);
                return;
            }
            const Mark before = mark();
            add_room(arc, kUncuttable);
            taken_.push_back(i);
            descend(flow, is_on_way ? way.subspan(1) : std::span<const int>());
            taken_.pop_back();
            undo(before);
            if (way.size() > 1) return;
        }
        assign(tail, kSource);
        assign(head, kSink);
    }
}

std::pair<CutSearch::Weight, std::vector<int>> CutSearch::lightest(int node, Weight most) {
    const Mark before = mark();
    start_at(node);
    const Weight flow = saturate(0, most);
    undo(before);
    return {flow, flow > most ? std::vector<int>() : nodes_reached()};
}

CutSearch::Listing CutSearch::list(int node, Weight most, const Branch& branch, size_t steps) {
    const Mark before = mark();
    const size_t first_step = steps_;
    start_at(node);
    most_ = most;
    last_step_ = first_step + steps;
    listing_ = {};
    descend(0, branch);
    undo(before);
    listing_.steps = steps_ - first_step;
    return std::move(listing_);
}

}  // namespace reliab::planning
