// Each round draws 512 states with every probability of failure q raised to a power below 1. One part of each
// known cut is then repaired, so a state that still fails holds a new cut, and is shrunk to it. When few
// states fail, the power is lowered. Cuts thus turn up roughly in the order of their probability.
//
// A cut of the existing network, with the new links that cross it, is a cut of the design. Those are known
// from the start, so that two designs differ by their links and not by the luck of their searches.
//
// Ranking cuts by flows proves their order, but takes far longer for each, and a search lists the cuts of
// thousands of designs.
#include "design/cut_search.hpp"

#include <cmath>
#include <numeric>

#include "rare/population.hpp"
#include "rare/shrink.hpp"
#include "sliced/criterion.hpp"

namespace reliab::design {
namespace {

// All set by hand. The search ends when so many rounds in a row each add a negligible share to the total; or
// when most parts are down and few states fail.
constexpr int kIdleRounds = 2;
constexpr double kNegligibleShare = 1e-5, kMostlyDown = 0.75;
// The power falls by the first factor when under a quarter of the states fail, and by the second if none do.
constexpr double kSmallStep = 0.88, kLargeStep = 0.75;
// Nanoseconds to draw one part, to look at a known cut and to list one, from timing 90 to 900 links.
constexpr double kWorkToDraw = 60, kWorkPerKnownCut = 20, kWorkToListCut = 400;

class CutSearch {
public:
    CutSearch(const Problem& problem, uint64_t seed, Width width, Control& control)
        : problem_(problem),
          parts_(problem),
          event_(rare::Event::failure(problem, width)),
          random_(seed, 0, width),
          pacer_(control) {}

    void inherit(const Inherited& inherited) {
        const int first_new = problem_.link_count() - inherited.new_links;
        std::vector<int> part_of(problem_.element_count()), new_links(inherited.new_links);
        for (int part = 0; part < std::ssize(event_.chances); ++part) part_of[parts_.element(part)] = part;
        std::iota(new_links.begin(), new_links.end(), first_new);
        for (size_t first = 0; first < inherited.cuts.size(); first += kLanes) {
            const int count = static_cast<int>(std::min<size_t>(kLanes, inherited.cuts.size() - first));
            std::vector<std::vector<int>> cuts(count);
            States states = best_states(event_.chances);
            for (int link : new_links) states[link] = Mask::none();
            for (int lane = 0; lane < count; ++lane) {
                for (int element : inherited.cuts[first + lane]) {
                    cuts[lane].push_back(part_of[element + (element < first_new ? 0 : inherited.new_links)]);
                    clear_lane(states[cuts[lane].back()], lane);
                }
            }
            const rare::Shrunk crossing = shrunk(states, Mask::first(count), new_links);
            for (int lane = 0; lane < count; ++lane) {
                cuts[lane].insert(cuts[lane].end(), crossing.cuts[lane].begin(), crossing.cuts[lane].end());
                add(std::move(cuts[lane]));
            }
        }
    }

    void explore(double budget) {
        const std::vector<Chance>& chances = event_.chances;
        States states(chances.size());
        std::vector<int> order(chances.size());  // of repair, which leaves the likeliest failures for the cut
        std::iota(order.begin(), order.end(), 0);
        double power = 1;
        for (int rounds = 0, idle = 0; idle < kIdleRounds && (work_ < budget || rounds == 0);) {
            const double mean_down = draw(power, states);
            repair_known(states);
            const Mask failing = event_.test(states, Mask::all(), pacer_);
            work_ += event_.test_work;
            const bool is_dry = failing.count() < kLanes / 4, is_last = is_dry && mean_down > kMostlyDown;
            if (is_dry) power *= failing.any() ? kSmallStep : kLargeStep;
            if (failing.count() < kLanes / 16 && !is_last) continue;

            for (int i = static_cast<int>(order.size()); i > 1; --i)
                std::swap(order[i - 1], order[random_.scalar().below(i)]);
            std::ranges::stable_sort(order, {}, [&](int part) { return chances[part].down; });
            rare::Shrunk found = shrunk(states, failing, order);
            last_found_ = 0;
            for_lanes(found.finished, [&](int lane) { last_found_ += add(std::move(found.cuts[lane])); });
            if (is_last) return;
            idle = last_found_ > kNegligibleShare * total_ ? 0 : idle + 1;
            ++rounds;
        }
    }

    FoundCuts found() const {
        FoundCuts found{known_.list(), last_found_, work_};
        for (std::vector<int>& cut : found.cuts)
            for (int& part : cut) part = parts_.element(part);
        return found;
    }

private:
    // Gives the mean probability of failure at this power, among the parts that are uncertain.
    double draw(double power, States& states) {
        std::vector<Chance> chances = event_.chances;
        double sum = 0, count = 0;
        for (Chance& chance : chances) {
            if (chance.certain()) continue;
            const double down = std::pow(chance.down, power);
            chance = {1 - down, down};
            sum += down;
            ++count;
        }
        random_.draw(Bernoulli(chances), states);
        work_ += kWorkToDraw * chances.size();
        return count > 0 ? sum / count : 1;
    }

    void repair_known(States& states) {
        for (const std::vector<int>& cut : known_.list()) {
            Mask all_down = Mask::all();
            for (int part : cut) all_down &= ~states[part];
            if (!all_down.any()) continue;
            states[cut[random_.scalar().below(static_cast<int>(cut.size()))]] |= all_down;
        }
        work_ += kWorkPerKnownCut * known_.list().size();
    }

    rare::Shrunk shrunk(const States& states, const Mask& failing, std::span<const int> order) {
        rare::Shrunk found = rare::shrink(event_, event_.test, states, failing, order, INFINITY, pacer_);
        work_ += found.work;
        return found;
    }

    // Gives the cut's probability if it is new, else 0.
    double add(std::vector<int> cut) {
        work_ += kWorkToListCut;
        double probability = 1;
        for (int part : cut) probability *= event_.chances[part].down;
        if (!known_.insert(std::move(cut))) return 0;
        total_ += probability;
        return probability;
    }

    const Problem& problem_;
    const Parts parts_;
    rare::Event event_;
    WideRandom random_;
    Pacer pacer_;
    CutSet known_;  // of parts
    double total_ = 0, last_found_ = 0, work_ = 0;
};

}  // namespace

bool CutSet::insert(std::vector<int> cut) {
    uint64_t digest = 0;
    for (int number : cut) digest += seed_word(0, number, 0);
    if (!digests_.insert(digest).second) return false;
    list_.push_back(std::move(cut));
    return true;
}

FoundCuts search_cuts(const Problem& problem, const Inherited& inherited, uint64_t seed, double budget,
                      Width width, Control& control) {
    CutSearch search(problem, seed, width, control);
    search.inherit(inherited);
    search.explore(budget);
    return search.found();
}

}  // namespace reliab::design
