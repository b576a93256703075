// reliab._core.formats: what is too slow in Python for a file of a million links.
#include <bit>

#include "base/random.hpp"
#include "bindings/common.hpp"

namespace reliab::bindings {
namespace {

// The names without repeats, in order, and each one's position among them. A dict would find the same, but
// waits for memory at each name once it outgrows the cache. Here the places are fetched ahead.
std::pair<py::list, Array<int32_t>> numbered(const py::list& names) {
    constexpr size_t kAhead = 16;
    struct Place {
        PyObject* name = nullptr;
        uint32_t hash = 0;
        int32_t position = 0;
    };
    const size_t count = names.size(), mask = std::bit_ceil(count + count / 8 + 1) - 1;
    // Mixed, since an integer is its own hash.
    std::vector<uint32_t> hashes;
    hashes.reserve(count);
    for (const py::handle name : names)
        hashes.push_back(static_cast<uint32_t>(seed_word(0, py::hash(name), 0)));

    std::vector<Place> places(mask + 1);
    const auto ahead = [&](size_t i) { return &places[hashes[std::min(i, count - 1)] & mask]; };
    py::list distinct;
    Array<int32_t> positions(count);
    int32_t* position = positions.mutable_data();
    for (size_t i = 0; i < count; ++i) {
        __builtin_prefetch(ahead(i + 2 * kAhead));
        __builtin_prefetch(ahead(i + kAhead)->name);
        const py::object name = names[i];
        const auto is_other = [&](const Place& place) {
            return place.name && (place.hash != hashes[i] ||
                                  !(name.is(py::handle(place.name)) || name.equal(py::handle(place.name))));
        };
        size_t at = hashes[i] & mask;
        while (is_other(places[at])) at = (at + 1) & mask;
        if (!places[at].name) {
            places[at] = {name.ptr(), hashes[i], static_cast<int32_t>(distinct.size())};
            distinct.append(name);
        }
        position[i] = places[at].position;
    }
    return {distinct, positions};
}

}  // namespace

void bind_formats(py::module_& m) { m.def("numbered", &numbered); }

}  // namespace reliab::bindings
