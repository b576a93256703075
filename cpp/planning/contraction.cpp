// Random contraction, with the likeliest cuts as control variates.
//
// A part that is down with probability q is put "in doubt" with the far larger probability q^a, and is down
// with probability q^(1 - a) once it is in doubt. A sample draws only the first step. The parts not in doubt
// are contracted, and what is left is small enough to solve exactly for every node (contracted.hpp). A cut of
// probability P thus shows in a share P^a of the samples, wherever it lies and whatever else fails, and adds
// P^(1 - a) to each. The exponent a is the least at which the contracted network stays cheap.
//
// The likeliest cuts of each node are listed beforehand (local_cuts.hpp). Their sum is known, so they are
// taken off each sample. What is left to estimate is small: the cuts that are not listed, less the overlap of
// those that are. The list also says how large a term can be that no sample has shown yet.
#include "planning/contraction.hpp"

#include <bit>
#include <cmath>
#include <optional>

#include "base/random.hpp"
#include "circuit/dual.hpp"
#include "planning/contracted.hpp"
#include "planning/local_cuts.hpp"
#include "rare/blame.hpp"
#include "reduce/directions.hpp"

namespace reliab::planning {
namespace {

using Figure = circuit::Dual<double>;  // a chance, and how often the event begins

// The most nanoseconds that solving a sample should take: for each link, which is a few times the cost of
// drawing and contracting it, and on top for a small network. Both are rough, not fitted.
constexpr double kSolvingWork = 100, kFixedSolvingWork = 10'000;

// The two steps by which each element fails.
class TwoSteps {
public:
    TwoSteps(const Problem& problem, std::span<const double> cycles, double exponent)
        : once_in_doubt(problem) {
        for (int i = 0; i < problem.element_count(); ++i) {
            const auto [up, down] = problem.element(i);
            if (down == 0) {
                doubt_.push_back(0);
                continue;
            }
            const double log_down = up < down ? std::log1p(-up) : std::log(down);
            doubt_.push_back(std::exp(exponent * log_down));
            const int node = i - problem.link_count();
            (node < 0 ? once_in_doubt.link_chances[i] : once_in_doubt.node_chances[node]) = {
                -std::expm1((1 - exponent) * log_down), down / doubt_[i]};
        }
        for (size_t i = 0; i < cycles.size(); ++i)
            cycles_in_doubt.push_back(doubt_[i] > 0 ? cycles[i] / doubt_[i] : 0);
    }

    // By element: a bit for each of so many samples, which is set if it is in doubt there.
    void draw(int samples, Random& random, std::vector<uint64_t>& in_doubt) const {
        in_doubt.assign(doubt_.size(), 0);
        for (size_t i = 0; i < doubt_.size(); ++i)
            for (int bit = 0; bit < samples && doubt_[i] > 0; ++bit)
                in_doubt[i] |= uint64_t{random.uniform() < doubt_[i]} << bit;
    }

