// Shares the preparation's searches for cuts among ranks and their threads.
//
// Searches come in batches whose size follows from counted work alone, and every rank gets every finding, in
// order. The preparation is therefore the same on any number of ranks and threads.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "rare/parcel.hpp"

namespace reliab::rare {

// What a search for minimal cuts brings back.
struct Finding {
    std::vector<std::vector<int>> cuts;
    std::vector<int> pivotal;  // by cut, how many parts were pivotal in its state, where that is counted
    bool is_complete = false;  // the search has no sign of a cut that it lacks
    double work = 0;

    auto fields() { return std::tie(cuts, pivotal, is_complete, work); }
};

struct Ranks {
    int rank = 0, size = 1;
    // Takes this rank's findings, and gives each rank's. Only the thread that made the `Control` calls it.
    std::function<std::vector<std::string>(const std::string&)> exchange;
};

class Crew {
public:
    // Both must outlive it.
    Crew(const Ranks& ranks, Control& control) : ranks_(ranks), control_(control) {}

    Control& control() const { return control_; }

    // What search(number, thread, pacer) gives for each number below `count`, which is anything that a
    // `Parcel` holds. `thread` is below both `count` and threads().
    template <class Search>
    auto run(int count, const Search& search) const {
        using Findings = std::vector<std::invoke_result_t<Search, int, int, Pacer&>>;
        // A single search is not worth an exchange, so every rank makes it.
        const bool is_shared = ranks_.size > 1 && count > 1;
        const int first = is_shared ? ranks_.rank : 0, stride = is_shared ? ranks_.size : 1;
        Findings own((count - first + stride - 1) / stride);
        among_threads(static_cast<int>(own.size()), [&](int i, int thread, Pacer& pacer) {
            own[i] = search(first + i * stride, thread, pacer);
        });
        if (!is_shared) return own;

        Findings all(count);
        for (int rank = 0; std::string& bytes : ranks_.exchange(Parcel::pack(own))) {
            for (int i = rank++; auto& finding : Parcel::unpack<Findings>(std::move(bytes))) {
                all.at(i) = std::move(finding);
                i += stride;
            }
        }
        return all;
    }

private:
    void among_threads(int count, const std::function<void(int, int, Pacer&)>& work) const;

    const Ranks& ranks_;
    Control& control_;
};

// How many searches of this much work the next batch has: as many as fit what is left, from 1 to `most`.
int batch_size(double work_left, double work_of_one, int most);

}  // namespace reliab::rare
