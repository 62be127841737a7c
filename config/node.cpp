#include "config/node.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <set>
#include <sstream>

#include "config/source.hpp"
#include "hal/os/strings.hpp"
#include "hal/os/text_decoder.hpp"

namespace bedwatch::config {
namespace {

/// Real files nest five deep.
constexpr std::size_t max_depth = 16;

/// Counted with aliases expanded, which is what stops an alias bomb.
constexpr std::size_t max_values = 50'000;
constexpr std::size_t max_value_bytes = 4096;

constexpr std::string_view override_place = "--set";

std::string place_of(const std::string& file, std::size_t line) {
    return file == override_place ? file : file + ":" + std::to_string(line);
}

/// Builds the tree from the parser's events, since yaml-cpp's own keeps neither repeated keys nor a budget.
class TreeBuilder final : public YAML::EventHandler {
public:
    TreeBuilder(std::string file, bool unicode) : file_(std::move(file)), unicode_(unicode) {}

    Node take_root() { return std::move(root_); }

    void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { add(make(Node::Kind::empty, mark), anchor); }
    void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  const std::string& value) override {
        Node node = make(Node::Kind::scalar, mark);
        if (value.size() > max_value_bytes) {
            throw Error(node.place + ": a value is longer than " + std::to_string(max_value_bytes) + " bytes");
        }
        if (!unicode_ && std::ranges::any_of(value, [](unsigned char letter) { return letter > 127; })) {
            throw Error(node.place + ": a letter here is in an unknown code page; save the file as UTF-8");
        }
        node.text = value;
        add(std::move(node), anchor);
    }
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            throw Error(place(mark) + ": an alias refers to the value that contains it");
        }
        spend_on(found->second, open_.size(), mark);
        add(found->second, YAML::NullAnchor);
    }
    void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({make(Node::Kind::list, mark), anchor});
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({make(Node::Kind::map, mark), anchor});
    }
    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

private:
    struct Open {
        Node node;
        YAML::anchor_t anchor;
        std::optional<Node> key = std::nullopt;
        std::set<std::string> keys = {};
    };

    std::string place(const YAML::Mark& mark) const { return place_of(file_, static_cast<std::size_t>(mark.line) + 1); }

    Node make(Node::Kind kind, const YAML::Mark& mark) {
        Node node{.kind = kind, .place = place(mark)};
        spend_on(node, open_.size(), mark);
        return node;
    }

    void spend_on(const Node& node, std::size_t depth, const YAML::Mark& mark) {
        if (depth > max_depth) {
            throw Error(place(mark) + ": nested more than " + std::to_string(max_depth) + " levels deep");
        }
        values_ += 1 + (node.text.size() + node.key.size()) / 256;
        if (values_ > max_values) {
            throw Error(place(mark) + ": more than " + std::to_string(max_values) + " values, with aliases expanded");
        }
        for (const Node& child : node.children) {
            spend_on(child, depth + 1, mark);
        }
    }

    void close() {
        Open done = std::move(open_.back());
        open_.pop_back();
        add(std::move(done.node), done.anchor);
    }

    void add(Node node, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            anchors_[anchor] = node;
        }
        if (open_.empty()) {
            if (root_.kind != Node::Kind::empty && node.kind != Node::Kind::empty) {
                throw Error(node.place + ": a second document begins here; remove the --- line above it");
            }
            root_ = node.kind == Node::Kind::empty ? std::move(root_) : std::move(node);
        } else if (open_.back().node.kind == Node::Kind::list) {
            open_.back().node.children.push_back(std::move(node));
        } else {
            add_to_map(open_.back(), std::move(node));
        }
    }

    static void add_to_map(Open& map, Node node) {
        if (map.key) {
            node.key = map.key->text;
            node.place = map.key->place;
            map.node.children.push_back(std::move(node));
            map.key.reset();
        } else if (node.kind != Node::Kind::scalar) {
            throw Error(node.place + ": expected a key's name");
        } else if (!map.keys.insert(hal::lowered(node.text)).second) {
            throw Error(node.place + ": the key " + hal::in_quotes(node.text) + " is repeated; it first stands at " +
                        map.node.find(node.text)->place);
        } else {
            map.key = std::move(node);
        }
    }

    std::string file_;
    bool unicode_;
    Node root_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Node> anchors_;
    std::size_t values_ = 0;
};

