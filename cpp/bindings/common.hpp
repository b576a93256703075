// What every file of bindings uses: registration, arrays, and calls that release the GIL.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>
#include <vector>

#include "base/control.hpp"
#include "base/problem.hpp"

namespace reliab::bindings {

namespace py = pybind11;
using namespace py::literals;

// Each fills the submodule of its name, and is defined in the file of that name.
void bind_model(py::module_& m);
void bind_formats(py::module_& m);
void bind_run(py::module_& m);
void bind_exact(py::module_& m);
void bind_bounds(py::module_& m);
void bind_sampling(py::module_& m);
void bind_cuts(py::module_& m);
void bind_pairs(py::module_& m);
void bind_importance(py::module_& m);
void bind_service(py::module_& m);
void bind_outages(py::module_& m);
void bind_flow(py::module_& m);
void bind_spectrum(py::module_& m);
void bind_residual(py::module_& m);
void bind_design(py::module_& m);

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::span<const T> view(const Array<T>& array) {
    return {array.data(), static_cast<size_t>(array.size())};
}

template <class T, class Pair>
Array<T> to_rows(const std::vector<Pair>& pairs) {
    Array<T> rows({pairs.size(), size_t{2}});
    T* out = rows.mutable_data();
    for (const auto [first, second] : pairs) {
        *out++ = first;
        *out++ = second;
    }
    return rows;
}

// Releases the GIL for its lifetime. pybind11's own class aborts the process if a daemon thread is in a call
// when Python exits; with this one, that thread sleeps until the process has ended.
class WithoutGil {
public:
    WithoutGil() = default;
    WithoutGil(const WithoutGil&) = delete;
    ~WithoutGil() { retake(); }

    // Runs Python's signal handlers, and throws what they raise.
    void check_signals() const;

private:
    [[gnu::noinline]] void retake() const;

    PyThreadState* const state_ = PyEval_SaveThread();
};

void warn_of_refused_threads();

// Returns work(control), run without the GIL. Python's signal handlers still run, so Ctrl-C ends it.
template <class Work>
auto interruptible(const Limits& limits, Work&& work) {
    auto found = [&] {
        const WithoutGil released;
        Control control(limits, [&] { released.check_signals(); });
        return work(control);
    }();
    warn_of_refused_threads();
    return found;
}

}  // namespace reliab::bindings
