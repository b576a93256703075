#include "sliced/states.hpp"

#include <memory>

#include "sliced/criterion.hpp"

namespace reliab {

FailureTest make_failure_test(const Problem& problem, Width width) {
    return with_criterion(problem, [&]<class Criterion>(std::type_identity<Criterion>) -> FailureTest {
        const auto parts = std::make_shared<const Parts>(problem);
        const auto criterion = std::make_shared<const Criterion>(problem);
        return [parts, criterion, width, scratch = typename Criterion::Scratch(*criterion), copy = States()](
                   const States& states, const Mask& candidates, Pacer& pacer) mutable {
            copy = states;
            Mask failing = candidates;
            with_width(width, [&]<class W>() RELIAB_KERNEL {
                W *words = reinterpret_cast<W*>(copy.data()), &lanes = reinterpret_cast<W&>(failing);
                lanes &= ~(*criterion)(words, parts->fold(words) & lanes, scratch, pacer);
            });
            pacer.spend(states.size());
            return failing;
        };
    });
}

}  // namespace reliab
