// reliab._core.service: the chance that each node is served, and the tree of blocks.
#include "planning/service.hpp"

#include <cstring>

#include "bindings/by_block.hpp"
#include "planning/contraction.hpp"

namespace reliab::bindings {
namespace {

using planning::BlockTree;
using planning::Piece;
using planning::Supply;

// A row for each record, which is made of doubles.
template <class Record>
Array<double> rows_of_records(const std::vector<Record>& records) {
    Array<double> rows({records.size(), sizeof(Record) / sizeof(double)});
    std::memcpy(rows.mutable_data(), records.data(), records.size() * sizeof(Record));
    return rows;
}

std::vector<Supply> supplies_in(std::span<const double> figures) {
    std::vector<Supply> supplies;
    for (size_t i = 0; i + 2 < figures.size(); i += 3)
        supplies.push_back({figures[i], figures[i + 1], figures[i + 2]});
    return supplies;
}

void bind_block_tree(py::module_& m) {
    py::class_<Piece>(m, "Piece")
        .def_readonly("problem", &Piece::problem)
        .def_property_readonly("elements", [](const Piece& piece) { return to_flat_array(piece.elements); })
        .def_property_readonly("outlets", [](const Piece& piece) { return to_flat_array(piece.outlets); });
    py::class_<BlockTree>(m, "BlockTree")
        .def(py::init<Problem, int, bool>(), py::call_guard<WithoutGil>())
        .def_property_readonly("is_split", &BlockTree::is_split)
        .def_property_readonly("link_counts",
                               [](const BlockTree& tree) {
                                   std::vector<size_t> counts;
                                   for (const auto& block : tree.blocks())
                                       counts.push_back(block.links.size());
                                   return counts;
                               })
        .def("piece",
             [](const BlockTree& tree, const std::vector<int>& blocks) { return tree.piece(blocks); })
        .def("at_nodes",
             [](const BlockTree& tree, const Array<double>& own) {
                 return rows_of_records(tree.at_nodes(supplies_in(view(own))));
             })
        .def("at_terminals",
             [](const BlockTree& tree, const Array<double>& own) {
                 return rows_of_records(tree.at_terminals(supplies_in(view(own))));
             })
        .def("stakes", [](const BlockTree& tree, const Array<double>& own, const Array<double>& demand) {
            return to_flat_array(tree.stakes(supplies_in(view(own)), view(demand)));
        });
}

void bind_exact_service(py::module_& m) {
    m.def("solve_supply", [](const BlockTree& tree, const std::vector<double>& cycles,
                             const std::vector<int>& blocks, double work_per_link, const Limits& limits) {
        return outcomes_of(
            tree, blocks, work_per_link, limits, [&](const Piece& piece, double budget, Control& control) {
                BlockFigures figures;
                for (const Supply supply :
                     planning::exact_supply(piece.problem, piece.select(cycles), budget, control))
                    figures.insert(figures.end(), {supply.served, supply.unserved, supply.outages});
                return figures;
            });
    });
    m.def("own_supply", [](const BlockTree& tree, const FiguresByBlock& by_block) {
        std::vector<Supply> own(tree.problem().node_count());
        for (size_t b = 0; b < by_block.size(); ++b) {
            if (!by_block[b]) continue;
            for (size_t i = 0; const Supply supply : supplies_in(*by_block[b]))
                own[tree.blocks()[b].nodes[i++]] = supply;
        }
        return rows_of_records(own);
    });
    m.def("served_at_extreme", [](const Problem& problem, bool is_best) {
        return to_flat_array(planning::served_at_extreme(problem, is_best)).attr("view")("bool");
    });
}

void bind_sampled_service(py::module_& m) {
    using Figures = std::vector<double>;
    m.def("crude_service", [](const Problem& problem, const Figures& shares, bool is_whole) {
        return planning::crude_service(problem, shares, chosen_width(), is_whole);
    });
    m.def("crude_service_with_outages", &planning::crude_service_with_outages);
    m.def("rare_service", [](const Problem& problem, const Figures& shares, const Figures& repairs,
                             double budget, const Limits& limits, const rare::Ranks& ranks) {
        const Width width = chosen_width();
        return interruptible(limits, [&](Control& control) {
            return planning::rare_service(problem, shares, repairs, budget, width, control, ranks);
        });
    });
    py::class_<planning::ContractionJob, Job>(m, "ContractionJob")
        .def_property_readonly(
            "figures", [](const planning::ContractionJob& job) { return rows_of_records(job.figures()); });
    m.def("can_contract", &planning::can_contract);
    m.def("contraction_service", [](const Problem& problem, const Figures& stakes, const Figures& floors,
                                    const Figures& cycles, double budget, const Limits& limits,
                                    const rare::Ranks& ranks) {
        return interruptible(limits, [&](Control& control) {
            return planning::contraction_service(problem, stakes, floors, cycles, budget, control, ranks);
        });
    });
}

}  // namespace

void bind_service(py::module_& m) {
    bind_block_tree(m);
    bind_exact_service(m);
    bind_sampled_service(m);
}

}  // namespace reliab::bindings
