#include "base/structure.hpp"

#include "bindings/common.hpp"

namespace reliab::bindings {
namespace {

void bind(py::module_& m) {
    m.def("components_and_bridges", [](int node_count, const Array<int>& ends) {
        const std::span<const int> flat = view(ends);
        std::vector<Link> links;
        for (size_t i = 0; i + 1 < flat.size(); i += 2) links.push_back({flat[i], flat[i + 1]});
        return components_and_bridges(Graph(node_count, links));
    });
}

const Submodule registered("structure", bind);

}  // namespace
}  // namespace reliab::bindings
