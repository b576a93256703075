// The top level of reliab._core: limits, errors, and the list of submodules.
#include "base/team.hpp"
#include "bindings/common.hpp"

namespace reliab::bindings {
namespace {

void bind_top_level(py::module_& m) {
    const auto& limit_reached = py::register_exception<LimitReached>(m, "LimitReached");
    py::register_exception<TimeIsUp>(m, "TimeIsUp", limit_reached);
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            if (thrown) std::rethrow_exception(thrown);
        } catch (const std::invalid_argument& error) {
            py::set_error(py::module_::import("reliab._base.errors").attr("InputError"), error.what());
        }
    });

    py::class_<Limits>(m, "Limits").def(py::init<int, double, size_t>(), "threads"_a, "seconds"_a, "bytes"_a);

    m.attr("HAS_OPENMP") = has_openmp();
    m.attr("BINDS_THREADS") = binds_threads();
}

// A class is registered before those that derive from it: Job in `run`, then WeightedJob in `sampling`.
constexpr std::pair<const char*, void (*)(py::module_&)> kSubmodules[] = {
    {"model", bind_model},       {"run", bind_run},
    {"exact", bind_exact},       {"bounds", bind_bounds},
    {"sampling", bind_sampling}, {"cuts", bind_cuts},
    {"pairs", bind_pairs},       {"importance", bind_importance},
    {"service", bind_service},   {"outages", bind_outages},
    {"flow", bind_flow},         {"spectrum", bind_spectrum},
    {"residual", bind_residual}, {"design", bind_design},
    {"formats", bind_formats},
};

}  // namespace
}  // namespace reliab::bindings

PYBIND11_MODULE(_core, m) {
    using namespace reliab::bindings;
    reliab::unbind_loading_thread();
    bind_top_level(m);
    for (const auto& [name, bind] : kSubmodules) {
        py::module_ submodule = m.def_submodule(name);
        bind(submodule);
    }
}
