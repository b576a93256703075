// A new link helps only in the failed states that it would mend, so one set of failed states scores all the
// candidates at once. The states are of two kinds.
//
// Each listed minimal cut gives the state in which it alone is down, weighted by its probability. Where
// failures are rare, these sums are right in their leading orders and have no noise, so they tell apart
// candidates that sampling could not. Where the list leaves out much, plain samples that hold no listed cut
// make up for it.
#include "design/survey.hpp"

#include <cmath>

#include "design/damage.hpp"
#include "rare/population.hpp"
#include "sliced/criterion.hpp"

namespace reliab::design {
namespace {

// All these are set by hand.
constexpr double kSurveysForExistingCuts = 4;  // the budget for the list that every survey starts from
constexpr double kMissingShare = 0.003;  // samples are drawn if the last round added more to the cuts' total
constexpr int kLeastSamples = 30;        // fewer outcomes than this are noise
constexpr size_t kMostSampled = 2048;    // failed states that are looked at one by one
constexpr int kMostBlocks = 128;         // of 512 samples
// An estimated loss passes from the sum over cuts to the samples between these two.
constexpr double kRareLoss = 0.01, kCommonLoss = 0.05;
// Where parts fail less often than this on average, cuts seldom overlap, and their sum serves at any size.
constexpr double kRarelyDown = 0.02;

double mean_down(const Problem& problem) {
    double sum = 0, count = 0;
    for (int element = 0; element < problem.element_count(); ++element) {
        if (problem.element(element).certain()) continue;
        sum += problem.element(element).down;
        ++count;
    }
    return count > 0 ? sum / count : 0;
}

}  // namespace

Surveyor::Surveyor(const Catalogue& catalogue, uint64_t seed, double budget, Width width, Control& control)
    : catalogue(catalogue), seed(seed), budget(budget * kSurveysForExistingCuts), width(width) {
    const Design nothing;
    Survey existing(*this, nothing, control);
    existing_cuts = std::move(existing.cuts_by_group_);
    work = existing.work();
    this->budget = budget;
}

Survey::Survey(const Surveyor& surveyor, const Design& design, Control& control)
    : surveyor_(surveyor),
      catalogue_(surveyor.catalogue),
      design_(design),
      control_(control),
      problem_(catalogue_.built(design)) {
    if (catalogue_.weighs_demand()) {
        const int root = problem_.terminals[0];
        std::erase_if(problem_.terminals, [&](int t) { return t != root && catalogue_.share_at(t) == 0; });
    } else {
        // No link makes up for a terminal that is down.
        for (int t : problem_.terminals)
            terminal_loss_ += loss_of(std::exchange(problem_.node_chances[t], {}));
    }
    Damage damage(catalogue_, problem_, control);
    always_lost_ = damage.assess({});
    served_ = problem_;
    std::vector<char> is_cut_off(problem_.node_count());
    for (int t : damage.cut_off()) is_cut_off[t] = true;
    std::erase_if(served_.terminals, [&](int t) { return is_cut_off[t]; });
    work_ += damage.work();
    if (can_work() && served_.terminals.size() > 1) list_cuts();
}

double Survey::loss() {
    if (always_loses() && (!can_work() || served_.terminals.size() == 1)) return INFINITY;
    Damage damage(catalogue_, served_, control_);
    double by_cuts = 0;
    for (const auto& [down, weight] : cuts_)
        by_cuts += catalogue_.weighs_demand() ? weight * damage.assess(down) / (1 - always_lost_) : weight;
    double loss = by_cuts;
    if (by_cuts > kRareLoss && mean_down(served_) > kRarelyDown) {
        const Sampled sampled = sample(false);
        double lost = sampled.failures / sampled.samples;
        if (catalogue_.weighs_demand()) {
            lost = 0;
            for (const auto& down : sampled.states) lost += damage.assess(down) / sampled.samples;
        }
        const double by_samples = -std::log1p(-std::min(lost / (1 - always_lost_), 1.0));
        const double trust = std::clamp((by_samples - kRareLoss) / (kCommonLoss - kRareLoss), 0.0, 1.0);
        // With hardly a success seen, the design still ranks behind those for which some were.
        const double most = std::log(sampled.samples / kLeastSamples);
        loss = by_samples < most ? std::lerp(by_cuts, by_samples, trust) : most + by_cuts;
    }
    work_ += damage.work();
    return terminal_loss_ - std::log1p(-always_lost_) + loss;
}

std::vector<double> Survey::gains() {
    std::vector<double> gains(catalogue_.size());
    if (always_loses()) credit(problem_, {{{}, 1}}, gains);
    credit(served_, cuts_, gains);
    if (is_incomplete_) {
        Sampled sampled = sample(true);
        // A cut's own probability stands for the gain divided by the reliability, so samples must too.
        const double successes = std::max<double>(sampled.samples - sampled.failures, kLeastSamples);
        const double weight = 1 / (catalogue_.weighs_demand() ? sampled.samples : successes);
        std::vector<WeightedState> states;
        for (auto& down : sampled.states) states.push_back({std::move(down), weight});
        if (states.size() >= kLeastSamples) credit(served_, states, gains);
    }
    for (int candidate = 0; candidate < catalogue_.size(); ++candidate)
        gains[candidate] *= catalogue_.availability(candidate);
    return gains;
}

void Survey::list_cuts() {
    // What cuts off one terminal may hold a smaller cut of another, and is then minimal only in a question
    // without that other. Two-way links that alone can fail give no such cuts.
    const bool nodes_fail =
        std::ranges::any_of(served_.node_chances, [](Chance chance) { return chance.down > 0; });
    const bool nests = nodes_fail || !served_.connectivity_only() || !served_.risk_groups.empty();
    const int groups = catalogue_.weighs_demand() && nests ? Surveyor::kDemandGroups : 1;
    CutSet all;
    double last_found = 0, total = 0;
    for (int group = 0; group < groups; ++group) {
        Problem part = served_;
        const int first = part.terminals[0];
        std::erase_if(part.terminals, [&](int t) { return t != first && t % groups != group; });
        if (part.terminals.size() == 1) continue;
        const Inherited inherited{surveyor_.existing_cuts[group], static_cast<int>(design_.size())};
        FoundCuts found = search_cuts(part, inherited, surveyor_.seed, surveyor_.budget / groups,
                                      surveyor_.width, control_);
        for (const std::vector<int>& cut : found.cuts) {
            if (groups > 1 && !all.insert(cut)) continue;
            double probability = 1;
            for (int element : cut) probability *= served_.element(element).down;
            cuts_.push_back({cut, probability});
            total += probability;
        }
        cuts_by_group_[group] = std::move(found.cuts);
        last_found += found.last_found;
        work_ += found.work;
    }
    std::ranges::stable_sort(cuts_, std::greater{}, &WeightedState::weight);
    is_incomplete_ = last_found > kMissingShare * total && total * kMostBlocks * kLanes > kLeastSamples;
}

// In order, for as long as the budget lasts.
void Survey::credit(const Problem& problem, const std::vector<WeightedState>& states,
                    std::vector<double>& gains) {
    Damage damage(catalogue_, problem, control_);
    for (const auto& [down, weight] : states) {
        if (damage.assess(down) > 0) damage.credit(weight, gains);
        if (damage.work() > surveyor_.budget) break;
    }
    work_ += damage.work();
}

// Each new link has a random stream of its own, and all else has one more. So a part is in the same states in
// every design that has it, and the difference between two designs has little noise.
Survey::Sampled Survey::sample(bool only_unlisted) {
    const Parts parts(served_);
    const int end = served_.link_count(), begin = end - static_cast<int>(design_.size());
    std::vector<Chance> chances = parts.chances();
    chances.erase(chances.begin() + begin, chances.begin() + end);
    const Bernoulli common(chances);
    std::vector<Bernoulli> own;
    std::vector<WideRandom> streams{{surveyor_.seed, 1, surveyor_.width}};
    for (int i = 0; i < end - begin; ++i) {
        own.emplace_back(std::span(served_.link_chances).subspan(begin + i, 1));
        streams.emplace_back(surveyor_.seed, 2 + design_[i], surveyor_.width);
    }
    std::vector<int> part_of(served_.element_count());
    for (int part = 0; part < std::ssize(parts.chances()); ++part) part_of[parts.element(part)] = part;

    rare::Event event = rare::Event::failure(served_, surveyor_.width);
    // Powers of two, so that like designs draw as many.
    const double affordable = std::clamp<double>(surveyor_.budget / event.test_work / 2, 1, kMostBlocks);
    const unsigned blocks = std::bit_floor(static_cast<unsigned>(affordable));
    const bool keeps_states = only_unlisted || catalogue_.weighs_demand();
    Pacer pacer(control_);
    Sampled sampled;
    States states, one(1);
    for (unsigned block = 0; block < blocks; ++block) {
        if (sampled.states.size() >= kMostSampled / 2 && std::has_single_bit(block)) break;
        states.resize(chances.size());
        streams[0].draw(common, states);
        states.insert(states.begin() + begin, end - begin, Mask::all());
        for (int i = 0; i < end - begin; ++i) {
            streams[1 + i].draw(own[i], one);
            states[begin + i] = one[0];
        }
        Mask failing = event.test(states, Mask::all(), pacer);
        work_ += 2 * event.test_work;
        sampled.samples += kLanes;
        sampled.failures += failing.count();
        if (!keeps_states) continue;
        for (size_t i = 0; only_unlisted && i < cuts_.size() && failing.any(); ++i) {
            Mask some_up = Mask::none();
            for (int element : cuts_[i].down) some_up |= states[part_of[element]];
            failing &= some_up;
        }
        std::vector<std::vector<int>> down(kLanes);
        for (int part = 0; part < std::ssize(states); ++part)
            for_lanes(failing & ~states[part], [&](int lane) { down[lane].push_back(parts.element(part)); });
        for_lanes(failing, [&](int lane) { sampled.states.push_back(std::move(down[lane])); });
    }
    return sampled;
}

}  // namespace reliab::design
