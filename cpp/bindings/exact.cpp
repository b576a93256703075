#include "bindings/common.hpp"
#include "exact/solve.hpp"

namespace reliab::bindings {
namespace {

const Submodule submodule("exact", [](py::module_& m) {
    using exact::Solution;
    py::class_<Solution>(m, "Solution")
        .def_readonly("chances", &Solution::chances)
        .def_readonly("obstacle", &Solution::obstacle)
        .def_readonly("width", &Solution::width)
        .def_readonly("work", &Solution::work);
    m.def("same_shape", &exact::same_shape, "a"_a, "b"_a);
    m.def(
        "solve",
        [](const std::vector<Problem>& problems, double budget, const Limits& limits) {
            return interruptible(limits,
                                 [&](Control& control) { return exact::solve(problems, budget, control); });
        },
        "problems"_a, "budget"_a, "limits"_a);
});

}  // namespace
}  // namespace reliab::bindings
