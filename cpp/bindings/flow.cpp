// reliab._core.flow: the chance that demand is met, the mean shortfall, and the outages behind it.
#include "bindings/common.hpp"
#include "flow/cut_sweep.hpp"
#include "flow/outages.hpp"
#include "flow/shortfall.hpp"
#include "flow/tilts_and_splitting.hpp"

namespace reliab::bindings {

void bind_flow(py::module_& m) {
    using flow::BoxBounds;
    py::class_<BoxBounds>(m, "BoxBounds")
        .def_readonly("working", &BoxBounds::working)
        .def_readonly("failing", &BoxBounds::failing)
        .def_readonly("undecided", &BoxBounds::undecided)
        .def_readonly("open", &BoxBounds::open)
        .def_readonly("least_shortfall", &BoxBounds::least_shortfall)
        .def_readonly("doubtful_shortfall", &BoxBounds::doubtful_shortfall)
        .def_readonly("boxes", &BoxBounds::boxes)
        .def_readonly("branches", &BoxBounds::branches)
        .def_readonly("work", &BoxBounds::work)
        .def_readonly("next_threshold", &BoxBounds::next_threshold)
        .def_readonly("next_work", &BoxBounds::next_work);
    py::class_<flow::Outage>(m, "Outage")
        .def_readonly("elements", &flow::Outage::elements)
        .def_readonly("probability", &flow::Outage::probability)
        .def_readonly("shortfall", &flow::Outage::shortfall)
        .def_readonly("starved_nodes", &flow::Outage::starved_nodes);

    m.def("sweep_cuts", [](const Problem& problem, double budget, const Limits& limits) {
        const auto [chance, shortfall] = interruptible(
            limits, [&](Control& control) { return flow::sweep_cuts(problem, budget, control); });
        return std::pair(chance, shortfall);
    });
    m.def("box_bounds", [](const Problem& problem, double threshold, double budget, const Limits& limits) {
        return interruptible(
            limits, [&](Control& control) { return flow::box_bounds(problem, threshold, budget, control); });
    });
    m.def("likeliest_outages", [](const Problem& problem, int count, double budget, const Limits& limits) {
        const auto [likeliest, is_proved] = interruptible(limits, [&](Control& control) {
            return flow::likeliest_outages(problem, count, budget, control);
        });
        return std::pair(likeliest, is_proved);
    });
    m.def("crude_shortfall",
          [](const Problem& problem) { return flow::crude_shortfall(problem, chosen_width()); });
    m.def("shortfall_in_open_boxes", [](const Problem& problem, double threshold, const Limits& limits) {
        const Width width = chosen_width();
        return interruptible(limits, [&](Control& control) {
            return flow::shortfall_in_open_boxes(problem, threshold, width, control);
        });
    });
    m.def("tilts_and_splitting",
          [](const Problem& problem, double budget, const Limits& limits, const rare::Ranks& ranks) {
              const Width width = chosen_width();
              return interruptible(limits, [&](Control& control) {
                  return flow::tilts_and_splitting(problem, budget, width, control, ranks);
              });
          });
}

}  // namespace reliab::bindings