/// yaml-cpp reads these as something else, or blames a later line.
void reject_bad_indentation(std::string_view text, const std::string& file) {
    std::istringstream lines{std::string(text)};
    std::size_t number = 0;
    for (std::string line; std::getline(lines, line);) {
        ++number;
        const std::string_view content = hal::trimmed(line);
        if (content.empty() || content.front() == '#') {
            continue;
        }
        const std::string_view indent(line.data(), static_cast<std::size_t>(content.data() - line.data()));
        if (const auto odd = indent.find_first_not_of(' '); odd != std::string_view::npos) {
            throw Error(place_of(file, number) + ": indented with " +
                        (indent[odd] == '\t' ? "a tab" : "a no-break space") + "; YAML needs plain spaces");
        }
    }
}

bool is_unicode(std::string_view bytes) {
    try {
        hal::decode_text(bytes);
        return true;
    } catch (const hal::TextError&) {
        return false;
    }
}

Node& child_for_override(Node& parent, const std::string& part, std::string_view assignment) {
    const std::string where = std::string(override_place) + " " + hal::in_quotes(assignment) + ": ";
    if (parent.kind == Node::Kind::list) {
        std::size_t index = 0;
        const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), index);
        if (error != std::errc{} || end != part.data() + part.size() || index >= parent.children.size()) {
            throw Error(where + "expected a position, from 0, in a list of " + std::to_string(parent.children.size()));
        }
        return parent.children[index];
    }
    if (part.empty() || parent.kind == Node::Kind::scalar) {
        throw Error(where + "there is no such setting");
    }
    parent.kind = Node::Kind::map;
    if (const Node* found = parent.find(part)) {
        return parent.children[static_cast<std::size_t>(found - parent.children.data())];
    }
    return parent.children.emplace_back(Node{.place = std::string(override_place), .key = part});
}

}  // namespace

const Node* Node::find(std::string_view wanted) const {
    const auto found =
        std::ranges::find(children, hal::lowered(wanted), [](const Node& child) { return hal::lowered(child.key); });
    return found == children.end() ? nullptr : &*found;
}

Node parse_yaml(std::string_view bytes, const std::string& file) {
    if (bytes.size() > max_file_bytes) {
        throw Error(file + ": too large for a settings file; the limit is " + std::to_string(max_file_bytes / 1024) +
                    " KiB");
    }
    try {
        // An old code page does no harm in a comment, which is where it most often shows.
        const std::string text = hal::decode_text(bytes, hal::CodePage::latin1);
        reject_bad_indentation(text, file);
        std::istringstream stream(text);
        YAML::Parser parser(stream);
        TreeBuilder builder(file, is_unicode(bytes));
        while (parser.HandleNextDocument(builder)) {
        }
        Node root = builder.take_root();
        root.place = root.place.empty() ? file : root.place;
        return root;
    } catch (const hal::TextError& error) {
        throw Error(place_of(file, error.line()) + ": " + error.what());
    } catch (const YAML::Exception& error) {
        throw Error(place_of(file, static_cast<std::size_t>(std::max(error.mark.line, 0)) + 1) +
                    ": not valid YAML: " + error.msg + " (check the indentation, brackets and quotes up to here)");
    }
}

void apply_override(Node& root, std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    const std::string path(hal::trimmed(assignment.substr(0, equals)));
    if (equals == std::string_view::npos || path.empty() ||
        std::ranges::count(path, '.') >= static_cast<int>(max_depth)) {
        throw Error("--set " + hal::in_quotes(assignment) + ": expected KEY=VALUE, as in alarms.heart_rate_low=70");
    }
    Node* target = &root;
    std::istringstream parts(path);
    for (std::string part; std::getline(parts, part, '.');) {
        target = &child_for_override(*target, part, assignment);
    }
    Node value = parse_yaml(assignment.substr(equals + 1), std::string(override_place));
    value.key = target->key;
    *target = std::move(value);
}

}  // namespace bedwatch::config
