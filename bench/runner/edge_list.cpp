#include <fstream>
#include <sstream>
#include <stdexcept>
#include <unordered_map>

#include "workloads.hpp"

namespace reliab::bench {

Problem read_edge_list(const std::string& path, double p, const std::vector<std::string>& terminals,
                       std::optional<int> max_hops) {
    std::ifstream file(path);
    if (!file) throw std::invalid_argument(path + ": cannot be opened");
    std::unordered_map<std::string, int> numbers;
    const auto number = [&](const std::string& name) {
        return numbers.emplace(name, numbers.size()).first->second;
    };
    std::vector<Link> links;
    int line_number = 0;
    for (std::string line; std::getline(file, line);) {
        if (++line_number == 1 && line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
        std::istringstream words(line);
        std::string u, v, more;
        if (!(words >> u) || u[0] == '#') continue;
        if (!(words >> v) || words >> more)
            throw std::invalid_argument(path + ", line " + std::to_string(line_number) +
                                        ": expected two node names with a space between them");
        links.push_back({number(u), number(v)});
    }
    if (links.empty()) throw std::invalid_argument(path + ": has no links");
    std::vector<int> wanted;
    for (const std::string& name : terminals) {
        if (!numbers.contains(name)) throw std::invalid_argument("terminal '" + name + "' is not in " + path);
        wanted.push_back(numbers[name]);
    }
    return uniform_problem(std::move(links), p, std::move(wanted), max_hops);
}

}  // namespace reliab::bench