    Problem once_in_doubt;
    std::vector<double> cycles_in_doubt;

private:
    std::vector<double> doubt_;
};

// So that a block has some 2^18 elements in all, and fits the bits of a word.
int samples_in_block(const Problem& problem) {
    return std::clamp((1 << 18) / problem.element_count(), 2, 64);
}

// By bisection, on pilot samples with a fixed seed.
std::optional<double> least_cheap_exponent(const Problem& problem, Control& control) {
    constexpr uint64_t kPilotSeed = 0x646f756274;
    constexpr int kHalvings = 7;
    const int samples = samples_in_block(problem);
    const auto is_cheap = [&](double exponent) {
        const TwoSteps steps(problem, {}, exponent);
        Random random(kPilotSeed, 0);
        std::vector<uint64_t> in_doubt;
        steps.draw(samples, random, in_doubt);
        Contracted contracted(steps.once_in_doubt, {});
        double left = samples * (kFixedSolvingWork + kSolvingWork * problem.link_count());
        for (int bit = 0; bit < samples && left >= 0; ++bit) {
            control.check();
            contracted.contract(in_doubt, bit);
            left -= contracted.predicted_work();
        }
        return left >= 0;
    };
    double rarest = 0.5;
    for (int i = 0; i < problem.element_count(); ++i)
        if (problem.element(i).down > 0) rarest = std::min(rarest, problem.element(i).down);
    // Near 1 the second step is nearly certain, and nothing is gained.
    double cheap = 0.9, costly = std::min(cheap, std::log(0.5) / std::log(rarest));
    if (!is_cheap(cheap)) return std::nullopt;
    for (int i = 0; i < kHalvings; ++i) {
        const double middle = std::sqrt(cheap * costly);
        (is_cheap(middle) ? cheap : costly) = middle;
    }
    return cheap;
}

Figure all_down(const LocalCut& cut, const Problem& problem, std::span<const double> cycles) {
    Figure product = 1;
    for (int i : cut.elements)
        product = product * Figure(problem.element(i).down, cycles.empty() ? 0 : cycles[i]);
    return product;
}

// At most the chance that one of these cuts fails. Given that a cut does, the earlier ones all hold with at
// least the product of their own chances to (Harris's inequality).
double least_chance_of_any(std::span<const LocalCut* const> cuts, const Problem& problem) {
    double sum = 0;
    for (size_t k = 0; k < cuts.size(); ++k) {
        double is_first = all_down(*cuts[k], problem, {}).value;
        for (const LocalCut* earlier : cuts.first(k)) {
            double rest_down = 1;
            for (int i : earlier->elements)
                if (!std::ranges::count(cuts[k]->elements, i)) rest_down *= problem.element(i).down;
            is_first *= 1 - rest_down;
        }
        sum += is_first;
    }
    return sum;
}

// The least and the most repairs of one part, for each unit of time that it is down.
std::pair<double, double> repair_rates(const Problem& problem, std::span<const double> cycles) {
    double least = INFINITY, most = 0;
    for (int i = 0; i < std::ssize(cycles); ++i) {
        if (cycles[i] == 0) continue;
        least = std::min(least, cycles[i] / problem.element(i).down);
        most = std::max(most, cycles[i] / problem.element(i).down);
    }
    return {least, most};
}

// How far to list cuts, so that no other adds more to a sample than `ratio` times the likeliest's
// probability.
std::function<double(double)> goal_for_terms(double ratio, double exponent) {
    // Above this cuts are common, and the samples show them sooner than they could be listed. Set by hand.
    constexpr double kMostExponent = 0.6;
    return
        [=](double weight) { return (weight - std::log(ratio)) / (1 - std::min(exponent, kMostExponent)); };
}

class Contraction final : public ContractionJob {
public:
    Contraction(const Problem& problem, std::vector<double> stakes, std::span<const double> floors,
                std::span<const double> cycles, double exponent, double budget, const rare::Crew& crew)
        : steps_(problem, cycles, exponent),
          stakes_(std::move(stakes)),
          blame_(declare_part(
              "blame", rare::BlameSums::kPerCount * 2 * (stakes_.size() + 1) * (cycles.empty() ? 1 : 2))) {
        const auto [slowest, quickest] = repair_rates(problem, cycles);
        const double spread = std::max(1.0, quickest / slowest);
        // Terms of up to 100 times a figure let some thousands of samples know it to a tenth, and terms as
        // large as the figure let some hundreds know it to a hundredth.
        const CutGoals goals{goal_for_terms(100 / spread, exponent), goal_for_terms(1 / spread, exponent)};
        LocalCuts listed = list_local_cuts(problem, floors, goals, budget, crew);
        cuts_ = std::move(listed.cuts);
        for (const LocalCut& cut : cuts_)
            terms_.push_back(all_down(cut, steps_.once_in_doubt, steps_.cycles_in_doubt));
        describe_figures(problem, cycles, listed.unlisted, exponent, quickest, crew.control());
    }

