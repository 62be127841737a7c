#include "daemon/history/report/html.hpp"

namespace bedwatch::history {

Html::Html(std::string_view text) {
    for (const char letter : text) {
        const bool is_special = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
        markup_ += is_special ? "&#" + std::to_string(int{letter}) + ";" : std::string(1, letter);
    }
}

Html Html::trusted(std::string markup) {
    Html html;
    html.markup_ = std::move(markup);
    return html;
}

Html& Html::operator+=(const Html& more) {
    markup_ += more.markup_;
    return *this;
}

Html operator+(Html left, const Html& right) { return std::move(left += right); }

Html element(std::string_view tag, const Html& content) {
    const std::string name(tag.substr(0, tag.find('.')));
    const std::string style = name == tag ? "" : " class=\"" + std::string(tag.substr(name.size() + 1)) + "\"";
    return Html::trusted("<" + name + style + ">" + content.markup() + "</" + name + ">");
}

Html table(std::string_view style, const Row& headings, const std::vector<Row>& rows) {
    const auto row_of = [](const Row& cells, std::string_view tag) {
        Html row;
        for (const Html& cell : cells) {
            row += element(tag, cell);
        }
        return element("tr", row) + "\n";
    };
    Html body;
    for (const Row& row : rows) {
        body += row_of(row, "td");
    }
    return element("div.scroll", element("table." + std::string(style),
                                         element("thead", row_of(headings, "th")) + element("tbody", body)));
}

}  // namespace bedwatch::history
