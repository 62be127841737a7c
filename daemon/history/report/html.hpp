#pragma once

#include <string>
#include <vector>

namespace bedwatch::history {

/// Markup. Text becomes markup only by being escaped, so a name from a file cannot be anything but text.
class Html {
public:
    Html() = default;
    Html(std::string_view text);
    Html(const std::string& text) : Html(std::string_view(text)) {}
    Html(const char* text) : Html(std::string_view(text)) {}

    /// For markup of our own making.
    static Html trusted(std::string markup);

    Html& operator+=(const Html& more);
    const std::string& markup() const { return markup_; }
    bool empty() const { return markup_.empty(); }

private:
    std::string markup_;
};

Html operator+(Html left, const Html& right);

/// `tag` may carry a class, as in `p.note`.
Html element(std::string_view tag, const Html& content);

using Row = std::vector<Html>;

/// `style` is the table's class.
Html table(std::string_view style, const Row& headings, const std::vector<Row>& rows);

}  // namespace bedwatch::history