    std::string identity() const override { return "contraction 1"; }
    uint64_t block_size() const override { return samples_in_block(steps_.once_in_doubt); }
    const std::vector<KnownFigure>& figures() const override { return figures_; }

private:
    // What the list says of one terminal.
    struct OwnCuts {
        Figure sum = 0;
        std::vector<const LocalCut*> likeliest;
        double likeliest_part = 0;
        size_t most_parts = 0;
    };

    std::vector<OwnCuts> cuts_by_terminal(const Problem& problem, std::span<const double> cycles,
                                          Pacer& pacer) const {
        // The bound from them takes quadratic time, and matters only where a few cuts make up the figure.
        constexpr size_t kLikeliestKept = 16;
        std::vector<std::pair<Figure, const LocalCut*>> ranked;
        for (const LocalCut& cut : cuts_) ranked.emplace_back(all_down(cut, problem, cycles), &cut);
        std::ranges::stable_sort(ranked, std::greater{}, [](const auto& entry) { return entry.first.value; });
        std::vector<OwnCuts> by_terminal(stakes_.size());
        for (const auto& [figure, cut] : ranked) {
            double likeliest_part = 0;
            for (int i : cut->elements) likeliest_part = std::max(likeliest_part, problem.element(i).down);
            for (int t : cut->cut_off) {
                OwnCuts& own = by_terminal[t];
                own.sum += figure;
                if (own.likeliest.size() < kLikeliestKept) own.likeliest.push_back(cut);
                own.likeliest_part = std::max(own.likeliest_part, likeliest_part);
                own.most_parts = std::max(own.most_parts, cut->elements.size());
            }
            pacer.spend(cut->cut_off.size());
        }
        return by_terminal;
    }

    void describe_figures(const Problem& problem, std::span<const double> cycles,
                          std::span<const double> unlisted, double exponent, double quickest_repair,
                          Control& control) {
        Pacer pacer(control);
        const auto term = [&](double chance) { return std::pow(chance, 1 - exponent); };
        std::vector<KnownFigure> outages;
        for (size_t t = 0; const OwnCuts& own : cuts_by_terminal(problem, cycles, pacer)) {
            const double likeliest =
                own.likeliest.empty() ? 0 : all_down(*own.likeliest[0], problem, {}).value;
            const double gain = term(unlisted[t++]), loss = term(likeliest * own.likeliest_part);
            const double overlap = std::max(0.0, own.sum.value - least_chance_of_any(own.likeliest, problem));
            const double unit = std::max({gain, loss, std::numeric_limits<double>::min()});
            figures_.push_back({own.sum.value, unit, gain, loss, overlap});
            // A failure ends with the repair of any part of its cut. One that is not listed is taken to have
            // two parts more than the largest that is, and two that overlap to have none in common.
            const double repairs = quickest_repair * static_cast<double>(own.most_parts + 2);
            outages.push_back({own.sum.slope, std::max(unit * repairs, unit), gain * repairs,
                               2 * loss * repairs, 2 * overlap * repairs});
            pacer.spend(1 + own.likeliest.size() * own.likeliest.size());
        }
        figures_.push_back(by_stakes(figures_));
        if (cycles.empty()) return;
        outages.push_back(by_stakes(outages));
        figures_.insert(figures_.end(), outages.begin(), outages.end());
    }

    KnownFigure by_stakes(std::span<const KnownFigure> figures) const {
        using Field = double KnownFigure::*;
        KnownFigure sum{.unit = std::numeric_limits<double>::min()};
        for (size_t t = 0; t < stakes_.size(); ++t)
            for (Field field : {&KnownFigure::listed, &KnownFigure::unit, &KnownFigure::largest_gain,
                                &KnownFigure::largest_loss, &KnownFigure::most_overlap})
                sum.*field += stakes_[t] * figures[t].*field;
        return sum;
    }

