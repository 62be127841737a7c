#include "config/key_places.hpp"

#include <algorithm>
#include <deque>

#include "config/node.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::config {
namespace {

using KeyPath = std::vector<std::string>;

/// As deep as `station.outputs.siren`.
constexpr std::size_t max_section_depth = 3;

/// More than any section requires.
constexpr int max_required_keys = 4;

/// What gets a reader past a key that it requires. Most take any word or number.
Node stand_in_for(const std::string& key, const char* type) {
    if (key == "channels") {
        return {.kind = Node::Kind::map, .key = key, .children = {stand_in_for("mat", type)}};
    }
    return {.kind = Node::Kind::scalar, .key = key, .text = key == "type" ? type : key == "chip" ? "mcp3008" : "1"};
}

/// Nothing if what stands at `path` is no section.
std::vector<std::string> keys_asked_at(const KeyPath& path, const std::function<void(Section&)>& read,
                                       const char* type) {
    Node root{.kind = Node::Kind::map};
    Node* section = &root;
    for (const std::string& key : path) {
        section = &section->children.emplace_back(Node{.kind = Node::Kind::map, .key = key});
    }
    std::vector<std::string> asked;
    section->asked_keys = &asked;
    for (int attempt = 0; attempt <= max_required_keys; ++attempt) {
        try {
            Value(root, "").section(read);
            break;
        } catch (const Error&) {
            if (asked.empty() || section->find(asked.back()) != nullptr) {
                break;
            }
            section->children.push_back(stand_in_for(asked.back(), type));
        }
    }
    return asked;
}

/// Each type of sensor has keys of its own.
std::vector<std::string> keys_at(const KeyPath& path, const std::function<void(Section&)>& read) {
    std::vector<std::string> keys;
    for (const char* type : {"spi_adc", "alsa", "iio", "recording", "simulated", "wireless"}) {
        for (const std::string& key : keys_asked_at(path, read, type)) {
            if (std::ranges::count(keys, key) == 0) {
                keys.push_back(key);
            }
        }
        if (std::ranges::count(keys, "type") == 0) {
            break;
        }
    }
    return keys;
}

}  // namespace

std::vector<std::string> sections_with_key(std::string_view key, const std::function<void(Section&)>& read) {
    std::vector<std::string> sections;
    for (std::deque<KeyPath> paths(1); !paths.empty(); paths.pop_front()) {
        const KeyPath path = paths.front();
        for (const std::string& asked : keys_at(path, read)) {
            if (asked == hal::lowered(key)) {
                sections.emplace_back();
                for (const std::string& step : path) {
                    sections.back() += (sections.back().empty() ? "" : ".") + step;
                }
            }
            if (path.size() < max_section_depth) {
                paths.emplace_back(path).push_back(asked);
            }
        }
    }
    return sections;
}

}  // namespace bedwatch::config
