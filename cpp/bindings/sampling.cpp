// reliab._core.sampling: estimators of the unreliability, and the choice of vector width.
#include "bindings/common.hpp"
#include "rare/rvr.hpp"
#include "sampling/crude.hpp"

namespace reliab::bindings {
namespace {

// `exchange` takes this rank's findings as bytes, and gives a list with each rank's.
rare::Ranks make_ranks(int rank, int size, const py::function& exchange) {
    // Shared, so that a copy without the GIL leaves Python's count of references alone.
    return {rank, size, [exchange = std::make_shared<py::function>(exchange)](const std::string& own) {
                const py::gil_scoped_acquire held;
                return (*exchange)(py::bytes(own)).cast<std::vector<std::string>>();
            }};
}

}  // namespace

void bind_sampling(py::module_& m) {
    py::class_<rare::Ranks>(m, "Ranks").def(py::init()).def(py::init(&make_ranks));
    py::class_<rare::WeightedJob, Job>(m, "WeightedJob")
        .def_property_readonly("scale", &rare::WeightedJob::scale)
        .def_property_readonly("work_per_sample", &rare::WeightedJob::work_per_sample)
        .def_property_readonly("estimates_success", &rare::WeightedJob::estimates_success);
    py::class_<rare::RvrJob, rare::WeightedJob>(m, "RvrJob")
        .def("audit", [](rare::RvrJob& job, int count, double budget, const Limits& limits) {
            return to_rows<double>(
                interruptible(limits, [&](Control& control) { return job.audit(count, budget, control); }));
        });
    m.def("available_widths", [] {
        std::vector<std::string_view> names;
        for (Width width : available_widths()) names.push_back(name_of(width));
        return names;
    });
    m.def("chosen_width", [] { return name_of(chosen_width()); });
    m.def("certain_outcome", [](const Problem& problem, const Limits& limits) {
        return interruptible(limits, [&](Control& control) { return certain_outcome(problem, control); });
    });
    m.def("crude_monte_carlo", [](const Problem& problem) {
        const Width width = chosen_width();
        const WithoutGil released;
        return crude_monte_carlo(problem, width);
    });
    m.def("recursive_variance_reduction", [](const Problem& problem, double budget, const Limits& limits) {
        const Width width = chosen_width();
        return interruptible(limits, [&](Control& control) {
            return rare::recursive_variance_reduction(problem, budget, width, control);
        });
    });
    m.def("cuts_and_splitting",
          [](const Problem& problem, double budget, const Limits& limits, const rare::Ranks& ranks) {
              const Width width = chosen_width();
              return interruptible(limits, [&](Control& control) {
                  return rare::cuts_and_splitting(problem, budget, width, control, ranks);
              });
          });
}

}  // namespace reliab::bindings