    size_t worker_bytes() const override {
        // The contracted network and its tree, and a term for each figure in each sample. Rough.
        return 200 * steps_.once_in_doubt.element_count() +
               block_size() * figures_.size() * sizeof(rare::Blame);
    }

    Worker make_worker() const override {
        return [this, contracted = Contracted(steps_.once_in_doubt, steps_.cycles_in_doubt),
                in_doubt = std::vector<uint64_t>(), sums = rare::BlameSums()](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            const int samples = static_cast<int>(block.samples);
            Random random(block.seed, block.number);
            steps_.draw(samples, random, in_doubt);
            const std::vector<std::vector<int>> shown = cuts_in_doubt(in_doubt, samples);
            Control alone = control_of_one_thread(control, 1);
            std::vector<Figure> listed(stakes_.size());
            for (int sample = 0; sample < samples; ++sample) {
                control.check();
                contracted.contract(in_doubt, sample);
                contracted.solve(alone);
                std::ranges::fill(listed, Figure(0));
                for (int cut : shown[sample])
                    for (int t : cuts_[cut].cut_off) listed[t] += terms_[cut];
                add_differences(contracted, listed, sample, sums);
            }
            sums.move_to(blame_.of(tally));
        };
    }

    // By sample: the listed cuts of which every part is in doubt.
    std::vector<std::vector<int>> cuts_in_doubt(std::span<const uint64_t> in_doubt, int samples) const {
        std::vector<std::vector<int>> shown(samples);
        for (int cut = 0; cut < std::ssize(cuts_); ++cut) {
            uint64_t bits = ~uint64_t{0} >> (64 - samples);
            for (int i : cuts_[cut].elements) bits &= in_doubt[i];
            for (; bits; bits &= bits - 1) shown[std::countr_zero(bits)].push_back(cut);
        }
        return shown;
    }

    void add_differences(const Contracted& contracted, std::span<const Figure> listed, int sample,
                         rare::BlameSums& sums) const {
        const int count = static_cast<int>(stakes_.size());
        const auto add_to = [&](int figure, double difference) {
            // Less than this is rounding, which the tally would drop anyway.
            const double size = std::abs(difference) / figures_[figure].unit;
            if (size >= 0x1p-48) sums.add(2 * figure + (difference < 0), sample, size);
        };
        const auto add = [&](int t, Figure difference) {
            if (difference.value != 0) add_to(t, difference.value);
            if (difference.slope != 0) add_to(count + 1 + t, difference.slope);
        };
        Figure total = 0;
        for (int t = 0; t < count; ++t) {
            const Supply supply = contracted.supply(steps_.once_in_doubt.terminals[t + 1]);
            const Figure difference = Figure(supply.unserved, supply.outages) - listed[t];
            add(t, difference);
            total += difference * stakes_[t];
        }
        add(count, total);
    }

    TwoSteps steps_;
    std::vector<double> stakes_;
    TallyPart blame_;
    std::vector<LocalCut> cuts_;
    std::vector<Figure> terms_;  // by cut: what it adds to a sample in which it shows
    std::vector<KnownFigure> figures_;
};

}  // namespace

bool can_contract(Problem problem) {
    if (problem.decomposable()) settle_directions(problem);
    return problem.connectivity_only() && problem.risk_groups.empty();
}

std::unique_ptr<ContractionJob> contraction_service(Problem problem, std::vector<double> stakes,
                                                    std::span<const double> floors,
                                                    std::vector<double> cycles, double budget,
                                                    Control& control, const rare::Ranks& ranks) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "service for rare failures");
    if (!can_contract(problem)) return nullptr;
    settle_directions(problem);
    const std::optional<double> exponent = least_cheap_exponent(problem, control);
    if (!exponent) return nullptr;
    return std::make_unique<Contraction>(problem, std::move(stakes), floors, cycles, *exponent, budget,
                                         rare::Crew(ranks, control));
}

}  // namespace reliab::planning
