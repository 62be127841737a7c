#pragma once

#include <functional>

#include "daemon/history/export/output.hpp"
#include "daemon/history/report/summary.hpp"

namespace bedwatch::cli {

/// Prints each change of state, alarm and command as it comes, and a summary at the end.
class Timeline final : public history::Summary {
public:
    /// `on_terminal`: each line first erases the progress bar.
    Timeline(const history::Night& night, const hal::Recording& recording, history::TextOutput& output,
             bool on_terminal);

    using Summary::add;
    void add(const history::Vitals& vitals) override;
    void add(const AlarmEvent& event) override;
    void add(const history::GivenCommand& command) override;
    void stop(Seconds time) override;

private:
    void print(const std::string& line);
    void print_entry(Seconds time, std::string_view label, const std::string& text);
    void print_figure(std::string_view label, const std::string& text);
    void print_counts(std::string_view label, const std::function<std::int64_t(std::size_t kind)>& count_of);
    void print_summary();

    const history::Night& night_;
    history::TextOutput& output_;
    bool on_terminal_;
    std::string heading_;
    std::optional<State> state_;
    Seconds next_rates_ = 0;
};

}  // namespace bedwatch::cli
